"""Where chunks run: on threads, in other processes, or on a Dask cluster."""

import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from .._algorithms.base import Algorithm
from .._problems.function import Function
from .._runs.plan import Plan
from .._runs.workers.checks import Check
from .._runs.workers.connect import connect
from .._runs.workers.pool import Pool
from .._runs.workers.sending import Sender, Sent
from .chunk import CellError, Chunk, Done, calls_python, compute, compute_elsewhere


class Workers:
    def __init__(self, pool: Pool, storing: bool) -> None:
        self.pool, self._storing = pool, storing
        self.senders: dict[tuple[int, int], Sender] = {}  # by the thing's id, and n
        self._ended = threading.Event()  # chunks on threads stop at once when the sweep ends
        pool.cleanup.callback(self._ended.set)

    def takes(self, plan: Plan) -> bool:
        """Otherwise it runs from the caller's thread, which makes one call at a time."""
        if self.pool.is_threads:
            return not calls_python(plan)
        return not isinstance(plan.problem, Function) or plan.problem._can_travel()

    def submit(self, chunk: Chunk) -> Future[Done]:
        if self.pool.is_threads:
            return self.pool.executor.submit(compute, chunk, self._watch)
        n, algorithm = chunk.problem.n, chunk.algorithm
        try:
            algorithm = self._sent(algorithm, n) if algorithm._has_rule else algorithm
            sent = replace(chunk, problem=self._sent(chunk.problem, n), algorithm=algorithm)
        except Exception as error:
            raise CellError(error) from error
        return self.pool.executor.submit(compute_elsewhere, sent)

    def confirm(self, chunk: Chunk, done: Done, is_best: bool) -> None:
        """Reports it if the worker had another function or rule than the caller."""
        for thing, how in zip((chunk.problem, chunk.algorithm), done.differences, strict=True):
            sender = self.senders.get((id(thing), chunk.problem.n))
            if sender and sender.check:
                sender.report(how)
                if is_best and thing is chunk.problem and sender.check.answers:
                    sender.confirm(done.batch.best.x, done.batch.best.fitness)

    def _sent(self, thing: Any, n: int) -> Sent:
        if (id(thing), n) not in self.senders:
            is_users = type(thing) is Function or isinstance(thing, Algorithm)
            check = Check.by_answers(thing, n, storing=self._storing) if is_users else None
            self.senders[id(thing), n] = Sender(thing, self.pool, check)
        return self.senders[id(thing), n].sent()

    def _watch(self, runs: int, evaluations: int) -> None:
        if self._ended.is_set():
            raise CancelledError


def workers_for(executor: Any, threads: int, cleanup: ExitStack, *, storing: bool) -> Workers:
    if executor is None:
        executor = ThreadPoolExecutor(threads)
        cleanup.callback(executor.shutdown, cancel_futures=True)
    return Workers(connect(executor, cleanup), storing)
