"""The exact solver beside the plain approach: one SciPy banded solve a level, on the whole grid."""

import math
import resource

import numpy as np
from scipy.linalg import solve_banded

import onefifth as of
from timing import print_table, race

POINTS_PER_STEP = 8


def plain_mean(n: int) -> float:
    spacing = math.log(1 + 0.5 / math.sqrt(n)) / POINTS_PER_STEP
    below, above = round(math.log(n) / spacing), round(math.log(n / 2) / spacing)
    rates = np.exp(spacing * np.arange(-below, above + 1)) / n
    points = np.arange(len(rates))
    whole, share = divmod((math.e - 1) * POINTS_PER_STEP, 1)
    reach = int(whole) + 1
    down = np.maximum(points - POINTS_PER_STEP, 0)
    ups = [
        (np.minimum(points + reach - i, points[-1]), w) for i, w in enumerate([share, 1 - share])
    ]
    left = np.zeros(len(rates))
    for level in reversed(range(n)):
        success = (1 - rates) ** level
        band = np.zeros((reach + POINTS_PER_STEP + 1, len(rates)))
        band[reach] = 1
        band[reach + points - down, down] -= 1 - success
        constant = np.ones(len(rates))
        for up, weight in ups:
            band[reach + points - up, up] -= weight * success * (1 - rates)
            constant += weight * success * rates * left[up]
        left = (solve_banded((POINTS_PER_STEP, reach), band, constant) + left) / 2
    return 1 + left[below]


def checked(mean: float, expected: float) -> int:
    assert abs(mean / expected - 1) < 1e-4
    return 1


if __name__ == "__main__":
    ea = of.SelfAdjustingEA()
    times = race(
        {
            "SciPy, n = 1,000": lambda _: checked(plain_mean(1000), 684_355),
            "ours, n = 1,000": lambda _: checked(of.theory.runtime(1000, ea).mean, 684_355),
            "ours, n = 10,000": lambda _: checked(of.theory.runtime(10_000, ea).mean, 0.68104e8),
        },
        rounds=3,
    )
    print_table(["solver", "seconds"], ([name, f"{t.ns / 1e9:.2f}"] for name, t in times.items()))
    print(f"ratio at n = 1,000: {times['SciPy, n = 1,000'].ns / times['ours, n = 1,000'].ns:.1f}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
