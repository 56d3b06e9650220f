"""Where chunks run: on threads, in other processes, or on a Dask cluster."""

import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from .._algorithms.custom import Custom
from .._problems.base import Problem
from .._problems.function import Function, needs_python
from .._runs.plan import Plan
from .._runs.results import Result
from .._runs.workers.connect import connect
from .._runs.workers.parcel import Parcel, RuleParcel, require_values
from .._runs.workers.pool import Pool
from .chunk import CellError, Chunk, Done, compute, compute_elsewhere


class Threads:
    """Chunks share the problem, and stop at once when the sweep ends."""

    def __init__(self, pool: Pool, cleanup: ExitStack) -> None:
        self.pool = pool
        self._ended = threading.Event()
        cleanup.callback(self._ended.set)

    def takes(self, plan: Plan) -> bool:
        """Otherwise it runs from the caller's thread, which makes one call at a time."""
        if isinstance(plan.algorithm, Custom):
            with suppress(ValueError):  # which the chunk will meet too
                return not (needs_python(plan.problem) or plan.compiled().calls_python)
        return not needs_python(plan.problem)

    def confirm(self, problem: Problem, best: Result) -> None:
        """Raises unless the caller's problem gives that fitness too."""

    def submit(self, chunk: Chunk, enclose: bool) -> Future[Done]:
        return self.pool.executor.submit(compute, chunk, self._watch)

    def _watch(self, runs: int, evaluations: int) -> None:
        if self._ended.is_set():
            raise CancelledError


class Processes(Threads):
    def __init__(self, pool: Pool, cleanup: ExitStack, storing: bool) -> None:
        super().__init__(pool, cleanup)
        self._storing = storing
        self._parcels: dict[int, tuple[Parcel, Parcel]] = {}  # whole, and as it is sent
        self._rules: dict[tuple[int, int], RuleParcel] = {}

    def takes(self, plan: Plan) -> bool:
        return not isinstance(plan.problem, Function) or plan.problem._can_travel()

    def confirm(self, problem: Problem, best: Result) -> None:
        if id(problem) in self._parcels and self._parcels[id(problem)][0].values:
            require_values(problem, [(best.x, best.fitness)])

    def submit(self, chunk: Chunk, enclose: bool) -> Future[Done]:
        if id(chunk.problem) not in self._parcels:
            try:
                parcel = Parcel.of(chunk.problem, storing=self._storing)
            except Exception as error:
                raise CellError(error) from error
            self._parcels[id(chunk.problem)] = parcel, self.pool.sent_ahead(parcel)
        parcel = self._parcels[id(chunk.problem)][0 if enclose else 1]
        settings = dict(chunk.settings)
        if isinstance(algorithm := settings["algorithm"], Custom):
            settings["algorithm"] = self._rule_parcel(algorithm, chunk.problem.n)
        sent = replace(chunk, problem=parcel, settings=settings)
        return self.pool.executor.submit(compute_elsewhere, sent)

    def _rule_parcel(self, algorithm: Custom, n: int) -> RuleParcel:
        if (id(algorithm), n) not in self._rules:
            try:
                self._rules[id(algorithm), n] = RuleParcel.of(algorithm, n, storing=self._storing)
            except Exception as error:
                raise CellError(error) from error
        return self._rules[id(algorithm), n]


def workers_for(executor: Any, threads: int, cleanup: ExitStack, *, storing: bool) -> Threads:
    if executor is None:
        executor = ThreadPoolExecutor(threads)
        cleanup.callback(executor.shutdown, cancel_futures=True)
    pool = connect(executor, cleanup)
    return Threads(pool, cleanup) if pool.is_threads else Processes(pool, cleanup, storing)
