"""The work that goes to a worker, and how a worker in another process gets at the problem."""

import hashlib
import pickle
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .. import _core
from .._engines import Watch, execute
from .._fingerprint import fingerprint
from .._plan import Plan
from .._problems.base import Problem
from .._results import Batch
from .._version import VERSION

# Pickled problems that came ahead of their chunks, by token.
DELIVERED: dict[str, bytes] = {}
_KEPT_PROBLEMS = 4
_opened: dict[tuple[str, str | None], Problem] = {}
_opening = threading.Lock()


class NotDeliveredError(Exception):
    """This worker cannot reach the problem, so it has to come with the chunk."""


def token_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Parcel:
    """A pickled problem, or where to find it. Each process opens and compiles it once."""

    token: str
    content: bytes | None = None
    path: str | None = None
    expected: str | None = None  # a function's fingerprint, since a pickle may only name it

    def open(self) -> Problem:
        with _opening:
            name = self.token, self.expected
            _opened[name] = problem = _opened.pop(name, None) or self._unpickle()
            if len(_opened) > _KEPT_PROBLEMS:
                del _opened[next(iter(_opened))]
            return problem

    def _unpickle(self) -> Problem:
        problem: Problem = pickle.loads(self._fetch())
        if self.expected and self.expected != fingerprint(problem._content()):
            raise ValueError(
                f"a worker has other code or data for {problem!r} than this process: restart the "
                "workers, or give the Function a `key` if the difference does not matter"
            )
        return problem

    def _fetch(self) -> bytes:
        if content := self.content or DELIVERED.get(self.token):
            return content
        with suppress(OSError):
            # On another machine, that path could be anybody's file.
            if self.path and token_of(found := Path(self.path).read_bytes()) == self.token:
                return found
        raise NotDeliveredError


class Done(NamedTuple):
    batch: Batch
    seconds: float
    version: str


@dataclass(frozen=True)
class Chunk:
    problem: Problem | Parcel
    settings: dict[str, Any]  # the other fields of the plan
    seed: int
    runs: range
    threads: int


def compute(chunk: Chunk, watch: Watch = lambda runs, evaluations: None) -> Done:
    problem = chunk.problem.open() if isinstance(chunk.problem, Parcel) else chunk.problem
    seeds = _core.RunSeeds(chunk.seed, len(chunk.runs), chunk.runs.start)
    start = time.perf_counter()
    batch = execute(Plan(problem, **chunk.settings), seeds, chunk.threads, watch)
    return Done(batch, time.perf_counter() - start, VERSION)


def compute_elsewhere(chunk: Chunk) -> Done:
    """An exception that cannot be unpickled would break the whole pool."""
    try:
        return compute(chunk)
    except Exception as error:
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:
            raise RuntimeError(f"{type(error).__name__}: {error}") from error
        raise
