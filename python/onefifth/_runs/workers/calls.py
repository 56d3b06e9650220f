"""A function's calls on an executor."""

import os
import pickle
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from ..._base.fingerprint import close_fingerprint
from ..._base.types import Ints, Number
from ..._problems.function import Function, same_value
from .parcel import NotDeliveredError, Parcel, pickled, portable, require_values, token_of
from .pool import Pool


class Answer(NamedTuple):
    value: Number
    mark: str | None  # the hash of the worker's function, unless that is the caller's own


def _mark(function: Any) -> str:
    try:
        return close_fingerprint(function._content())
    except Exception:
        return os.urandom(8).hex()


@lru_cache(maxsize=1)
def _first_mark(parcel: Parcel) -> str:
    return _mark(parcel.problem())


def _call_elsewhere(parcel: Parcel, x: Ints) -> Answer:
    try:
        mark = _first_mark(parcel)
        return Answer(parcel.problem()(x), mark)
    except Exception as error:
        raise portable(error) from error.__cause__


@dataclass
class _Call:
    """An executor that never pickles it calls the caller's own function."""

    function: Function
    x: Ints
    parcel: Callable[[], Parcel]

    def __call__(self) -> Answer:
        return Answer(self.function(self.x), None)

    def __reduce__(self) -> Any:
        return partial, (_call_elsewhere, self.parcel(), self.x)


class Calls:
    def __init__(self, function: Function, pool: Pool) -> None:
        self._function, self._pool = function, pool
        self._own_mark: str | None = None
        self._enclose = False
        if pool.is_processes:
            self._parcel()  # a refusal is clearer here than from inside the pool

    @cached_property
    def _parcels(self) -> tuple[Parcel, Parcel]:
        content = pickled(self._function)
        self._own_mark = _mark(pickle.loads(content))
        whole = Parcel(token_of(content), content, occasion=os.urandom(8).hex())
        return whole, self._pool.sent_ahead(whole)

    def _parcel(self) -> Parcel:
        return self._parcels[0 if self._enclose else 1]

    def submit(self, x: Ints) -> Future[Answer]:
        return self._pool.executor.submit(_Call(self._function, x, self._parcel))

    def must_repeat(self, done: Future[Answer]) -> bool:
        """If the worker could not reach the function, it goes with each call from now on."""
        lost = isinstance(done.exception(), NotDeliveredError)
        self._enclose |= lost
        return lost

    def confirm(self, x: Ints, answer: Answer) -> None:
        """Where the hashes differ, the value decides. A noisy or failing function has none."""
        if answer.mark in (None, self._own_mark):
            return
        repeatable = False
        with suppress(Exception):
            own = self._function(x)
            repeatable = not same_value(own, answer.value) and same_value(own, self._function(x))
        if repeatable:
            require_values(self._function, [(x, answer.value)])
