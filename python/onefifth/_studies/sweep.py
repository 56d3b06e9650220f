"""`sweep` and `load`."""

import os
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .. import _check
from .._algorithms import Algorithm, check_algorithm
from .._plan import Plan, check_problem
from .._problems.base import Problem
from .._problems.ioh import Foreign
from .._progress import Progress
from .._results import Result, best_index
from .._running import run
from .._types import Number, Seed
from .cell import Cell, cell_seed, distinct, join, problem_key
from .study import Study

if TYPE_CHECKING:
    from .store import Store


def sweep(
    problems: Iterable[Problem | Foreign] | Problem | Foreign,
    algorithms: Iterable[Algorithm] | Algorithm,
    *,
    runs: int,
    seed: Seed = None,
    store: str | os.PathLike[str] | None = None,
    executor: Any = None,
    threads: int | None = None,
    budget: float | None = None,
    target: Number | None = None,
    start: ArrayLike | None = None,
    trace: bool = False,
    engine: str = "bits",
    progress: bool | None = None,
) -> Study:
    """Runs every problem with every algorithm. The other arguments are those of `batch`.

    A cell that fails gives a warning and an entry in the study's `failures`; only if all fail is
    the error raised. Ctrl-C carries a study of the finished runs as `partial_result`.

    Args:
        seed: A cell's runs depend on it and on what the cell is, and on nothing else.
        store: An SQLite file that takes each finished chunk. The same call then does only what
            is missing, and with no seed it goes on with the stored one.
        executor: A `concurrent.futures.Executor` or a Dask `Client`. Default: this machine's
            threads.
        threads: How many to use. With an executor: for each chunk, and 1 by default.

    >>> import onefifth as of
    >>> study = sweep([of.OneMax(20), of.OneMax(40)], [of.RLS(), of.StaticEA()], runs=5, seed=1)
    >>> study[of.OneMax(40), of.RLS()].best.fitness
    40
    """
    from .executors import check_executor, connect
    from .schedule import Schedule

    given = _listed("problems", problems)
    checked = [check_problem(problem) for problem in given]
    chosen = list(dict.fromkeys(map(check_algorithm, _listed("algorithms", algorithms))))
    runs = _check.integer("runs", runs, 1, _check.MAX_RUNS)
    path = None if store is None else _check.path("store", store)
    check_executor(executor)
    threads = _check.threads(1 if threads is None and executor is not None else threads)
    keys = [problem_key(problem, required=path is not None) for problem in checked]
    plans = [
        (key, Plan.check(problem, algorithm, budget, target, start, trace, engine))
        for key, problem in distinct(keys, checked).items()
        for algorithm in chosen
    ]
    used = _check.seed(seed)
    with ExitStack() as cleanup:
        bar = cleanup.enter_context(Progress(progress, runs * len(plans), "runs"))
        kept = None
        if path is not None:
            from .store import open_store

            kept = cleanup.enter_context(open_store(path, write=True))
            used = kept.seed if seed is None and kept.seed is not None else used
            kept.settle(used, plans[0][1])
        cells = [_cell(key, plan, used, runs) for key, plan in plans]
        if kept:
            _resume(kept, cells)
        try:
            workers = connect(executor, threads, cleanup, storing=kept is not None)
            keep = kept.add if kept else lambda *_: None
            Schedule(cells, workers, 1 if executor is None else threads, keep, bar).work()
        except BaseException as error:
            vars(error)["partial_result"] = _study(used, cells, given, keys)
            raise
    _report_failures(cells)
    return _study(used, cells, given, keys)


def _listed(name: str, value: Any) -> list[Any]:
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not items:
        raise ValueError(f"{name} must hold at least one, got none")
    return items


def _cell(key: str, plan: Plan, seed: int, runs: int) -> Cell:
    origin = plan.origin()
    origin = replace(origin, problem=replace(origin.problem, key=key))
    return Cell(plan, origin, cell_seed(seed, plan.problem, key, plan.algorithm), runs)


def _resume(store: "Store", cells: list[Cell]) -> None:
    asked = {cell.origin.problem.key: cell.origin.problem.label for cell in cells}
    held = {cell.origin.problem.key: cell.origin.problem.label for cell in store.cells()}
    new = {label for key, label in asked.items() if key not in held}
    for label in new & {label for key, label in held.items() if key not in asked}:
        warnings.warn(
            f"the store's {label} has other content than this one, which is run anew beside it. "
            "For a Function, `key` says what counts as the same",
            stacklevel=3,
        )
    store.enrol(cells)
    for cell in cells:
        _cut_surplus(cell)


def _cut_surplus(cell: Cell) -> None:
    """Where fewer runs are asked for than a stored chunk holds."""
    first = max(cell.chunks, default=0)
    count = cell.runs - first
    if not cell.chunks or len(chunk := cell.chunks[first]) <= count:
        return
    columns = {n: getattr(chunk, n)[:count] for n in ("evaluations", "fitness", "solved", "seeds")}
    i = best_index(columns["evaluations"], columns["fitness"], cell.origin.problem.maximize)
    best = chunk.best
    if best.seed != chunk.seeds[i]:  # its string was not kept
        best = run(**vars(cell.plan), seed=chunk.seeds[i], progress=False)
        if (best.evaluations, best.fitness) != (chunk.evaluations[i], chunk.fitness[i]):
            raise ValueError(
                f"the stored runs on {cell.origin.problem!r} do not repeat here, so the best of "
                f"the first {cell.runs:,} is unknown: ask for {first + len(chunk):,}, or use `load`"
            )
    traces = chunk.traces and chunk.traces[:count]
    cell.chunks[first] = replace(chunk, **columns, best=best, traces=traces)


def _described(error: BaseException) -> str:
    best = getattr(error, "partial_result", None)
    reached = f" (after {best!r})" if isinstance(best, Result) else ""
    return f"{type(error).__name__}: {error}{reached}"


def _report_failures(cells: list[Cell]) -> None:
    for cell in cells:
        if cell.error:
            vars(cell.error)["partial_result"] = cell.best_so_far()
    failed = [(cell.origin, cell.error) for cell in cells if cell.error]
    if len(failed) == len(cells):
        raise failed[0][1]
    for origin, error in failed:
        message = f"{origin.algorithm!r} on {origin.problem!r} failed with {_described(error)}"
        warnings.warn(message, stacklevel=3)


def _study(seed: int, cells: list[Cell], given: list[Any], keys: list[str]) -> Study:
    study = Study(
        seed,
        [join(cell.chunks, cell.origin) for cell in cells if cell.chunks and not cell.error],
        {(c.origin.problem, c.origin.algorithm): _described(c.error) for c in cells if c.error},
    )
    study._swept = list(zip(given, keys, strict=True))
    return study


def load(store: str | os.PathLike[str]) -> Study:
    """Every run in a store, also while a sweep writes to it. Warns if cells lack runs."""
    from .store import open_store

    with open_store(_check.path("store", store), write=False) as kept:
        if kept.seed is None:
            raise ValueError(f"{store} is not a onefifth store: it is empty")
        cells = [(cell, kept.chunks(cell, _check.MAX_RUNS)) for cell in kept.cells()]
    if short := sum(sum(map(len, chunks.values())) < cell.runs for cell, chunks in cells):
        warnings.warn(
            f"{short:,} of the {len(cells):,} cells in {store} lack runs: repeat the sweep to "
            "finish them",
            stacklevel=2,
        )
    return Study(kept.seed, [join(chunks, cell.origin) for cell, chunks in cells if chunks], {})
