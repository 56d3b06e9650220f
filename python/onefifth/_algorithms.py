"""The algorithms' parameters. Their steps are in cpp/include/onefifth/algorithms."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _check, _core
from ._stored import Stored
from ._types import Floats

PLAIN_RATIO = math.e - 1
RESAMPLING_RATIO = 1.285
ALGORITHMS: dict[str, Callable[..., "Algorithm"]] = {}  # by the names that stores know them by


class Algorithm(Stored, ABC):
    _needs_level: ClassVar[bool] = False
    _is_one_plus_one: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        ALGORITHMS.setdefault(cls.__name__, cls)

    @abstractmethod
    def _compile(self, n: int) -> _core.Algorithm:
        """The core's state machine for strings of n bits."""

    def _require(self, check: Callable[[str, Any], Any], *names: str) -> None:
        for name in names:
            object.__setattr__(self, name, check(name, getattr(self, name)))

    def _optional(self, check: Callable[[str, Any], Any], *names: str) -> None:
        self._require(check, *(name for name in names if getattr(self, name) is not None))

    def _changed(self: Any) -> dict[str, Any]:
        """The parameters that are not at their defaults."""
        defaults = {field.name: field.default for field in fields(self)}
        return {name: v for name, v in self._arguments().items() if v != defaults[name]}

    def _settled(self, n: int) -> dict[str, Any]:
        """The parameters for a table, with the values that they have at this n."""
        return {name: v for name, v in self._arguments().items() if not isinstance(v, tuple)}

    def _label(self, parameters: dict[str, Any]) -> str:
        shown = (f"{name}={_check.show(value)}" for name, value in parameters.items())
        return f"{type(self).__name__}({', '.join(shown)})"

    def __repr__(self) -> str:
        return self._label(self._changed())


def check_algorithm(algorithm: object) -> Algorithm:
    if not isinstance(algorithm, Algorithm):
        allowed = "an algorithm such as SelfAdjustingEA()"
        raise TypeError(_check.refusal("algorithm", allowed, algorithm))
    return algorithm


class Rule(NamedTuple):
    """A `SelfAdjustingEA` with every default settled."""

    success_ratio: float
    update_strength: float
    initial_rate: float
    min_rate: float
    max_rate: float
    resample: bool
    strict: bool


@dataclass(frozen=True, repr=False, kw_only=True)
class SelfAdjustingEA(Algorithm):
    """Algorithm 1: the rate is multiplied by F^s after a success and divided by F after a failure.

    Args:
        success_ratio: s. The rule aims at one success in s + 1 evaluations, so 4 is the
            one-fifth rule. Default: e - 1, or 1.285 with `resample`.
        update_strength: F, at least 1. Default: 1 + 1/(2 sqrt n).
        initial_rate: Default: 1/n, or the nearest limit.
        min_rate: Default: 1/n^2, or less where `initial_rate` or `max_rate` is less.
        max_rate: Up to 1.
        resample: Flip at least one bit, as the (1+1) EA>0 does.
        strict: Only a strict improvement is a success. An equal offspring is still accepted.

    >>> SelfAdjustingEA(success_ratio=4)
    SelfAdjustingEA(success_ratio=4.0)
    """

    success_ratio: float | None = None
    update_strength: float | None = None
    initial_rate: float | None = None
    min_rate: float | None = None
    max_rate: float = 0.5
    resample: bool = False
    strict: bool = False

    def __post_init__(self) -> None:
        self._optional(_check.positive, "success_ratio")
        self._optional(_check.at_least_one, "update_strength")
        self._optional(_check.rate, "initial_rate", "min_rate")
        self._require(_check.rate, "max_rate")
        self._require(_check.flag, "resample", "strict")
        for low, high in (
            ("min_rate", "max_rate"),
            ("min_rate", "initial_rate"),
            ("initial_rate", "max_rate"),
        ):
            lower, upper = getattr(self, low), getattr(self, high)
            if lower is not None and upper is not None and lower > upper:
                raise ValueError(_check.refusal(low, f"at most {high} = {upper}", lower))

    @classmethod
    def from_factors(cls, increase: float, decrease: float, **rest: Any) -> "SelfAdjustingEA":
        """The (A, b) spelling: A = F^s after a success, b = 1/F after a failure.

        >>> SelfAdjustingEA.from_factors(4, 0.5)
        SelfAdjustingEA(success_ratio=2.0, update_strength=2.0)
        """
        increase = _check.at_least_one("increase", increase)
        decrease = _check.rate("decrease", decrease)
        if (increase == 1) != (decrease == 1):
            raise ValueError(
                "increase must be above 1 and decrease below 1, or both must be 1, "
                f"got {increase} and {decrease}"
            )
        ratio = None if decrease == 1 else math.log(increase) / -math.log(decrease)
        return cls(success_ratio=ratio, update_strength=1 / decrease, **rest)

    def _settle(self, n: int) -> Rule:
        lowest = self.min_rate or min(1 / n**2, self.initial_rate or self.max_rate)
        return Rule(
            self.success_ratio or (RESAMPLING_RATIO if self.resample else PLAIN_RATIO),
            self.update_strength or 1 + 0.5 / math.sqrt(n),
            self.initial_rate or min(max(1 / n, lowest), self.max_rate),
            lowest,
            self.max_rate,
            self.resample,
            self.strict,
        )

    def _settled(self, n: int) -> dict[str, Any]:
        return self._settle(n)._asdict()

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.self_adjusting_ea(self._settle(n))


@dataclass(frozen=True, repr=False)
class StaticEA(Algorithm):
    """The (1+1) EA with a fixed `rate`, by default 1/n. `resample` flips at least one bit."""

    rate: float | None = None
    _: KW_ONLY
    resample: bool = False

    def __post_init__(self) -> None:
        self._optional(_check.rate, "rate")
        self._require(_check.flag, "resample")

    def _rates(self, n: int) -> Floats:
        return np.full(n, self.rate or 1 / n)

    def _settled(self, n: int) -> dict[str, Any]:
        return {**self._arguments(), "rate": self.rate or 1 / n}

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.static_ea(self.rate or 1 / n, self.resample)


@dataclass(frozen=True, repr=False, init=False)
class ScheduledEA(Algorithm):
    """The (1+1) EA with `rates[level]` on each fitness level from 0 to n - 1.

    `resample` flips at least one bit, and then a rate of 0 means exactly one.
    """

    rates: tuple[float, ...]
    resample: bool = False
    _needs_level = True

    def __init__(self, rates: ArrayLike, *, resample: bool = False) -> None:
        resample = _check.flag("resample", resample)
        allowed = "in [0, 1]" if resample else "in (0, 1] (0 needs resample=True)"
        array = _check.reals(
            "rates", rates, allowed, lambda r: (r >= 0 if resample else r > 0) & (r <= 1)
        )
        if array.ndim != 1 or not array.size:
            raise ValueError(
                _check.refusal("rates", "a sequence with a rate for each level", rates)
            )
        object.__setattr__(self, "rates", tuple(array.tolist()))
        object.__setattr__(self, "resample", resample)

    def _rates(self, n: int) -> Floats:
        if len(self.rates) != n:
            raise ValueError(f"rates must hold n = {n:,} rates, got {len(self.rates):,}")
        return np.array(self.rates)

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.scheduled_ea(self._rates(n), self.resample)


@dataclass(frozen=True, repr=False, kw_only=True)
class OptimalEA(Algorithm):
    """The (1+1) EA with the best rate for each LeadingOnes level: `theory.optimal_rate`."""

    resample: bool = False
    _needs_level = True

    def __post_init__(self) -> None:
        self._require(_check.flag, "resample")

    def _rates(self, n: int) -> Floats:
        from .theory import optimal_rate

        return np.asarray(optimal_rate(np.arange(n), n, resample=self.resample))

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.scheduled_ea(self._rates(n), self.resample)


@dataclass(frozen=True, repr=False)
class RLS(Algorithm):
    """Randomised local search: flips exactly `flips` distinct bits.

    With more than one flip it may never reach the optimum, so give it a budget.
    """

    flips: int = 1

    def __post_init__(self) -> None:
        self._require(lambda name, value: _check.integer(name, value, 1, _check.MAX_N), "flips")

    def _flips(self, n: int) -> int:
        if self.flips > n:
            raise ValueError(_check.refusal("flips", f"at most n = {n:,}", self.flips))
        return self.flips

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.rls(n, self._flips(n))


@dataclass(frozen=True, repr=False)
class OptimalRLS(Algorithm):
    """Flips floor(n / (level + 1)) distinct bits, the best count on LeadingOnes."""

    _needs_level = True

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.optimal_rls(n)


@dataclass(frozen=True, repr=False)
class FastEA(Algorithm):
    """The (1+1) EA with rate a/n, where each offspring draws a from 1..n/2 with weight a^-beta.

    `resample` flips at least one bit, at the rate that was drawn.
    """

    beta: float = 1.5
    _: KW_ONLY
    resample: bool = False

    def __post_init__(self) -> None:
        self._require(_check.at_least_zero, "beta")
        self._require(_check.flag, "resample")

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.fast_ea(n, self.beta, self.resample)


DEFAULT = SelfAdjustingEA()
