from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .. import _check, _core
from .._types import Ints, Number, Values
from .base import Problem, to_values


def returned_number(value: object) -> Number:
    return _check.number("the function's value", value)


class Function(Problem):
    """Any function of n bits.

    `f(x)` gets an `int64` array of zeros and ones, which it may keep or change, and returns a
    real number. Integers and fractions are compared exactly. It is called on the caller's thread,
    one call at a time.

    >>> Function(lambda x: x[0] - x[1], n=2)([0, 1])
    -1
    """

    def __init__(self, f: Callable[[Ints], Any], n: int, *, maximize: bool = True) -> None:
        if not callable(f):
            raise TypeError(_check.refusal("f", "a function of a bit string", f))
        super().__init__(n, maximize, None)
        self._f = f

    def _arguments(self) -> dict[str, Any]:
        return {"f": self._f, "n": self.n, "maximize": self.maximize}

    def __call__(self, x: ArrayLike) -> Number:
        return returned_number(self._f(_check.bits("x", x, self.n)))

    def _compile(self) -> _core.Problem:
        raise TypeError("a Python function runs on a stepper")

    def _core_target(self, target: Number | None) -> Number | None:
        target = self.optimum if target is None else target
        return target if target is None or self.maximize else -target

    def _user_values(self, values: Sequence[Number] | Values) -> Values:
        return to_values(values if self.maximize else [-value for value in values])

    def __repr__(self) -> str:
        name = getattr(self._f, "__name__", type(self._f).__name__)
        return f"Function({name}, n={self.n}{'' if self.maximize else ', maximize=False'})"
