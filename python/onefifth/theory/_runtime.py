"""Runtime distributions on LeadingOnes, from a uniform start."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._algorithms.base import Algorithm, check_algorithm
from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base import check
from .._base.stored import Stored
from .._base.types import Floats
from ._levels import LevelSum, improvements
from ._rates import improvement, target_rate
from ._solver import WORK_LIMIT, Solved, Task, rate_is_fixed


class Runtime(Stored):
    """The distribution of the number of evaluations. `runtime` and `bound` make it.

    The distribution function is computed when `cdf` or `quantile` first needs it.
    """

    def __init__(
        self,
        _n: int,
        _algorithm: Algorithm,
        _target: int,
        _bound: bool,
        _progress: bool | None = None,
        _work_limit: float = WORK_LIMIT,
    ) -> None:
        self._recipe = {"_n": _n, "_algorithm": _algorithm, "_target": _target, "_bound": _bound}
        self._distribution = (
            _on_target(_n, _algorithm, _target)
            if _bound
            else _true(_n, _algorithm, _target, _progress, _work_limit)
        )

    def _arguments(self) -> dict[str, Any]:
        return self._recipe

    @property
    def mean(self) -> float:
        """Infinite if the algorithm may never finish."""
        return 1 + float(self._distribution.iterations.sum())

    @property
    def std(self) -> float:
        """The standard deviation."""
        return self._distribution.std

    @property
    def by_target(self) -> Floats:
        """The mean evaluations to reach each level from 0 to the target."""
        return np.cumsum(np.append(1.0, self._distribution.iterations))

    def cdf(self, t: ArrayLike) -> Floats:
        """The probability of needing at most t evaluations."""
        times = check.reals("t", t, "a number other than NaN", lambda t: ~np.isnan(t))
        finished = self._distribution.finished.cdf(np.floor(times).ravel() - 1)
        return (self._distribution.finish_probability * finished).reshape(times.shape)[()]

    def quantile(self, q: ArrayLike) -> Floats:
        """The fewest evaluations that suffice with probability q; infinite if none do."""
        wanted = check.reals("q", q, "a number in [0, 1]", lambda q: (q >= 0) & (q <= 1))
        reachable = wanted < self._distribution.finish_probability
        times = np.where((wanted == 0) | (self.mean == 1), 1.0, np.inf)
        open_ = reachable & (wanted > 0)
        times[open_] = _first_time(self.cdf, wanted[open_], self._distribution.finished.end / 32)
        return times[()]

    def __repr__(self) -> str:
        return f"Runtime(mean={self.mean:.8g}, std={self.std:.6g})"


def _first_time(cdf: Callable[[Floats], Floats], wanted: Floats, guess: float) -> Floats:
    low, high = np.zeros(len(wanted)), np.full(len(wanted), np.floor(guess) + 1)
    while (short := cdf(high) < wanted).any():
        low, high = np.where(short, high, low), np.where(short, 2 * high, high)
    while (high - low > np.maximum(1, high * 1e-15)).any():
        middle = np.ceil((low + high) / 2)
        short = cdf(middle) < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high


def _checked(n: int, algorithm: object, target: int | None) -> tuple[int, Algorithm, int]:
    n = check.size(n)
    return (
        n,
        check_algorithm(algorithm),
        n if target is None else check.integer("target", target, 0, n),
    )


def _self_adjusting(algorithm: object) -> SelfAdjustingEA:
    if not isinstance(algorithm, SelfAdjustingEA):
        raise TypeError(check.refusal("algorithm", "a SelfAdjustingEA", algorithm))
    return algorithm


def bound(n: int, algorithm: SelfAdjustingEA, *, target: int | None = None) -> Runtime:
    """The theorems' dominating sum without its o(1) terms: the rate is always on its target.

    It depends on `success_ratio` and `resample` alone. It is asymptotic, and at a finite n the
    real mean, which `runtime` gives, is usually a little above it.

    >>> import onefifth as of
    >>> round(bound(10_000, of.SelfAdjustingEA()).mean)
    67957048
    """
    return Runtime(*_checked(n, algorithm, target), True)


def _on_target(n: int, algorithm: Algorithm, target: int) -> LevelSum:
    rule = _self_adjusting(algorithm)._settle(n)
    if rule.strict:
        raise ValueError("the theorems do not cover strict=True: use `runtime`")
    levels = np.arange(target)
    rates = target_rate(levels, n, rule.success_ratio, resample=rule.resample)
    return LevelSum(improvement(rates, levels, n, rule.resample))


def runtime(
    n: int, algorithm: Algorithm, *, target: int | None = None, progress: bool | None = None
) -> Runtime:
    """The true distribution of the evaluations until level `target` (default: n) is reached.

    For `SelfAdjustingEA` the mean is within 1e-4 and the std within 1e-3, both relative, and
    `cdf` within 1e-3. Settings that would take too long raise `ValueError`. For the other (1+1)
    algorithms the mean and std are exact to rounding.

    >>> import onefifth as of
    >>> runtime(100, of.RLS()).mean
    5001.0
    """
    if progress is not None:
        check.flag("progress", progress)
    return Runtime(*_checked(n, algorithm, target), False, progress)


def _true(
    n: int, algorithm: Algorithm, target: int, progress: bool | None, work_limit: float
) -> LevelSum | Solved:
    if not isinstance(algorithm, SelfAdjustingEA):
        return LevelSum(improvements(n, algorithm)[:target])
    rule = algorithm._settle(n)
    if rate_is_fixed(rule):
        rate = np.float64(rule.initial_rate)
        return LevelSum(improvement(rate, np.arange(target), n, rule.resample))
    return Solved(Task(n, rule, target, progress, work_limit))


def rate_quantiles(
    n: int, algorithm: SelfAdjustingEA, q: ArrayLike, *, improving: bool = False
) -> Floats:
    """The distribution of the rate on each level: its q-quantiles, with levels on the last axis.

    It is taken over all iterations on the level. With `improving` it is taken over those that
    leave the level, which are the ones that a `Trace` records. The rates are points of the
    solver's grid, which are at most one step of F apart (2% if F is less).
    """
    n = check.size(n)
    rule = _self_adjusting(algorithm)._settle(n)
    wanted = check.reals("q", q, "a number in (0, 1)", lambda q: (q > 0) & (q < 1))
    improving = check.flag("improving", improving)
    if rate_is_fixed(rule):
        return np.full((*wanted.shape, n), rule.initial_rate)
    found = Task(n, rule, n, None, quantiles=tuple(wanted.ravel())).first_pass()
    rates = found.improving_rate_quantiles if improving else found.rate_quantiles
    return rates.reshape(n, -1).T.reshape(*wanted.shape, n)
