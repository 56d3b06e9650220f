"""Algorithms that flip an exact number of distinct bits."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base import check
from .._base.options import Option
from .._base.types import Ints, Quantity
from .base import Algorithm, Scale, at_most_n, for_each_level, parameter


@dataclass(frozen=True, repr=False)
class RLS(Algorithm, command="rls"):
    """Randomised local search: flips exactly `flips` distinct bits.

    With more than one flip it may never reach the optimum, so give it a budget.
    """

    flips: Quantity = parameter(check.bit_count, "how many bits to flip (default: 1)", 1)

    def _flips(self, n: int) -> int:
        return at_most_n("flips", self._settled(n)["flips"], n)

    def _counts(self, n: int) -> Ints:
        return np.full(n, self._flips(n))

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.rls(self._flips(n))


def _schedule(name: str, flips: Any) -> tuple[int, ...]:
    allowed = f"a whole number from 1 to {check.MAX_N:,}"
    array = check.reals(
        name, flips, allowed, lambda k: (k >= 1) & (k <= check.MAX_N) & (k == k.round())
    )
    if array.ndim != 1 or not array.size:
        raise ValueError(check.refusal(name, "a sequence with a count for each level", flips))
    return tuple(array.astype(np.int64).tolist())


@dataclass(frozen=True, repr=False)
class ScheduledRLS(Algorithm, command="scheduled-rls"):
    """Flips `flips[level]` distinct bits on each fitness level from 0 to n - 1."""

    flips: Any = parameter(_schedule, Option("the flips on each level", "list", "schedule"))
    _needs_level = True

    def _counts(self, n: int) -> Ints:
        at_most_n("each of flips", max(for_each_level("flips", self.flips, n)), n)
        return np.array(self.flips)

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.scheduled_rls(self._counts(n))


@dataclass(frozen=True, repr=False)
class OptimalRLS(Algorithm, command="optimal-rls"):
    """Flips floor(n / (level + 1)) distinct bits, the best count on LeadingOnes."""

    _needs_level = True

    def _counts(self, n: int) -> Ints:
        return n // np.arange(1, n + 1)

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.scheduled_rls(self._counts(n))


def _max_flips() -> Any:
    return parameter(check.bit_count, "the most bits to flip (default: 2)", 2)


@dataclass(frozen=True, repr=False)
class RandomGradientRLS(Algorithm, command="random-gradient"):
    """Draws a flip count from 1..`max_flips`, and keeps it for as long as it brings improvements.

    It draws again after `period` offspring in a row that bring none: by default
    0.8 n ln(n) / `max_flips`. Only strict improvements are accepted.
    """

    max_flips: Quantity = _max_flips()
    _: KW_ONLY
    period: Quantity | None = parameter(
        check.count, "the failures before a new draw (default: 0.8 n ln(n) / max flips)", None
    )

    def _settled(self, n: int) -> dict[str, Any]:
        values = super()._settled(n)
        usual = max(round(0.8 * n * math.log(n) / values["max_flips"]), 1)
        return {**values, "period": values["period"] or usual}

    def _compile(self, n: int) -> _core.Algorithm:
        most, period = self._settled(n).values()
        return _core.random_gradient_rls(at_most_n("max_flips", most, n), period, 1, 1)


@dataclass(frozen=True, repr=False)
class AdaptiveRandomGradientRLS(Algorithm, command="adaptive-random-gradient"):
    """The random gradient with a period that adjusts itself, from 1.

    The count is kept if a period brings sigma improvements, and the period is then divided by
    F^(1/sigma^2). Otherwise it is multiplied by F^(1/sigma), and the count is drawn again.

    Args:
        successes: sigma. Default: sqrt(n) / ln(n), rounded, and at least 2.
        update_strength: F, at least 1.
    """

    max_flips: Quantity = _max_flips()
    _: KW_ONLY
    successes: Quantity | None = parameter(
        check.count,
        "the improvements that a period must bring (default: sqrt(n) / ln(n), at least 2)",
        None,
        at=lambda n: max(2, round(math.sqrt(n) / math.log(max(n, 2)))),
    )
    update_strength: Quantity = parameter(check.at_least_one, "F (default: 1.5)", 1.5)

    def _compile(self, n: int) -> _core.Algorithm:
        most, successes, strength = self._settled(n).values()
        return _core.random_gradient_rls(at_most_n("max_flips", most, n), 1, successes, strength)


def _share(name: str, value: Any) -> float:
    return check.real(name, value, "a number in [0, 1]", lambda share: 0 <= share <= 1)


@dataclass(frozen=True, repr=False)
class EpsilonGreedyRLS(Algorithm, command="epsilon-greedy"):
    """Learns which flip count gains the most, and mostly takes that one.

    Each count from 1 to `max_flips` has a velocity: its mean gain in fitness, in which older
    offspring weigh less. An offspring replaces its parent if it is at least as good.

    Args:
        max_flips: The most bits to flip.
        exploration: The chance of a uniform count, in place of that with the greatest velocity.
        forgetting: The share of its weight that each earlier offspring loses at each step.
            Default: 20/n^2, and at most 1/2.

    >>> run(LeadingOnes(50), EpsilonGreedyRLS(), seed=1).solved
    True
    """

    max_flips: Quantity = parameter(check.bit_count, "the most bits to flip (default: 5)", 5)
    _: KW_ONLY
    exploration: Quantity = parameter(_share, "the chance of a uniform count (default: 0.1)", 0.1)
    forgetting: Quantity | None = parameter(
        _share,
        "the share of weight that the past loses at each step (default: 20/n^2, at most 1/2)",
        None,
        at=lambda n: min(20 / n**2, 0.5),
    )

    def _compile(self, n: int, scale: Scale = (1, 0)) -> _core.Algorithm:
        most, exploration, forgetting = self._settled(n).values()
        most = at_most_n("max_flips", most, n)
        return _core.epsilon_greedy_rls(most, exploration, forgetting, scale[1])

    _compile_for = _compile
