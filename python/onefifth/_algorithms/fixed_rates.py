"""(1+1) EAs whose rate takes no notice of success."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base import check
from .._base.options import Option
from .._base.types import Floats, Quantity
from .base import Algorithm, fixed_rate, for_each_level, parameter, resampling
from .best_rates import best_rate


@dataclass(frozen=True, repr=False)
class StaticEA(Algorithm, command="static"):
    """The (1+1) EA with a fixed `rate`, by default 1/n. `resample` flips at least one bit."""

    rate: Quantity | None = fixed_rate()
    _: KW_ONLY
    resample: bool = resampling()

    def _rates(self, n: int) -> Floats:
        return np.full(n, self._settled(n)["rate"])

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.static_ea(self._settled(n)["rate"], self.resample)


def _schedule(name: str, rates: Any) -> tuple[float, ...]:
    array = check.reals(name, rates, "in [0, 1]", lambda r: (r >= 0) & (r <= 1))
    if array.ndim != 1 or not array.size:
        raise ValueError(check.refusal(name, "a sequence with a rate for each level", rates))
    return tuple(array.tolist())


@dataclass(frozen=True, repr=False)
class ScheduledEA(Algorithm, command="scheduled"):
    """The (1+1) EA with `rates[level]` on each fitness level from 0 to n - 1.

    `resample` flips at least one bit, and then a rate of 0 means exactly one.
    """

    rates: Any = parameter(_schedule, Option("a rate for each level", "list"))
    _: KW_ONLY
    resample: bool = resampling()
    _needs_level = True

    def _require_consistency(self) -> None:
        rates = np.array(self.rates)
        check.each("rates", rates, "in (0, 1] (0 needs resample=True)", self.resample | (rates > 0))

    def _rates(self, n: int) -> Floats:
        return np.array(for_each_level("rates", self.rates, n))

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.scheduled_ea(self._rates(n), self.resample)


@dataclass(frozen=True, repr=False, kw_only=True)
class OptimalEA(Algorithm, command="optimal"):
    """The (1+1) EA with the best rate for each LeadingOnes level: `theory.optimal_rate`."""

    resample: bool = resampling()
    _needs_level = True

    def _rates(self, n: int) -> Floats:
        return best_rate(np.arange(n, dtype=np.float64), np.full(n, float(n)), self.resample)

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.scheduled_ea(self._rates(n), self.resample)


@dataclass(frozen=True, repr=False)
class FastEA(Algorithm, command="fast"):
    """The (1+1) EA with rate a/n, where each offspring draws a from 1..n/2 with weight a^-beta.

    `resample` flips at least one bit, at the rate that was drawn.
    """

    beta: Quantity = parameter(check.at_least_zero, "the exponent (default: 1.5)", 1.5)
    _: KW_ONLY
    resample: bool = resampling()

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.fast_ea(n, self._settled(n)["beta"], self.resample)
