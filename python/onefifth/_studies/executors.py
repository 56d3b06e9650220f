"""Where chunks run: on threads, in other processes, or on a Dask cluster."""

import os
import tempfile
import threading
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from .._algorithms.custom import Custom
from .._problems.base import Problem
from .._problems.function import Function, needs_python
from .._runs.plan import Plan
from .._runs.results import Result
from .chunk import CellError, Chunk, Done, compute, compute_elsewhere
from .parcel import Parcel, RuleParcel, require_values

_SMALL_BYTES = 4096
_UNKNOWN_WORKERS = 128


class Threads:
    """Chunks share the problem, and stop at once when the sweep ends."""

    def __init__(self, executor: Executor, cleanup: ExitStack) -> None:
        self._executor = executor
        self._ended = threading.Event()
        cleanup.callback(self._ended.set)

    def takes(self, plan: Plan) -> bool:
        """Otherwise it runs from the caller's thread, which makes one call at a time."""
        if isinstance(plan.algorithm, Custom):
            with suppress(ValueError):  # which the chunk will meet too
                return not (needs_python(plan.problem) or plan.compiled().calls_python)
        return not needs_python(plan.problem)

    def depth(self) -> int:
        """How many chunks to keep under way."""
        return 2 * self.workers()

    def blames_the_cell(self, error: BaseException) -> bool:
        return False

    def confirm(self, problem: Problem, best: Result) -> None:
        """Raises unless the caller's problem gives that fitness too."""

    def workers(self) -> int:
        return getattr(self._executor, "_max_workers", _UNKNOWN_WORKERS)

    def submit(self, chunk: Chunk, enclose: bool) -> Future[Done]:
        return self._executor.submit(compute, chunk, self._watch)

    def _watch(self, runs: int, evaluations: int) -> None:
        if self._ended.is_set():
            raise CancelledError


class OwnThreads(Threads):
    def __init__(self, count: int, cleanup: ExitStack) -> None:
        pool = ThreadPoolExecutor(count)
        cleanup.callback(pool.shutdown, cancel_futures=True)
        super().__init__(pool, cleanup)


class Processes(Threads):
    """A small problem goes with each chunk. A large one waits in a file for each worker."""

    def __init__(self, executor: Executor, cleanup: ExitStack, storing: bool) -> None:
        super().__init__(executor, cleanup)
        self._storing = storing
        self._cleanup = cleanup
        self._parcels: dict[int, Parcel] = {}
        self._rules: dict[tuple[int, int], RuleParcel] = {}

    def takes(self, plan: Plan) -> bool:
        return not isinstance(plan.problem, Function) or plan.problem._can_travel()

    def confirm(self, problem: Problem, best: Result) -> None:
        if id(problem) in self._parcels and self._parcels[id(problem)].values:
            require_values(problem, [(best.x, best.fitness)])

    def submit(self, chunk: Chunk, enclose: bool) -> Future[Done]:
        if id(chunk.problem) not in self._parcels:
            try:
                parcel = Parcel.of(chunk.problem, storing=self._storing)
            except Exception as error:
                raise CellError(error) from error
            if parcel.content and len(parcel.content) > _SMALL_BYTES:
                with suppress(OSError):  # a worker that lacks the problem will ask for it
                    parcel = replace(parcel, path=self._deliver(parcel.token, parcel.content))
            self._parcels[id(chunk.problem)] = parcel
        parcel = self._parcels[id(chunk.problem)]
        if len(parcel.content or b"") > _SMALL_BYTES and not enclose:
            parcel = replace(parcel, content=None)
        settings = dict(chunk.settings)
        if isinstance(algorithm := settings["algorithm"], Custom):
            settings["algorithm"] = self._rule_parcel(algorithm, chunk.problem.n)
        sent = replace(chunk, problem=parcel, settings=settings)
        return self._executor.submit(compute_elsewhere, sent)

    def _rule_parcel(self, algorithm: Custom, n: int) -> RuleParcel:
        if (id(algorithm), n) not in self._rules:
            try:
                self._rules[id(algorithm), n] = RuleParcel.of(algorithm, n, storing=self._storing)
            except Exception as error:
                raise CellError(error) from error
        return self._rules[id(algorithm), n]

    def _deliver(self, token: str, content: bytes) -> str | None:
        path = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()), token)
        path.write_bytes(content)
        return os.fspath(path)
