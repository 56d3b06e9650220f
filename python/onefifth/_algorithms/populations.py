"""The parameters of the algorithms with several offspring a generation."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .. import _core
from .._base import check
from .base import Algorithm, fixed_rate, parameter


@dataclass(frozen=True, repr=False)
class OnePlusLambdaEA(Algorithm, command="one-plus-lambda"):
    """The best of λ offspring replaces the parent if it is at least as good.

    λ starts at 1. It halves after a strict improvement, and otherwise doubles.

    Args:
        rate: The fixed mutation rate. Default: 1/n.
        max_offspring: The largest λ. Default: no limit.
    """

    rate: float | None = fixed_rate()
    _: KW_ONLY
    max_offspring: int | None = parameter(check.count, "the largest lambda (default: none)", None)
    _is_one_plus_one = False

    def _compile(self, n: int) -> _core.Algorithm:
        rate, most = self._settled(n).values()
        return _core.one_plus_lambda_ea(rate, most or check.MAX_BUDGET)


@dataclass(frozen=True, repr=False, kw_only=True)
class OnePlusLambdaLambdaGA(Algorithm, command="one-plus-lambda-lambda"):
    """The self-adjusting (1+(λ,λ)) GA: λ mutants at rate λ/n, then λ children of the best one.

    λ starts at 1. It is divided by F after a strict improvement, else multiplied by F^(1/s).

    Args:
        update_strength: F, at least 1.
        success_ratio: s; 4 is the one-fifth rule.
        max_offspring: The largest λ, which is never above n. Default: n.
    """

    update_strength: float = parameter(check.at_least_one, "F (default: 1.5)", 1.5)
    success_ratio: float = parameter(check.positive, "s (default: 4)", 4)
    max_offspring: float | None = parameter(
        check.at_least_one, "the largest lambda (default: n)", None
    )
    _is_one_plus_one = False

    def _settled(self, n: int) -> dict[str, Any]:
        values = super()._settled(n)
        return {**values, "max_offspring": min(values["max_offspring"] or n, n)}

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.one_plus_lambda_lambda_ga(n, *self._settled(n).values())
