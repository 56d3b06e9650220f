"""What Numba compiles without a word, though it then means something else than in Python."""

import operator
import random
from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import types

RANDOM = "it uses a random module, whose seeds Numba ignores: use step.uniform"
POWER = "it raises an integer to a power, which Numba can get wrong: write 2.0 ** k for 2 ** k"

_POWERS = (operator.pow, operator.ipow, operator.lshift, operator.ilshift, pow)
_SMALL_EXPONENTS = range(4)


def pitfalls(compiled: Any) -> Iterator[str]:
    """Reads the types that Numba gave to a compiled function, and to those that it calls."""
    for overload in compiled.overloads.values():
        typed = overload.type_annotation
        if not hasattr(typed, "typemap"):  # it came from Numba's cache on disk
            continue
        for kind in typed.typemap.values():
            if isinstance(kind, types.Dispatcher):
                yield from pitfalls(kind.dispatcher)
            elif isinstance(kind, types.Function) and _is_random(kind.typing_key):
                yield RANDOM
        for operation, signature in typed.calltypes.items():
            exponent = _exponent(operation, typed.typemap)
            is_small = getattr(exponent, "literal_value", None) in _SMALL_EXPONENTS
            if exponent and isinstance(signature.return_type, types.Integer) and not is_small:
                yield POWER


def _is_random(function: Any) -> bool:
    is_method = isinstance(getattr(function, "__self__", 0), random.Random | np.random.RandomState)
    return is_method or str(getattr(function, "__module__", "")).startswith("numpy.random")


def _exponent(operation: Any, kinds: dict[str, Any]) -> Any:
    """Its type, or None if the operation is no power."""
    match getattr(operation, "op", None):
        case "binop" | "inplace_binop" if operation.fn in _POWERS:
            return kinds[operation.rhs.name]
        case "call" if getattr(kinds[operation.func.name], "typing_key", None) in _POWERS:
            return kinds[operation.args[1].name]
    return None
