"""The parameters of the algorithms with several offspring a generation."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .. import _core
from .._base import check
from .._base.types import Quantity
from .base import Algorithm, fixed_rate, parameter


@dataclass(frozen=True, repr=False)
class OnePlusLambdaEA(Algorithm, command="one-plus-lambda"):
    """The best of λ offspring replaces the parent if it is at least as good.

    λ starts at 1. It halves after a strict improvement, and otherwise doubles.

    Args:
        rate: The fixed mutation rate. Default: 1/n.
        max_offspring: The largest λ. Default: no limit.
    """

    rate: Quantity | None = fixed_rate()
    _: KW_ONLY
    max_offspring: Quantity | None = parameter(
        check.count, "the largest lambda (default: none)", None
    )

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

    update_strength: Quantity = parameter(check.at_least_one, "F (default: 1.5)", 1.5)
    success_ratio: Quantity = parameter(check.positive, "s (default: 4)", 4)
    max_offspring: Quantity | None = parameter(
        check.at_least_one, "the largest lambda (default: n)", None
    )

    def _settled(self, n: int) -> dict[str, Any]:
        values = super()._settled(n)
        return {**values, "max_offspring": min(values["max_offspring"] or n, n)}

    def _compile(self, n: int) -> _core.Algorithm:
        return _core.one_plus_lambda_lambda_ga(n, *self._settled(n).values())


@dataclass(frozen=True, repr=False)
class OneCommaLambdaEA(Algorithm, command="one-comma-lambda"):
    """The self-adjusting (1,λ) EA: the best of λ offspring becomes the parent, even if it is worse.

    λ starts at 1. It is divided by F after a strict improvement, else multiplied by F^(1/s).

    Args:
        rate: The fixed mutation rate. Default: 1/n.
        update_strength: F, at least 1.
        success_ratio: s. On OneMax it is efficient below 1, and not from 18 up.
        max_offspring: The largest λ. Default: no limit.
    """

    rate: Quantity | None = fixed_rate()
    _: KW_ONLY
    update_strength: Quantity = parameter(check.at_least_one, "F (default: 1.5)", 1.5)
    success_ratio: Quantity = parameter(check.positive, "s (default: 1)", 1)
    max_offspring: Quantity | None = parameter(
        check.at_least_one, "the largest lambda (default: none)", None
    )

    def _compile(self, n: int) -> _core.Algorithm:
        rate, strength, ratio, most = self._settled(n).values()
        return _core.one_comma_lambda_ea(rate, strength, ratio, most or check.MAX_BUDGET)


@dataclass(frozen=True, repr=False)
class TwoRateEA(Algorithm, command="two-rate"):
    """A (1+λ) EA that makes half of its `offspring` at rate r/(2n), and the rest at 2r/n.

    r is then halved or doubled, as the winner's was in three cases of four. It needs n >= 8.
    """

    offspring: Quantity = parameter(check.count, "lambda (default: 10)", 10)

    def _compile(self, n: int) -> _core.Algorithm:
        if n < 8:
            raise ValueError(check.refusal("n", "at least 8 for TwoRateEA", n))
        return _core.two_rate_ea(n, self._settled(n)["offspring"])
