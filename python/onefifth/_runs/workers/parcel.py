"""How a problem gets to another process, and how that process shows that it has the same one."""

import hashlib
import io
import os
import pickle
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ..._algorithms.custom import Custom
from ..._algorithms.record import hash_of
from ..._algorithms.step import agree
from ..._base import check
from ..._base.fingerprint import close_fingerprint
from ..._base.types import Ints, Number
from ..._problems.base import Problem
from ..._problems.function import Function, needs_python, same_value

# Pickled problems that came ahead of their tasks, by token.
DELIVERED: dict[str, bytes] = {}
_KEPT_PROBLEMS = 4
_PROBES = 3
_opened: dict[tuple[str, str], Problem] = {}
_opening = threading.Lock()
_calling = threading.RLock()


class NotDeliveredError(Exception):
    """This worker cannot reach the problem, so it has to come with the task."""


def token_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def pickled(thing: object) -> bytes:
    """cloudpickle, which comes with Dask, also takes lambdas and a notebook's functions."""
    base: Any = import_module("cloudpickle").Pickler if find_spec("cloudpickle") else None

    class Untracked(base or pickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> Any:
            """With its tracking id, a class would overwrite its namesake wherever it is opened."""
            reduced = super().reducer_override(value) if base else NotImplemented
            if reduced is NotImplemented or "_make_skeleton" not in reduced[0].__name__:
                return reduced
            make, (*arguments, _, extra), *rest = reduced
            return make, (*arguments, None, extra), *rest

    file = io.BytesIO()
    try:
        Untracked(file).dump(thing)
    except Exception as error:
        raise ValueError(f"{thing!r} cannot be sent to another process: {error}") from error
    return file.getvalue()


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


def differs(problem: object, how: str) -> ValueError:
    return ValueError(
        f"a worker has other code or data for {problem!r} than this process ({how}): restart the "
        "workers, and see that they read the same files"
    )


def require_values(problem: Problem, values: list[tuple[Ints, Number]]) -> None:
    for x, value in values:
        if not same_value(own := problem(x), value):
            both = " and ".join(map(check.show, (own, value)))
            raise differs(problem, f"they give {both} for one string")


def probe(function: Function) -> list[tuple[Ints, Number]]:
    """Its values on a few strings. One that is noisy or fails here has none to compare."""
    strings = np.random.default_rng(function.n).integers(0, 2, (_PROBES, function.n))
    try:
        values = [(x, function(x)) for x in strings]
        if all(same_value(function(x), value) for x, value in values):
            return values
        why = "it gives one string different values"
    except Exception as error:
        why = f"it raises {error!r} here"
    warnings.warn(f"the workers' {function!r} cannot be checked, since {why}", stacklevel=2)
    return []


@dataclass(frozen=True)
class Parcel:
    """A pickled problem, or where to find it. Each process opens and compiles it once."""

    token: str
    content: bytes | None = None
    path: str | None = None
    # A pickle may only name a function, so each sweep or run has it opened and checked afresh.
    occasion: str = ""
    fingerprints: tuple[str, ...] = ()
    values: tuple[tuple[Ints, Number], ...] = ()

    @classmethod
    def of(cls, problem: Problem, *, storing: bool) -> "Parcel":
        content = pickled(problem)
        if type(problem) is not Function:
            return cls(token_of(content), content)

        def marks() -> list[str]:
            return [close_fingerprint(pickle.loads(content)._content())] if storing else []

        # Probing may change its data, and a worker may be forked before that or after.
        before, values, after = marks(), probe(problem), marks()
        return cls(
            token_of(content), content, None, os.urandom(8).hex(), (*before, *after), (*values,)
        )

    def problem(self) -> Problem:
        with _calling if self.occasion else nullcontext(), _opening:
            name = self.token, self.occasion
            _opened[name] = problem = _opened.pop(name, None) or self._unpickle()
            if len(_opened) > _KEPT_PROBLEMS:
                del _opened[next(iter(_opened))]
        return problem

    @contextmanager
    def opened(self) -> Iterator[Problem]:
        """In a sweep, a Python function gets one call at a time, also on a worker with threads."""
        problem = self.problem()
        with _calling if needs_python(problem) else nullcontext():
            yield problem

    def _unpickle(self) -> Problem:
        problem: Problem = pickle.loads(self._fetch())
        if self.fingerprints and close_fingerprint(problem._content()) not in self.fingerprints:
            raise differs(problem, "if that changes no value, give it a `key`")
        require_values(problem, list(self.values))
        return problem

    def _fetch(self) -> bytes:
        if content := self.content or DELIVERED.get(self.token):
            return content
        with suppress(OSError):
            # On another machine, that path could be anybody's file.
            if self.path and token_of(found := Path(self.path).read_bytes()) == self.token:
                return found
        raise NotDeliveredError


@dataclass(frozen=True)
class RuleParcel:
    """A pickled algorithm with a user's rule, and what that answers in the caller's process."""

    content: bytes
    answers: list[float | None] | None
    fingerprint: str | None

    @classmethod
    def of(cls, algorithm: Custom, n: int, *, storing: bool) -> "RuleParcel":
        content = pickled(algorithm)
        mark = hash_of(pickle.loads(content).rule) if storing and not algorithm.key else None
        if algorithm._is_repeatable(n):
            return cls(content, algorithm._answers(n), mark)
        why = "it gives one step different answers"
        warnings.warn(f"the workers' {algorithm!r} cannot be checked, since {why}", stacklevel=2)
        return cls(content, None, None)

    def opened(self, n: int) -> Custom:
        algorithm: Custom = pickle.loads(self.content)
        if self.fingerprint and hash_of(algorithm.rule) != self.fingerprint:
            raise differs(algorithm, "if that changes no answer, give it a `key`")
        if self.answers and not all(map(agree, self.answers, algorithm._answers(n))):
            raise differs(algorithm, "their rules give different answers")
        return algorithm
