"""What `Function` adds to the cost of calling the function, at n = 1,000."""

import numpy as np

import onefifth as of
from timing import print_table, race

N, CALLS = 1000, 100_000


def first_bit(x: np.ndarray) -> int:
    return x[0]


def bare_calls(_: int) -> int:
    x = np.ones(N, dtype=np.int64)
    for _ in range(CALLS):
        first_bit(x)
    return CALLS


def through_run(seed: int) -> int:
    ea = of.SelfAdjustingEA(max_rate=2 / N)
    return of.run(of.Function(first_bit, N), ea, budget=CALLS, seed=seed).evaluations


if __name__ == "__main__":
    bare, ours = race({"bare": bare_calls, "run": through_run}, rounds=30).values()
    row = [f"{bare.ns:.0f}", f"{ours.ns:.0f}", f"{ours.ns - bare.ns:.0f}"]
    print_table(["bare call, ns", "in `run`, ns", "added, ns"], [row])
