"""Run an algorithm on a problem, once or many times."""

import argparse
import warnings

from .. import _check
from .._problems.base import Problem
from .._results import Batch, Result
from .._running import batch, run
from . import options as shared
from .output import count, print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", help=", ".join(shared.PROBLEMS))
    parser.add_argument("-n", type=shared.number, help="the number of bits")
    shared.add_algorithm(parser)
    shared.add_running(parser)


def _problem(options: argparse.Namespace) -> Problem:
    name = _check.choice("problem", options.problem.lower(), shared.PROBLEMS)
    made: Problem = shared.make(name, shared.PROBLEMS[name], shared.given(options, "n"))
    return made


def _result_rows(result: Result) -> list[tuple[str, str]]:
    return [
        ("seed", str(result.seed)),
        ("solved", "yes" if result.solved else "no"),
        ("fitness", f"{result.fitness:,}"),
        ("evaluations", f"{result.evaluations:,}"),
        ("last rate", f"{result.rate:.4g}"),
    ]


def _exact_rows(runs: Batch) -> list[tuple[str, str]]:
    if runs._origin.problem.name != "LeadingOnes":
        return []
    from ..theory._runtime import runtime_of

    try:
        return [("exact mean", count(runtime_of(runs._origin, only_if_quick=True).mean))]
    except ValueError:
        return []


def _batch_rows(runs: Batch) -> list[tuple[str, str]]:
    rows = [
        ("seed", str(runs.seed)),
        ("runs", f"{len(runs):,}, of which {runs.solved.sum():,} solved"),
        ("best fitness", f"{runs.best.fitness:,}"),
    ]
    if not runs.solved.all():
        rows.append(("mean fitness", f"{runs.fitness.mean():,.2f}"))
        if runs.solved.any():
            rows.append(("ERT", f"{count(runs.ert)} evaluations (all spent / solved runs)"))
        return rows
    rows.append(("mean", f"{count(runs.mean)} evaluations"))
    if len(runs) > 1:
        rows.append(("95% interval", " to ".join(map(count, runs.ci()))))
        rows.append(("std", count(runs.std)))
    return rows + _exact_rows(runs)


def _statistics(runs: Batch) -> dict[str, object]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `solved` and `ert` stand beside them
        return {"mean": runs.mean, "std": runs.std, "ci": runs.ci(), "ert": runs.ert}


def execute(options: argparse.Namespace) -> None:
    problem, algorithm = _problem(options), shared.algorithm(options)
    arguments = shared.running(options)
    threads = _check.threads(options.threads)
    if options.trace and not options.json:
        raise ValueError("--trace needs --json, which prints the trace")
    heading = {"problem": repr(problem), "algorithm": repr(algorithm)}
    if options.runs is None:
        result = run(problem, algorithm, **arguments)
        if options.json:
            print_json(result, **heading)
        else:
            print_table([*heading.items(), *_result_rows(result)])
        return
    runs = batch(problem, algorithm, runs=options.runs, threads=threads, **arguments)
    if options.json:
        print_json(runs, **heading, **_statistics(runs))
    else:
        print_table([*heading.items(), *_batch_rows(runs)])
