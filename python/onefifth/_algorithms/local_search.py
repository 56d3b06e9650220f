"""Algorithms that flip an exact number of distinct bits."""

from dataclasses import dataclass

from .. import _core
from .._base import check
from .base import Algorithm, parameter


@dataclass(frozen=True, repr=False)
class RLS(Algorithm, command="rls"):
    """Randomised local search: flips exactly `flips` distinct bits.

    With more than one flip it may never reach the optimum, so give it a budget.
    """

    flips: int = parameter(check.bit_count, "how many bits to flip (default: 1)", 1)

    def _flips(self, n: int) -> int:
        flips: int = self._settled(n)["flips"]
        if flips > n:
            raise ValueError(check.refusal("flips", f"at most n = {n:,}", flips))
        return flips

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.rls(n, self._flips(n))


@dataclass(frozen=True, repr=False)
class OptimalRLS(Algorithm, command="optimal-rls"):
    """Flips floor(n / (level + 1)) distinct bits, the best count on LeadingOnes."""

    _needs_level = True

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.optimal_rls(n)
