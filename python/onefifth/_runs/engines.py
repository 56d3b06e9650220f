"""Carries out a plan for given seeds: in the core's threads, or here for a Python function."""

import math
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base import check
from .._base.foreign import foreign_errors
from .._base.progress import POLL_SECONDS, finish
from .._problems.function import Function, needs_python, returned_number
from .chain import start_chain
from .doubts import doubts
from .plan import Plan, Report
from .results import Batch

# Told the finished runs and the evaluations of the current ones. It may raise to stop the work.
Watch = Callable[[int, int], None]


class _Columns(NamedTuple):
    """As `take_columns` in cpp/bindings/jobs.hpp gives them."""

    seeds: Any
    evaluations: Any
    fitness: Any
    solved: Any
    traces: list[Any]
    best_index: int
    best: Any
    doubts: int
    generations: Any


def warn_the_caller(message: str) -> None:
    warnings.warn(message, stacklevel=4)


def execute(
    plan: Plan,
    seeds: _core.RunSeeds,
    threads: int,
    watch: Watch,
    report: Report | None = None,
    warn: Callable[[str], None] = warn_the_caller,
) -> Batch:
    if needs_python(plan.problem):
        columns = _on_this_thread(plan, plan.problem, seeds, watch, report)
    else:
        columns = _in_the_core(plan, seeds, threads, watch, report)
    fitness = plan.problem._user_values(columns.fitness)
    for message in doubts(plan.problem, fitness, columns.doubts):
        warn(message)
    return Batch(
        np.asarray(columns.evaluations, dtype=np.int64),
        fitness,
        np.asarray(columns.solved, dtype=np.bool_),
        np.asarray(columns.seeds, dtype=np.uint64),
        seeds.seed,
        plan.to_result(columns.best, seeds.of_run(columns.best_index)),
        [plan.to_trace(trace) for trace in columns.traces] if plan.trace else None,
        plan.origin(),
        np.asarray(columns.generations, dtype=np.int64),
    )


def _start(plan: Plan, seeds: _core.RunSeeds, threads: int, report: Report | None) -> _core.Job:
    request = partial(_core.Request, seeds, plan.core_settings(report))
    if plan.engine == "chain":
        return start_chain(plan.problem, plan.algorithm, request(threads))
    algorithm = plan.compiled()
    return plan.problem._compiled.start(
        algorithm, request(1 if algorithm.calls_python else threads)
    )


def _in_the_core(
    plan: Plan, seeds: _core.RunSeeds, threads: int, watch: Watch, report: Report | None
) -> _Columns:
    job = None
    try:
        with foreign_errors():
            job = _start(plan, seeds, min(threads, seeds.count), report)
            columns = _Columns(*finish(job, lambda job: watch(job.tasks(), job.steps())))
    except BaseException as error:
        attach_best(error, plan, seeds, *((job and job.salvage()) or (0, None)))
        raise
    # The chain can skip to the end of time.
    if plan.limits.budget is None and columns.evaluations.max() == check.MAX_BUDGET:
        raise ValueError(
            f"a run of {plan.algorithm!r} would never end, or not within the 2**63 - 1 evaluations "
            "that can be counted: give a budget"
        )
    return columns


def _on_this_thread(
    plan: Plan, problem: Function, seeds: _core.RunSeeds, watch: Watch, report: Report | None
) -> _Columns:
    algorithm, settings = plan.compiled(), plan.core_settings(report)
    objective = (problem.n, problem._f, returned_number, problem.maximize, problem._cache)
    columns, stepper = _Columns([], [], [], [], [], 0, None, 0, []), None
    try:
        for index in range(seeds.count):
            problem._before_run()
            stepper = _core.stepper(*objective, algorithm, settings, seeds.of_run(index))
            left = plan.limits.time_limit or math.inf
            end = time.monotonic() + left
            with foreign_errors():
                while left > 0 and not stepper.advance(min(POLL_SECONDS, left)):
                    watch(index, stepper.evaluations())
                    left = end - time.monotonic()
            columns.seeds.append(seeds.of_run(index))
            columns = _with_run(columns, index, stepper.result(), plan.trace)
            watch(index + 1, stepper.evaluations())
    except BaseException as error:
        if stepper and stepper.evaluations():
            columns = _with_run(columns, index, stepper.result(), plan.trace)
        attach_best(error, plan, seeds, columns.best_index, columns.best)
        raise
    return columns


def _with_run(columns: _Columns, index: int, raw: Any, traced: bool) -> _Columns:
    _, fitness, evaluations, solved, _, trace, noticed, generations = raw
    best, columns = columns.best, columns._replace(doubts=columns.doubts | noticed)
    if best is None or _core.best_run([best[1], fitness], [best[2], evaluations], True):
        columns = columns._replace(best_index=index, best=raw)
    columns.evaluations.append(evaluations)
    columns.generations.append(generations)
    columns.fitness.append(fitness)
    columns.solved.append(solved)
    if traced:
        columns.traces.append(trace)
    return columns


def attach_best(
    error: BaseException, plan: Plan, seeds: _core.RunSeeds, index: int, raw: Any
) -> None:
    """Through `vars`, since an exception may refuse new attributes."""
    vars(error)["partial_result"] = raw and plan.to_result(raw, seeds.of_run(index))
    if hint := plan.algorithm._hint(error, plan.problem.n):
        vars(error).setdefault("__notes__", []).append(hint)
