"""Patches beside full evaluation. Arguments: the built patches library, the instances' folder."""

import ctypes
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import onefifth as of
from timing import print_table, race

Case = tuple[str, str, int, np.ndarray]


def cases(folder: Path) -> Iterator[Case]:
    sat, cut = of.read_problem(folder / "uf250-01.cnf"), of.read_problem(folder / "g22.rud")
    yield "`MaxSAT`, uf250-01", "three_sat", sat.n, sat._soft.literals
    edges = cut._entries
    yield "`MaxCut`, g22", "max_cut", cut.n, np.c_[edges.rows, edges.columns, edges.weights]
    rng = np.random.default_rng(1)
    dense = np.column_stack([*np.triu_indices(500), rng.integers(-99, 100, 500 * 501 // 2)])
    yield "`QUBO`, dense", "qubo", 500, dense
    for n in (10**4, 10**5):
        literals = rng.integers(1, n + 1, (4 * n, 4)) * rng.choice([-1, 1], (4 * n, 4))
        yield "`MaxSAT`, 4n clauses of 3", "three_sat", n, literals * [1, 1, 1, 0]
        terms = np.c_[rng.integers(0, n, (5 * n, 2)), rng.integers(-9, 10, 5 * n)]
        yield "`MaxCut`, 5n edges", "max_cut", n, terms
        yield "`QUBO`, 5n entries", "qubo", n, terms
        yield "`Linear`", "linear", n, rng.integers(-99, 100, n)
        yield "`Jump`, k = 5", "jump", n, np.array([5])


def load(library: ctypes.CDLL, kind: str, n: int, numbers: np.ndarray) -> partial:
    make = getattr(library, f"make_{kind}")
    make.restype = ctypes.c_void_p
    make.argtypes = [ctypes.c_uint32, np.ctypeslib.ndpointer(np.int64), ctypes.c_size_t]
    library.climb.restype = ctypes.c_int64
    library.climb.argtypes = [ctypes.c_void_p, ctypes.c_bool, ctypes.c_int64, ctypes.c_uint64]
    return partial(library.climb, make(n, np.ascontiguousarray(numbers, np.int64), numbers.size))


def measure(library: ctypes.CDLL, name: str, kind: str, n: int, numbers: np.ndarray) -> list[str]:
    climb = load(library, kind, n, numbers)
    few = 50_000_000 // max(numbers.size, n)
    assert climb(False, few, 0) == climb(True, few, 0)

    def play(full: bool, budget: int, seed: int) -> int:
        climb(full, budget, seed)
        return budget

    rivals = {"patches": partial(play, False, 100 * n), "full": partial(play, True, few)}
    patches, full = race(rivals, max(2, 10**5 // n // 4)).values()
    return [name, f"{n:,}", f"{patches.ns:.0f}", f"{full.ns:,.0f}", f"{full.ns / patches.ns:,.0f}"]


if __name__ == "__main__":
    library = ctypes.CDLL(sys.argv[1])
    header = ["problem", "n", "patch, ns", "full, ns", "ratio"]
    print_table(header, (measure(library, *case) for case in cases(Path(sys.argv[2]))))
