"""The time to read a random 3-CNF file and make its first evaluation, at two sizes."""

import tempfile
import time
from pathlib import Path

import numpy as np

import onefifth as of
from timing import print_table


def seconds(path: Path, clauses: int) -> float:
    rng, n = np.random.default_rng(1), clauses // 4
    rows = rng.integers(1, n + 1, (clauses, 3)) * rng.choice([-1, 1], (clauses, 3))
    np.savetxt(path, rows, "%d %d %d 0", header=f"p cnf {n} {clauses}", comments="")
    start = time.perf_counter()
    cost = of.read_problem(path)(np.ones(n))
    elapsed = time.perf_counter() - start
    assert cost == (rows < 0).all(axis=1).sum()
    return elapsed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = ([f"{m:,}", f"{seconds(Path(folder, 'a.cnf'), m):.1f}"] for m in (10**6, 10**7))
        print_table(["clauses", "seconds"], rows)
