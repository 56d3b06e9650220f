"""Compiled functions: a Numba `cfunc` or a ctypes function."""

import ctypes
from typing import Any

SIGNATURE = "double f(const int64_t *x, int64_t n)"
_ARGUMENTS = (ctypes.POINTER(ctypes.c_int64), ctypes.c_int64)
_CTYPES_FUNCTION: Any = ctypes.CFUNCTYPE(None).__base__
_NEEDS_THE_GIL = 4  # FUNCFLAG_PYTHONAPI


def callback_address(f: Any) -> int | None:
    """None for a Python function."""
    if type(f).__name__ == "CFunc" and type(f).__module__.startswith("numba"):
        f = f.ctypes
    if not isinstance(f, _CTYPES_FUNCTION):
        return None
    if f.restype is not ctypes.c_double or tuple(f.argtypes or ()) != _ARGUMENTS:
        raise TypeError(
            f"a compiled f must be `{SIGNATURE}`. With Numba: "
            '@cfunc("float64(CPointer(int64), int64)"). With ctypes: f.restype = c_double and '
            f"f.argtypes = [POINTER(c_int64), c_int64]. Got {f.restype} of {f.argtypes}"
        )
    if f._flags_ & _NEEDS_THE_GIL:
        raise TypeError("a compiled f runs without the GIL: load it with CDLL, not PyDLL")
    address = ctypes.cast(f, ctypes.c_void_p).value
    if not address:
        raise ValueError("f is a null pointer")
    return address
