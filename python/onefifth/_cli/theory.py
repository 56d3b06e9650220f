"""The exact runtime, without simulation."""

import argparse

from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base.text import count
from .._problems.benchmarks import LeadingOnes
from . import options as shared
from . import problems
from .output import print_json, print_table

_QUANTILES = (0.05, 0.5, 0.95)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problems.add_solvable(parser)
    parser.add_argument(
        "--target", type=shared.number, help="the fitness to reach (default: the optimum)"
    )
    parser.add_argument(
        "--quantiles",
        action="store_true",
        help="add the 5%%, 50%% and 95%% quantiles, which take longer",
    )
    shared.add_algorithm(parser)


def execute(options: argparse.Namespace) -> None:
    from .. import theory

    problem, algorithm = problems.solvable(options), shared.algorithm(options)
    exact = theory.runtime(problem, algorithm, target=options.target, progress=options.progress)
    n, is_papers, bound = problem.n, isinstance(problem, LeadingOnes), None
    if is_papers and isinstance(algorithm, SelfAdjustingEA) and not algorithm.strict:
        bound = theory.bound(problem, algorithm, target=options.target)
    quantiles = {q: float(exact.quantile(q)) for q in _QUANTILES if options.quantiles}
    if options.json:
        print_json(
            {"n": n, "algorithm": repr(algorithm), "mean": exact.mean, "std": exact.std},
            bound=bound and {"mean": bound.mean, "std": bound.std},
            quantiles=quantiles,
            problem=repr(problem),
            targets=exact.targets,
            by_target=exact.by_target,
        )
        return
    per_square = f" ({exact.mean / n**2:.5g} n^2)" if is_papers else ""
    rows = [
        ("problem", repr(problem)),
        ("algorithm", repr(algorithm)),
        ("exact mean", f"{count(exact.mean)} evaluations{per_square}"),
        ("std", count(exact.std)),
        *((f"{q:.0%} quantile", f"{time:,.0f}") for q, time in quantiles.items()),
    ]
    if bound:
        rows.append(
            ("paper's bound", f"{count(bound.mean)} (its leading term; it holds as n grows)")
        )
    print_table(rows)
