"""The improvement probabilities of `FastEA`: on each level, a mixture over its n/2 rates."""

import math
from functools import lru_cache

import numpy as np

from .._base.types import Floats
from ._rates import improvement

_BLOCK = 2**21  # numbers in a temporary array


@lru_cache(maxsize=2)
def mixed_improvement(n: int, beta: float, resample: bool) -> Floats:
    """The sum over a of c_a (1 - a/n)^level, exact to rounding, in O(n log n)."""
    counts = np.arange(1, max(n // 2, 1) + 1)
    weights, rates = counts**-beta, counts / n
    on_level_0 = weights / weights.sum() * improvement(rates, 0, n, resample)
    total, first = np.zeros(n), 1
    total[0] = on_level_0.sum()
    while first < n:
        # Later terms, all together, are below the rounding of the term a = 1.
        terms = math.ceil((42 + 2 * math.log(n)) * n / first)
        levels = min(3 * first, n - first)
        total[first : first + levels] = _powers(on_level_0[:terms], rates[:terms], first, levels)
        first += levels
    total.flags.writeable = False
    return total


def _powers(factors: Floats, rates: Floats, first: int, levels: int) -> Floats:
    """With the levels laid out in a square, q^(row + column) makes the sum a matrix product."""
    side = math.isqrt(levels - 1) + 1
    steps, square = np.arange(side), np.zeros((side, side))
    for start in range(0, len(rates), _BLOCK // side):
        block = slice(start, start + _BLOCK // side)
        logs = np.log1p(-rates[block])
        rows = factors[block] * np.exp(np.outer(first + side * steps, logs))
        square += rows @ np.exp(np.outer(logs, steps))
    return square.ravel()[:levels]
