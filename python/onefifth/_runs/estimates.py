"""Estimates from independent runs, with their intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.types import Values


def student(level: float, freedom: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + level) / 2))


def mean_with_interval(values: Values, level: float) -> tuple[float, float, float]:
    with np.errstate(invalid="ignore"):
        mean = float(values.mean())
        error = float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else math.nan
    half_width = student(level, len(values) - 1) * error
    return mean, mean - half_width, mean + half_width


class Ert(NamedTuple):
    value: float
    log_variance: float  # of its logarithm, by the delta method for a ratio of means
    runs: int
    hits: int
    spent: float

    @classmethod
    def of(cls, times: Values, hit: NDArray[np.bool_]) -> "Ert":
        runs, hits, spent = len(times), int(hit.sum()), float(times.sum(dtype=np.float64))
        if not hits or runs == 1:
            return cls(spent / hits if hits else math.inf, math.nan, runs, hits, spent)
        residuals = (times - hit * (spent / hits)) / spent
        return cls(
            spent / hits, float(residuals @ residuals) * runs / (runs - 1), runs, hits, spent
        )

    @property
    def freedom(self) -> int:
        return max(self.hits - 1, 1)

    def with_interval(self, level: float) -> tuple[float, float, float]:
        if not self.hits:  # the least mean for which no hit in all that time is plausible
            return math.inf, self.spent / -math.log((1 - level) / 2), math.inf
        # Few hits leave the upper end wide open, but the lower one rests on all the runs.
        down, up = (
            math.exp(min(student(level, freedom) * math.sqrt(self.log_variance), 700))
            for freedom in (self.runs - 1, self.freedom)
        )
        return self.value, self.value / down, self.value * up
