"""The algorithms at equal budgets, on public instances and on ioh's PBO suite.

Argument: the instances' folder. Needs ioh.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import ioh
import numpy as np
from scipy import stats

import onefifth as of
from timing import print_table

RUNS, FILE_BUDGET, PBO_BUDGET, PBO_N = 50, 10**6, 20_000, 100
ALGORITHMS: dict[str, Callable[[int], object]] = {
    "s = e - 1": lambda n: of.SelfAdjustingEA(),
    "s = 4": lambda n: of.SelfAdjustingEA(success_ratio=4),
    ">0": lambda n: of.SelfAdjustingEA(resample=True),
    ">0, 1/n": lambda n: of.SelfAdjustingEA(resample=True, min_rate=1 / n),
    "static": lambda n: of.StaticEA(),
    "static >0": lambda n: of.StaticEA(resample=True),
    "RLS": lambda n: of.RLS(),
    "fast >0": lambda n: of.FastEA(resample=True),
    "1+λ": lambda n: of.OnePlusLambdaEA(),
    "GA": lambda n: of.OnePlusLambdaLambdaGA(max_offspring=2 * np.log(n)),
}
FILES = {
    "uf50-01.cnf": 0,
    "uuf50-01.cnf": 1,
    "uf250-01.cnf": 0,
    "brock200_4.clq.wcnf.xz": 183,
    "wqueens8_6.wcsp.dir.wcnf": 1,
    "g1.rud": 11_624,
    "g11.rud": 564,
    "g14.rud": 3_064,
    "g22.rud": 13_359,
}


def on_files(folder: Path) -> Iterator[list[str]]:
    """The mean distance to the best known value."""
    problems = {name: of.read_problem(folder / name) for name in FILES}
    problems["bqp50"] = of.read_problem(folder / "bqp50.txt", instance=1)
    for name, problem in problems.items():
        best = FILES.get(name, 2098)
        settings = {"runs": RUNS, "seed": 1, "budget": FILE_BUDGET, "target": best}
        batches = [of.batch(problem, make(problem.n), **settings) for make in ALGORITHMS.values()]
        gaps = [np.abs(batch.fitness - best) for batch in batches]
        yield [name.split(".")[0], *map(cell, gaps, among_the_best(gaps))]


def cell(gaps: np.ndarray, is_best: bool) -> str:
    return f"**{gaps.mean():,.1f}**" if is_best else f"{gaps.mean():,.1f}"


def among_the_best(losses: list[np.ndarray]) -> list[bool]:
    """Whether no other is better by a one-sided rank test at 0.1%."""
    return [
        all(not stats.mannwhitneyu(a, b, alternative="greater").pvalue < 0.001 for b in losses)
        for a in losses
    ]


def on_pbo(function: int) -> tuple[str, list[bool]]:
    """Runs are ranked by fitness, then by evaluations."""
    problem = ioh.get_problem(function, 1, PBO_N, problem_class=ioh.ProblemClass.PBO)
    batches = [
        of.batch(problem, make(PBO_N), runs=RUNS, seed=1, budget=PBO_BUDGET, progress=False)
        for make in ALGORITHMS.values()
    ]
    outcomes = np.concatenate([np.c_[-b.fitness, b.evaluations] for b in batches])
    ranks = np.unique(outcomes, axis=0, return_inverse=True)[1].reshape(len(batches), RUNS)
    return problem.meta_data.name, among_the_best(list(ranks))


if __name__ == "__main__":
    print_table(["instance", *ALGORITHMS], on_files(Path(sys.argv[1])))
    with ProcessPoolExecutor() as pool:
        suite = list(pool.map(on_pbo, range(1, 26)))
    wins = Counter(
        name for _, row in suite for name, won in zip(ALGORITHMS, row, strict=True) if won
    )
    rows = [[name, *("best" if won else "" for won in row)] for name, row in suite]
    print_table(["PBO", *ALGORITHMS], [*rows, ["all", *(str(wins[name]) for name in ALGORITHMS)]])
