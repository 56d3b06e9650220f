"""Compiled functions: a Numba `cfunc` or a ctypes function."""

import ctypes
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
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


_listeners: dict[int, list[BaseException]] = {}
_listening = threading.Lock()
_other_hook = sys.unraisablehook


def _hook(report: Any) -> None:
    if any(word in f"{report.err_msg} {report.object}" for word in ("ctypes callback", "numba")):
        for errors in list(_listeners.values()):
            errors[:] = errors or [report.exc_value]
    else:
        _other_hook(report)


@contextmanager
def swallowed_errors() -> Iterator[list[BaseException]]:
    """Numba and ctypes only report a callback's exception, and return a value of no meaning."""
    global _other_hook
    errors: list[BaseException] = []
    with _listening:
        if sys.unraisablehook is not _hook:
            _other_hook, sys.unraisablehook = sys.unraisablehook, _hook
        _listeners[id(errors)] = errors
    try:
        yield errors
    finally:
        with _listening:
            del _listeners[id(errors)]
            if not _listeners and sys.unraisablehook is _hook:
                sys.unraisablehook = _other_hook
