"""How a problem or an algorithm gets to another process, for `run` and `sweep` alike.

It goes as a copy, made by cloudpickle where that is installed. It goes by name, as `pool.submit`
sends it, if it cannot be copied or if the pool has an initializer.
"""

import hashlib
import io
import os
import pickle
import sys
import threading
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

from ..._base.check import show
from ..._base.fingerprint import fingerprint
from ..._base.types import Ints, Number
from ..._problems.function import same_value
from .checks import Check, differs, one_call
from .pool import DELIVERED, Pool

_SMALL_BYTES = 4096
_KEPT = 8
_originals: dict[tuple[int, str], Any] = {}  # by process, since a fork inherits them
_opened: dict[str, tuple[Any, str | None]] = {}
_opening = threading.Lock()


class SendAgainError(Exception):
    """Holds a pickle's token, and what a worker lacks: the "pickle", or the "code" it names."""


def portable(error: Exception) -> Exception:
    """An exception that cannot be unpickled would break the whole pool."""
    kind = type(error)
    with suppress(Exception):  # a script's class came here as a copy, which has no name to go by
        error.__class__ = getattr(sys.modules[kind.__module__], kind.__qualname__)
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{kind.__name__}: {error}")
    return error


def _by_name(thing: object) -> tuple[bytes, str]:
    """Its plain pickle, and a hash of the code of the functions and classes which that names."""
    named: list[Any] = []

    class Pickler(pickle.Pickler):
        def reducer_override(self, value: object) -> Any:
            if isinstance(value, type | FunctionType):
                named.extend([value, *vars(value).values()])
            return NotImplemented

    Pickler(file := io.BytesIO()).dump(thing)
    codes = {fingerprint(each.__code__) for each in named if isinstance(each, FunctionType)}
    return file.getvalue(), fingerprint(sorted(codes))


def _copy(thing: object) -> bytes:
    with suppress(Exception):  # cloudpickle is missing, or a global such as a lock has no copy
        return bytes(import_module("cloudpickle").dumps(thing))
    try:
        return pickle.dumps(thing)
    except Exception as error:
        raise ValueError(f"{thing!r} cannot be sent to another process: {error}") from error


@dataclass(frozen=True)
class Sent:
    """A pickle, or where to find it. Each process opens and checks it once."""

    token: str
    content: bytes | None
    check: Check | None
    code: str | None  # what a worker must have, to take it by name
    path: str | None = None

    def open(self) -> tuple[Any, str | None]:
        """The thing, and how it differs from the caller's."""
        if (os.getpid(), self.token) in _originals:  # a copy would overwrite the caller's classes
            return _originals[os.getpid(), self.token], None
        with one_call() if self.check else _opening:
            _opened[self.token] = opened = _opened.pop(self.token, None) or self._load()
            for token in list(_opened)[:-_KEPT]:
                _opened.pop(token, None)
        return opened

    def _load(self) -> tuple[Any, str | None]:
        content = self.content or DELIVERED.get(self.token)
        with suppress(OSError):
            content = content or (Path(self.path).read_bytes() if self.path else None)
        if not content or _token(content) != self.token:  # elsewhere, a path may be anybody's
            raise SendAgainError(self.token, "pickle")
        thing = None
        with suppress(*[AttributeError, ImportError] if self.code else []):
            thing = pickle.loads(content)
        if self.code and _by_name(thing)[1] != self.code:
            raise SendAgainError(self.token, "code")
        how = self.check.difference(thing) if self.check else None
        if how and self.check and self.check.answers and not self.code:
            raise differs(thing, how)  # before a run that may never reach its target
        return thing, how


def _token(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Sender:
    """The caller's side. A small pickle goes with each task, and a large one ahead of them."""

    def __init__(self, thing: Any, pool: Pool, check: Check | None) -> None:
        self._thing, self._pool, self.check = thing, pool, check
        self._enclose = self._warned = False
        named = None
        with suppress(Exception):
            named = _by_name(thing) if pool.has_initializer and check else None
        self._pack(*named or (_copy(thing), None))

    def _pack(self, content: bytes, code: str | None) -> None:
        if self._pool.has_initializer and self.check and not code:
            warnings.warn(
                f"{self._thing!r} goes to the workers as a copy, without what their initializer "
                "loaded into your script's globals: define it with `def` before the pool starts",
                stacklevel=2,
            )
        content += os.urandom(8)  # pickle ignores this, and workers open and check it afresh
        token = _token(content)
        self._whole = self._short = Sent(token, content, self.check, code)
        _originals[os.getpid(), token] = self._thing
        self._pool.cleanup.callback(_originals.pop, (os.getpid(), token))
        if len(content) > _SMALL_BYTES:
            with suppress(OSError):
                path = self._pool.deliver(token, content)
                self._short = replace(self._whole, content=None, path=path)

    def sent(self) -> Sent:
        enclose, self._enclose = self._enclose, False
        return self._whole if enclose else self._short

    def mend(self, error: SendAgainError) -> None:
        """Sees to it that the next task has what a worker lacked."""
        self._enclose |= error.args == (self._whole.token, "pickle")
        if error.args == (self._whole.token, "code"):
            self._pack(_copy(self._thing), None)

    def confirm(self, x: Ints, value: Number) -> None:
        """Evaluates a worker's string here too. A noisy function cannot differ."""
        try:
            with one_call():
                own = self._thing(x)
                if same_value(own, value) or not same_value(own, self._thing(x)):
                    return
        except Exception:
            if self.check and self.check.answers and not self._whole.code:
                raise
            return  # it may work on the workers alone
        self.report(f"one string has the value {show(value)} there and {show(own)} here")

    def report(self, how: str | None) -> None:
        """A difference is an error, unless the pool's initializer may be its cause."""
        if how and not self._whole.code:
            raise differs(self._thing, how)
        if how and not self._warned:
            self._warned = True
            warnings.warn(
                f"the workers' {self._thing!r} differs from this process's ({how}). Theirs counts, "
                "assuming that the pool's initializer is the cause: call it here too",
                stacklevel=2,
            )
