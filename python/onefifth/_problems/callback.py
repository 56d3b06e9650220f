"""Compiled functions: a Numba `cfunc` or a ctypes function."""

import ctypes
import itertools
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import _core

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


_listeners = 0
_listening = threading.Lock()
_other_hook = sys.unraisablehook
_tickets = itertools.count(1)
_errors: dict[int, BaseException] = {}


def _hook(report: Any) -> None:
    """It is called on the thread whose callback failed, so no other run is touched."""
    ticket = next(_tickets)
    ours = any(word in f"{report.err_msg} {report.object}" for word in ("ctypes callback", "numba"))
    if ours and _core.fail_foreign_call(ticket):
        _errors[ticket] = report.exc_value
    else:
        _other_hook(report)


@contextmanager
def foreign_errors() -> Iterator[None]:
    """Raises a callback's exception, which Numba and ctypes would only report."""
    global _listeners, _other_hook
    with _listening:
        _listeners += 1
        if sys.unraisablehook is not _hook:
            _other_hook, sys.unraisablehook = sys.unraisablehook, _hook
    try:
        yield
    except _core.ForeignError as ticket:
        raise _errors.pop(int(str(ticket))) from None
    finally:
        with _listening:
            _listeners -= 1
            if not _listeners:
                _errors.clear()
                if sys.unraisablehook is _hook:
                    sys.unraisablehook = _other_hook
