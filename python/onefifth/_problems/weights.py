"""Weights that never round. Every float is a whole number over a power of two, so the core gets
all weights times one such power, as integers that are wide enough for any sum of them.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._base import check
from .._base.types import Floats, Number, Values
from .base import Problem, float_at_least, frozen, to_values

_WORDS = (1, 3, 34)  # the widths in cpp/bindings/weights.hpp; the last holds any doubles
_MAX_SUM = 1e300
_EXACT_IN_A_FLOAT = 2**53


def exact_array(name: str, value: Any, allowed: str) -> Values:
    """An array of int64, float64 or Python numbers, whichever rounds no integer."""
    check.require_unmasked(name, value)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(check.refusal(name, allowed, value)) from None
    kind = array.dtype.kind
    if kind not in "biufO" or (kind == "O" and not array.ndim):
        raise TypeError(check.refusal(name, allowed, value))
    if kind in "uf" and (np.abs(array) >= np.float64(_EXACT_IN_A_FLOAT)).any():
        array, kind = np.array(value, dtype=object), "O"
    if kind != "O":
        return array.astype(np.float64 if kind == "f" and array.size else np.int64)
    numbers = [item.item() if isinstance(item, np.generic) else item for item in array.flat]
    plain = np.reshape([isinstance(number, int | float) for number in numbers], array.shape)
    check.each(name, array, "an integer or a float", plain)
    return to_values(numbers).reshape(array.shape)


def check_weights(name: str, weights: Values) -> Values:
    with np.errstate(invalid="ignore"):
        small = np.asarray((weights > -_MAX_SUM) & (weights < _MAX_SUM), dtype=bool)
    check.each(name, weights, "a finite number between -1e300 and 1e300", small)
    return weights


class CoreWeights(NamedTuple):
    """Read by cpp/bindings/weights.hpp: floats to scale by 2^exponent, or integers that are."""

    values: Floats | list[int]
    exponent: int
    words: int


def _fraction_bits(reals: Floats) -> int:
    """The most binary places that any of them has."""
    mantissas, exponents = np.frexp(reals[reals != 0])
    whole = np.ldexp(mantissas, 53).astype(np.int64)
    lowest_bits = np.frexp(whole & -whole)[1] - 1
    return int((53 - exponents - lowest_bits).max(initial=0))


class Weighted(Problem):
    """A problem whose fitness is a sum of weights, of at most `reach` times all of them."""

    _exact_optimum: Any = None  # as the core has it

    def __init__(self, n: int, maximize: bool, weights: Values, reach: int = 1) -> None:
        super().__init__(n, maximize, None)
        self._weights: Values = frozen(weights)
        self._is_real = weights.dtype.kind == "f" or (
            weights.dtype == object and any(isinstance(weight, float) for weight in weights)
        )
        reals = weights.astype(np.float64)
        with np.errstate(over="ignore"):
            self._bound = 2 * reach * (float(np.abs(reals).sum()) + 1)
        if not self._bound < 2 * _MAX_SUM:
            raise ValueError("the weights are too large: a fitness could pass 1e300")
        self._exponent = _fraction_bits(reals) if self._is_real else 0

    def _scale(self) -> tuple[int, int]:
        return super()._scale()[0], self._exponent

    def _core_weights(self) -> CoreWeights:
        bits = math.log2(self._bound) + self._exponent + 4  # the core's partial sums need room
        words = next(words for words in _WORDS if bits < 64 * words)
        if self._weights.dtype != object:
            reals = self._weights.astype(np.float64)
            if self._is_real or np.abs(reals).max(initial=0) < _EXACT_IN_A_FLOAT:
                return CoreWeights(reals, self._exponent, words)
        ratios = (weight.as_integer_ratio() for weight in self._weights.tolist())
        return CoreWeights([(top << self._exponent) // low for top, low in ratios], 0, words)

    def _core_target(self, target: Number | None) -> Number | None:
        """The least exact sum that is reported as a fitness at least as good as the target."""
        if target is None:
            optimum: int | None = self._exact_optimum
            return optimum
        target = min(max(target if self.maximize else -target, -self._bound), self._bound)
        if not self._is_real:
            return math.ceil(target)
        least, one = float_at_least(target), 1 << self._exponent
        halfway = (Fraction(math.nextafter(least, -math.inf)) + Fraction(least)) / 2
        below = math.floor(halfway * one)
        return below if below / one >= least else below + 1

    def _user_values(self, values: Sequence[Number] | Values) -> Values:
        sign = 1 if self.maximize else -1
        if isinstance(values, np.ndarray):
            return np.ldexp(sign * values, -self._exponent) if self._is_real else sign * values
        if self._is_real:
            return np.array([sign * value / (1 << self._exponent) for value in values])
        return to_values([sign * value for value in values])
