"""The exact runtime on LeadingOnes, without simulation."""

import argparse

from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base.text import count
from . import options as shared
from .output import print_json, print_table

_QUANTILES = (0.05, 0.5, 0.95)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-n", type=shared.number, required=True, help="the number of bits")
    parser.add_argument("--target", type=shared.number, help="the level to reach (default: n)")
    parser.add_argument(
        "--quantiles",
        action="store_true",
        help="add the 5%%, 50%% and 95%% quantiles, which take longer",
    )
    shared.add_algorithm(parser)


def execute(options: argparse.Namespace) -> None:
    from .. import theory

    n, algorithm = options.n, shared.algorithm(options)
    exact = theory.runtime(n, algorithm, target=options.target, progress=options.progress)
    bound = None
    if isinstance(algorithm, SelfAdjustingEA) and not algorithm.strict:
        bound = theory.bound(n, algorithm, target=options.target)
    quantiles = {q: float(exact.quantile(q)) for q in _QUANTILES if options.quantiles}
    if options.json:
        print_json(
            {"n": int(n), "algorithm": repr(algorithm), "mean": exact.mean, "std": exact.std},
            bound=bound and {"mean": bound.mean, "std": bound.std},
            quantiles=quantiles,
            by_target=exact.by_target,
        )
        return
    rows = [
        ("algorithm", repr(algorithm)),
        ("exact mean", f"{count(exact.mean)} evaluations ({exact.mean / n**2:.5g} n^2)"),
        ("std", count(exact.std)),
        *((f"{q:.0%} quantile", f"{time:,.0f}") for q, time in quantiles.items()),
    ]
    if bound:
        rows.append(
            ("paper's bound", f"{count(bound.mean)} (its leading term; it holds as n grows)")
        )
    print_table(rows)
