"""Cuts what is missing into chunks, and keeps the workers busy.

A run depends on its cell's seed and its number alone, so chunks may be sized by the clock.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

from .._algorithms import SelfAdjustingEA
from .._progress import Progress
from .cell import Cell
from .chunk import Chunk, Done, NotDeliveredError, compute
from .executors import Threads

CHUNK_SECONDS = 0.5
_MOST_RUNS = 50_000
_LANES = 32  # of the chain engine


@dataclass
class _Backlog:
    cell: Cell
    gaps: deque[range]
    unit: int
    size: int = 1  # in units

    def take(self, parts: int) -> range:
        """One of that many parts of what is left, but not so little that commits dominate."""
        part = -(-sum(map(len, self.gaps)) // (parts * self.unit))
        gap, count = self.gaps.popleft(), min(self.size, max(part, self.size // 6)) * self.unit
        if len(gap) > count:
            self.gaps.appendleft(gap[count:])
        return gap[:count]

    def learn(self, done: Done) -> None:
        """Growth is capped, since a few quick runs say little about the next."""
        runs = len(done.batch)
        fitting = min(runs * CHUNK_SECONDS / max(done.seconds, 1e-9), _MOST_RUNS)
        self.size = max(int(min(fitting / self.unit, max(64 * runs / self.unit, self.size))), 1)


class Schedule:
    def __init__(
        self,
        cells: list[Cell],
        workers: Threads,
        chunk_threads: int,
        keep: Callable[[Cell, int, Done], None],
        bar: Progress,
    ) -> None:
        self._backlogs = deque(
            _Backlog(c, deque(c.missing()), _unit(c) * chunk_threads) for c in cells
        )
        self._workers, self._chunk_threads = workers, chunk_threads
        self._keep, self._bar = keep, bar
        self._flying: dict[Future[Done], tuple[_Backlog, Chunk]] = {}
        self._finished_runs = sum(len(chunk) for cell in cells for chunk in cell.chunks.values())

    def work(self) -> None:
        try:
            while self._backlogs or self._flying:
                self._bar.show(self._finished_runs)
                if self._backlogs and len(self._flying) < 2 * self._workers.workers():
                    self._start_next()
                    self._collect(0)
                else:
                    self._collect(0.1)
        finally:
            for future in self._flying:
                future.cancel()

    def _start_next(self) -> None:
        backlog = self._backlogs[0]
        cell = backlog.cell
        if cell.error or not backlog.gaps:
            self._backlogs.popleft()
            return
        settings = {name: value for name, value in vars(cell.plan).items() if name != "problem"}
        # Chunks shrink towards the end, so that the workers finish together.
        runs = backlog.take(-(-2 * self._workers.workers() // len(self._backlogs)))
        chunk = Chunk(cell.plan.problem, settings, cell.seed, runs, self._chunk_threads)
        self._launch(backlog, chunk, enclose=False)

    def _launch(self, backlog: _Backlog, chunk: Chunk, enclose: bool) -> None:
        future: Future[Done] = Future()
        try:
            if self._workers.takes(backlog.cell.plan.problem):
                future = self._workers.submit(chunk, enclose)
            else:
                future.set_result(compute(chunk, self._show))
        except Exception as error:
            future.set_exception(error)
        self._flying[future] = backlog, chunk

    def _show(self, runs: int, evaluations: int) -> None:
        self._bar.show(self._finished_runs + runs)

    def _collect(self, seconds: float) -> None:
        ready = wait(self._flying, seconds, FIRST_COMPLETED).done
        # `wait` misses a future that was cancelled from outside while it was queued.
        for future in ready | {future for future in self._flying if future.cancelled()}:
            backlog, chunk = self._flying.pop(future)
            try:
                done = future.result()
            except NotDeliveredError:
                self._launch(backlog, chunk, enclose=True)
            except Exception as error:
                backlog.cell.error = backlog.cell.error or error
            else:
                backlog.cell.chunks[chunk.runs.start] = done.batch
                self._keep(backlog.cell, chunk.runs.start, done)
                self._finished_runs += len(chunk.runs)
                backlog.learn(done)


def _unit(cell: Cell) -> int:
    in_lanes = cell.plan.engine == "chain" and isinstance(cell.plan.algorithm, SelfAdjustingEA)
    return _LANES if in_lanes else 1
