"""The best update strength and success ratio for LeadingOnes of one size."""

import argparse

from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base.text import count
from .options import number
from .output import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-n", type=number, required=True, help="the number of bits")
    parser.add_argument("--resample", action="store_true", help="flip at least one bit")


def execute(options: argparse.Namespace) -> None:
    from .. import theory

    def summary(ea: SelfAdjustingEA) -> dict[str, float]:
        rule = ea._settle(int(options.n))
        mean = theory.runtime(options.n, ea, progress=options.progress).mean
        return {
            "update_strength": rule.update_strength,
            "success_ratio": rule.success_ratio,
            "mean": mean,
        }

    tuned = summary(theory.tune(options.n, resample=options.resample, progress=options.progress))
    default = summary(SelfAdjustingEA(resample=options.resample))
    if options.json:
        print_json(tuned, default=default)
        return
    rows = [
        (name, f"{row['update_strength']:.8g}", f"{row['success_ratio']:.4g}", count(row["mean"]))
        for name, row in [("tuned", tuned), ("default", default)]
    ]
    print_table([("", "update strength", "success ratio", "mean evaluations"), *rows])
