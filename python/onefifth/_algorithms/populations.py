"""The published rules for λ, and the two-rate EA."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .. import _core
from .._base import check
from .._base.types import Quantity
from .base import Algorithm, finishing, fixed_rate, parameter, resampling
from .generations import freeing_copies, mutant_competing, preferring_new


def _rate(instead: str) -> Any:
    """A first argument above 1 was meant as λ."""

    def checked(name: str, value: Any) -> float:
        try:
            return check.rate(name, value)
        except ValueError as error:
            if not value > 1:
                raise
            raise ValueError(f"{error}. For a fixed number of offspring, use {instead}") from None

    return fixed_rate(checked)


def _success_rule(values: dict[str, Any], n: int = 0) -> _core.GenerationRule:
    most = values["max_offspring"] or check.MAX_BUDGET
    return _core.success_ratio(values["update_strength"], values["success_ratio"], most, n)


@dataclass(frozen=True, repr=False)
class OnePlusLambdaEA(Algorithm, command="one-plus-lambda"):
    """The best of λ offspring replaces the parent if it is at least as good.

    λ starts at 1. It halves after a strict improvement, and otherwise doubles.

    Args:
        rate: The fixed mutation rate. Default: 1/n.
        max_offspring: The largest λ. Default: no limit.
        resample, finish_generation: As in `LambdaEA`.
    """

    rate: Quantity | None = _rate("LambdaEA(offspring)")
    _: KW_ONLY
    max_offspring: Quantity | None = parameter(
        check.count, "the largest lambda (default: none)", None
    )
    resample: bool = resampling()
    finish_generation: bool = finishing()

    def _compile(self, n: int) -> _core.Algorithm:
        values = self._settled(n)
        rule = _core.doubling(values["max_offspring"] or check.MAX_BUDGET)
        return _core.lambda_ea((1, values["rate"], 1, 1), rule, values)


@dataclass(frozen=True, repr=False, kw_only=True)
class OnePlusLambdaLambdaGA(Algorithm, command="one-plus-lambda-lambda"):
    """The self-adjusting (1+(λ,λ)) GA: λ mutants at rate λ/n, then λ children of the best one.

    λ starts at 1. It is divided by F after a strict improvement, else multiplied by F^(1/s).

    Args:
        update_strength: F, at least 1.
        success_ratio: s; 4 is the one-fifth rule.
        max_offspring: The largest λ, which is never above n. Default: n.
        resample, mutant_competes, free_copies, prefer_new, finish_generation: As in `LambdaGA`.
            `prefer_new=True` gives the published GA.
    """

    update_strength: Quantity = parameter(check.at_least_one, "F (default: 1.5)", 1.5)
    success_ratio: Quantity = parameter(check.positive, "s (default: 4)", 4)
    max_offspring: Quantity | None = parameter(
        check.at_least_one, "the largest lambda (default: n)", None
    )
    resample: bool = resampling()
    mutant_competes: bool = mutant_competing()
    free_copies: bool = freeing_copies()
    prefer_new: bool = preferring_new()
    finish_generation: bool = finishing()

    def _settled(self, n: int) -> dict[str, Any]:
        values = super()._settled(n)
        return {**values, "max_offspring": min(values["max_offspring"] or n, n)}

    def _compile(self, n: int) -> _core.Algorithm:
        values = self._settled(n)
        return _core.lambda_ga((1, 1 / n, 1, 1), _success_rule(values, n), values)


@dataclass(frozen=True, repr=False)
class OneCommaLambdaEA(Algorithm, command="one-comma-lambda"):
    """The self-adjusting (1,λ) EA: the best of λ offspring becomes the parent, even if it is worse.

    λ starts at 1. It is divided by F after a strict improvement, else multiplied by F^(1/s).

    Args:
        rate: The fixed mutation rate. Default: 1/n.
        update_strength: F, at least 1.
        success_ratio: s. On OneMax it is efficient below 1, and not from 18 up.
        max_offspring: The largest λ. Default: no limit.
        resample, finish_generation: As in `LambdaEA`.
    """

    rate: Quantity | None = _rate("LambdaEA(offspring, comma=True)")
    _: KW_ONLY
    update_strength: Quantity = parameter(check.at_least_one, "F (default: 1.5)", 1.5)
    success_ratio: Quantity = parameter(check.positive, "s (default: 1)", 1)
    max_offspring: Quantity | None = parameter(
        check.at_least_one, "the largest lambda (default: none)", None
    )
    resample: bool = resampling()
    finish_generation: bool = finishing()

    def _compile(self, n: int) -> _core.Algorithm:
        values = {**self._settled(n), "comma": True}
        return _core.lambda_ea((1, values["rate"], 1, 1), _success_rule(values), values)


@dataclass(frozen=True, repr=False)
class TwoRateEA(Algorithm, command="two-rate"):
    """A (1+λ) EA that makes half of its `offspring` at rate r/(2n), and the rest at 2r/n.

    r is then halved or doubled, as the winner's was in three cases of four. It needs n >= 8.
    """

    offspring: Quantity = parameter(check.count, "lambda (default: 10)", 10)
    _: KW_ONLY
    resample: bool = resampling()
    finish_generation: bool = finishing()

    def _compile(self, n: int) -> _core.Algorithm:
        if n < 8:
            raise ValueError(check.refusal("n", "at least 8 for TwoRateEA", n))
        values = self._settled(n)
        return _core.two_rate_ea(n, values["offspring"], values)
