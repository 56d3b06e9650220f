"""Exceptions in users' compiled code."""

import itertools
import sys
import threading
from typing import Any

from .. import _core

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


class foreign_errors:
    """Raises a callback's exception, which Numba and ctypes would only report.

    Not a `contextmanager`, which writes to exceptions that may be frozen.
    """

    def __enter__(self) -> None:
        global _listeners, _other_hook
        with _listening:
            _listeners += 1
            if sys.unraisablehook is not _hook:
                _other_hook, sys.unraisablehook = sys.unraisablehook, _hook

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        global _listeners
        with _listening:
            real = _errors.pop(int(str(error))) if kind is _core.ForeignError else None
            _listeners -= 1
            if not _listeners:
                _errors.clear()
                if sys.unraisablehook is _hook:
                    sys.unraisablehook = _other_hook
        if real is not None:
            raise real from None
