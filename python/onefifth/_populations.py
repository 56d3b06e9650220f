"""The parameters of the algorithms with several offspring a generation."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from . import _check, _core
from ._algorithms import Algorithm


@dataclass(frozen=True, repr=False)
class OnePlusLambdaEA(Algorithm):
    """The best of λ offspring replaces the parent if it is at least as good.

    λ starts at 1. It halves after a strict improvement, and otherwise doubles.

    Args:
        rate: The fixed mutation rate. Default: 1/n.
        max_offspring: The largest λ. Default: no limit.
    """

    rate: float | None = None
    _: KW_ONLY
    max_offspring: int | None = None
    _is_one_plus_one = False

    def __post_init__(self) -> None:
        self._optional(_check.rate, "rate")
        self._optional(
            lambda name, value: _check.integer(name, value, 1, _check.MAX_BUDGET), "max_offspring"
        )

    def _settled(self, n: int) -> dict[str, Any]:
        return {**self._arguments(), "rate": self.rate or 1 / n}

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.one_plus_lambda_ea(self.rate or 1 / n, self.max_offspring or _check.MAX_BUDGET)


@dataclass(frozen=True, repr=False, kw_only=True)
class OnePlusLambdaLambdaGA(Algorithm):
    """The self-adjusting (1+(λ,λ)) GA: λ mutants at rate λ/n, then λ children of the best one.

    λ starts at 1. It is divided by F after a strict improvement, else multiplied by F^(1/s).

    Args:
        update_strength: F, at least 1.
        success_ratio: s; 4 is the one-fifth rule.
        max_offspring: The largest λ, which is never above n. Default: n.
    """

    update_strength: float = 1.5
    success_ratio: float = 4
    max_offspring: float | None = None
    _is_one_plus_one = False

    def __post_init__(self) -> None:
        self._require(_check.at_least_one, "update_strength")
        self._require(_check.positive, "success_ratio")
        self._optional(_check.at_least_one, "max_offspring")

    def _settled(self, n: int) -> dict[str, Any]:
        return {**self._arguments(), "max_offspring": min(self.max_offspring or n, n)}

    def _compile(self, n: int) -> _core.Algorithm:
        most = self._settled(n)["max_offspring"]
        return _core.one_plus_lambda_lambda_ga(n, self.update_strength, self.success_ratio, most)
