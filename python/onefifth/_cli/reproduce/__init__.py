"""Recompute the paper's numbers and figures, and test its claims by simulation."""

import argparse
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from ..._base import check
from ..._base.progress import Progress
from ..options import number
from ..output import print_json, print_table

if TYPE_CHECKING:
    from .claims import Claim, Simulation
    from .numbers import Comparison
    from .report import Table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default="report", help="the folder (default: report)")
    parser.add_argument(
        "-n", type=number, default=10_000, help="the simulated size (default: %(default)s)"
    )
    parser.add_argument(
        "--runs", type=number, default=64, help="for each algorithm (default: %(default)s)"
    )
    parser.add_argument("--seed", type=int, default=1, help="default: 1")


def _tables(
    numbers: "list[Comparison]",
    simulations: "list[Simulation]",
    claims: "list[Claim]",
    setting: str,
) -> "list[Table]":
    number_rows = [
        [c.quantity, c.printed, c.ours, "agree" if c.agrees else "differ", c.cause] for c in numbers
    ]
    simulation_rows = [
        [s.algorithm, f"{s.mean:.4f}", f"{s.ci[0]:.4f} to {s.ci[1]:.4f}", f"{s.exact:.4f}"]
        for s in simulations
    ]
    claim_rows = [
        [c.claim, "holds" if c.holds else "not shown: it takes more runs, or a larger n"]
        for c in claims
    ]
    return [
        (
            "The paper's numbers",
            [["quantity", "printed", "ours", "verdict", "cause"], *number_rows],
        ),
        (
            f"Simulated time / n² ({setting})",
            [["algorithm", "mean", "95% interval", "exact"], *simulation_rows],
        ),
        ("Claims, judged by those intervals", [["claim", "verdict"], *claim_rows]),
    ]


def execute(options: argparse.Namespace) -> None:
    from . import claims, numbers, report

    n, seed = check.integer("n", options.n, 2, 10**5), check.seed(options.seed)
    runs = check.integer("runs", options.runs, 2, check.MAX_RUNS)
    options.out.mkdir(parents=True, exist_ok=True)
    pictures, done = report.pictures(seed), count(1)
    with Progress(options.progress, 1 + len(pictures) + len(claims.algorithms(n)), "steps") as bar:
        compared = numbers.comparisons()
        bar.show(next(done))
        for picture in pictures:
            picture.save(options.out)
            bar.show(next(done))
        simulations = claims.simulate(n, runs, seed, lambda: bar.show(next(done)))
    judged = claims.judge(simulations)
    tables = _tables(compared, simulations, judged, f"n = {n:,}, {runs:,} runs, seed {seed}")
    page = report.write_page(options.out, tables, pictures)
    if options.json:
        print_json(
            {"page": str(page)},
            numbers=[asdict(row) for row in compared],
            simulations=[asdict(row) for row in simulations],
            claims=[asdict(row) for row in judged],
        )
        return
    for title, rows in tables:
        print(title)
        print_table(rows)
        print()
    print(report.SUMMARY, end="\n\n")
    print(f"The figures and tables are in {page}")
