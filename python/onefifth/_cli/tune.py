"""The best update strength and success ratio for one problem."""

import argparse

from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base.text import count
from . import problems
from .output import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problems.add_solvable(parser)
    parser.add_argument("--resample", action="store_true", help="flip at least one bit")


def execute(options: argparse.Namespace) -> None:
    from .. import theory

    problem = problems.solvable(options)

    def summary(ea: SelfAdjustingEA) -> dict[str, float]:
        rule = ea._constants(problem.n)
        mean = theory.runtime(problem, ea, progress=options.progress).mean
        return {
            "update_strength": rule.update_strength,
            "success_ratio": rule.success_ratio,
            "mean": mean,
        }

    tuned = summary(theory.tune(problem, resample=options.resample, progress=options.progress))
    default = summary(SelfAdjustingEA(resample=options.resample))
    if options.json:
        print_json(tuned, default=default)
        return
    rows = [
        (name, f"{row['update_strength']:.8g}", f"{row['success_ratio']:.4g}", count(row["mean"]))
        for name, row in [("tuned", tuned), ("default", default)]
    ]
    print_table([("", "update strength", "success ratio", "mean evaluations"), *rows])
