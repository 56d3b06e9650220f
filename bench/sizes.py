"""The cost of an evaluation on LeadingOnes against n, and the cost of very long and short runs."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

import onefifth as of
from timing import print_table, race

BUDGET = 5 * 10**6


def bits(n: int, seed: int) -> int:
    """From 70% of the way, which is the level of the median evaluation."""
    start = np.random.default_rng(seed).integers(0, 2, n)
    start[: 7 * n // 10] = 1
    runs = max(BUDGET // n**2, 1)
    done = of.batch(of.LeadingOnes(n), runs=runs, seed=seed, start=start, budget=BUDGET, threads=1)
    return int(done.evaluations.sum())


def chain(n: int, seed: int) -> int:
    runs = max(10 * BUDGET // n**2, 32)
    done = of.batch(
        of.LeadingOnes(n), runs=runs, seed=seed, budget=BUDGET, threads=1, engine="chain"
    )
    return int(done.evaluations.sum())


def milliseconds(call: Callable[[], object]) -> str:
    call()
    start = time.perf_counter()
    call()
    return f"{1000 * (time.perf_counter() - start):,.0f}"


if __name__ == "__main__":
    sizes = [10**k for k in range(2, 7)]
    times = race({f"{f.__name__} {n}": partial(f, n) for f in (bits, chain) for n in sizes}, 4)
    rows = (
        [name, *(f"{times[f'{name} {n}'].ns:.1f}" for n in sizes)] for name in ("bits", "chain")
    )
    print_table(["ns at n =", *(f"{n:,}" for n in sizes)], rows)
    million = partial(of.batch, of.LeadingOnes(10), runs=10**6, seed=1)
    jobs = {
        "`StaticEA`, n = 10^6, chain": partial(
            of.run, of.LeadingOnes(10**6), of.StaticEA(), engine="chain"
        ),
        "a million runs, n = 10, bits": million,
        "a million runs, n = 10, chain": partial(million, engine="chain"),
    }
    print_table(["job", "ms"], ([name, milliseconds(job)] for name, job in jobs.items()))
