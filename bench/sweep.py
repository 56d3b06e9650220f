"""A sweep with a store beside the bare batches, with cells of about a second each."""

import tempfile
from functools import partial
from pathlib import Path

import onefifth as of
from timing import print_table, race

PROBLEM, RUNS, ROUNDS = of.LeadingOnes(500), 500, 25
ALGORITHMS = [of.SelfAdjustingEA(success_ratio=1 + k / 4) for k in range(4)]


def bare(seed: int) -> int:
    batches = (of.batch(PROBLEM, ea, runs=RUNS, seed=seed) for ea in ALGORITHMS)
    return sum(int(batch.evaluations.sum()) for batch in batches)


def swept(folder: str, seed: int) -> int:
    study = of.sweep(PROBLEM, ALGORITHMS, runs=RUNS, seed=seed, store=Path(folder, f"{seed}.db"))
    return sum(int(batch.evaluations.sum()) for batch in study.values())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        batches, sweep = race({"bare": bare, "sweep": partial(swept, folder)}, ROUNDS).values()
    row = [f"{batches.seconds / ROUNDS / len(ALGORITHMS):.2f}", f"{sweep.ns / batches.ns:.3f}"]
    print_table(["seconds a cell", "sweep over bare batches"], [row])
