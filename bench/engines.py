"""`batch` beside the textbook loop on LeadingOnes. Argument: the built textbook library."""

import ctypes
import math
import sys
from collections.abc import Callable, Iterator
from functools import partial

import onefifth as of
from timing import print_table, race

RULES = {"plain": of.SelfAdjustingEA(), "resample": of.SelfAdjustingEA(resample=True)}
ROUNDS = 4


def load_textbook(path: str) -> Callable[..., int]:
    run = ctypes.CDLL(path).textbook_run
    run.argtypes = [ctypes.c_int, ctypes.c_uint64, ctypes.c_int, ctypes.c_int64]
    run.restype = ctypes.c_int64
    return run


def textbook_sample(textbook: Callable[..., int], n: int, seed: int) -> int:
    """Short stretches, placed as the evaluations of a whole run are: level l takes time ~ l."""
    levels = (int(n * math.sqrt((i + 0.5) / 20)) for i in range(20))
    return sum(textbook(n, seed, level, 20_000) for level in levels)


def checked_batch(n: int, ea: of.SelfAdjustingEA, runs: int, seed: int) -> int:
    done = of.batch(of.LeadingOnes(n), ea, runs=runs, seed=seed, threads=1)
    expected = (0.404 if ea.resample else 0.683) * n**2
    assert abs(done.mean / expected - 1) < 0.01 + 10 / math.sqrt(n * runs)
    return int(done.evaluations.sum())


def rows(textbook: Callable[..., int]) -> Iterator[list[str]]:
    rivals = {}
    for n, runs in [(1000, 40), (10_000, 1)]:
        rivals[n, "textbook"] = partial(textbook_sample, textbook, n)
        for rule, ea in RULES.items():
            rivals[n, rule] = partial(checked_batch, n, ea, runs)
    times = race(rivals, ROUNDS)
    for (n, name), tally in times.items():
        yield [f"{n:,}", name, f"{tally.ns:.1f}", f"{times[n, 'textbook'].ns / tally.ns:.1f}"]


if __name__ == "__main__":
    print_table(["n", "loop", "ns", "times the textbook"], rows(load_textbook(sys.argv[1])))
