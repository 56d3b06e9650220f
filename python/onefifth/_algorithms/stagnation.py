"""A rate that rises at a local optimum."""

from dataclasses import dataclass

from .. import _core
from .._base import check
from .._base.types import Quantity
from .base import Algorithm, parameter


@dataclass(frozen=True, repr=False, kw_only=True)
class StagnationDetectionEA(Algorithm, command="stagnation-detection"):
    """The (1+1) EA with rate r/n, where r rises by 1 after 2 (e n / r)^r ln(n R) failures.

    A strict improvement sets r back to 1, and only then is an equal offspring accepted.

    Args:
        confidence: R, at least 1. Default: n.
    """

    confidence: Quantity | None = parameter(check.at_least_one, "R (default: n)", None, at=float)

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.stagnation_detection_ea(n, self._settled(n)["confidence"])
