"""From a file's path to the first evaluation, beside `numpy.loadtxt` on the same file."""

import multiprocessing
import resource
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import onefifth as of
from timing import print_table, race


def write(path: Path, count: int) -> int:
    """Returns the value of the string 0101..."""
    rng, n = np.random.default_rng(1), count // 4
    ends, weights = rng.integers(1, n + 1, (count, 3)), rng.integers(1, 100, count)
    if "cnf" in path.suffix:
        rows = ends * rng.choice([-1, 1], ends.shape)
        violated = ((ends % 2 == 0) != (rows > 0)).all(axis=1)
        header = f"p {path.suffix[1:]} {n} {count}"
        if path.suffix == ".cnf":
            np.savetxt(path, rows, "%d %d %d 0", header=header, comments="")
            return int(violated.sum())
        np.savetxt(path, np.c_[weights, rows], "%d %d %d %d 0", header=header, comments="")
        return int(weights @ violated)
    ends[:n, 0] = np.arange(1, n + 1)
    ends[:, 1] = (ends[:, 0] + ends[:, 1] % (n - 1)) % n + 1
    layout, header = ("%d,%d,%d", "u,v,w") if path.suffix == ".csv" else ("%d", f"{n} {count}")
    np.savetxt(path, np.c_[ends[:, :2], weights], layout, header=header, comments="")
    return int(weights @ ((ends[:, 0] + ends[:, 1]) % 2))


def ours(path: Path, value: int, _: int) -> int:
    problem = of.read_problem(path)
    assert problem(np.arange(problem.n) % 2) == value
    return 1


def loadtxt(path: Path, _: int) -> int:
    np.loadtxt(path, int, skiprows=1, delimiter="," if path.suffix == ".csv" else None)
    return 1


def measure(path: Path, value: int, rounds: int) -> list[str]:
    rivals = {"ours": partial(ours, path, value), "loadtxt": partial(loadtxt, path)}
    mine, theirs = race(rivals, rounds).values()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return [f"{mine.ns / 1e9:.2f}", f"{mine.ns / theirs.ns:.1f}", f"{peak:,.0f}"]


def rows(folder: str) -> Iterator[list[str]]:
    """Each in a new process, for its peak memory."""
    for suffix in ("cnf", "wcnf", "rud", "csv"):
        for count, rounds in [(10**6, 7), (10**7, 2)]:
            path = Path(folder, f"a.{suffix}")
            with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
                value = pool.apply(write, (path, count))
                yield [suffix, f"{count:,}", *pool.apply(measure, (path, value, rounds))]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print_table(["file", "rows", "seconds", "times loadtxt", "peak MB"], rows(folder))
