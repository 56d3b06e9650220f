"""The work that goes to a worker, and what comes back."""

import pickle
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .. import _core
from .._runs.engines import Watch, execute
from .._runs.plan import Plan
from .._runs.results import Batch
from .._version import VERSION
from .parcel import NotDeliveredError, RuleParcel


class CellError(Exception):
    """Holds an error of the cell's own. Any other is the executor's, and ends the sweep."""


class Done(NamedTuple):
    batch: Batch
    seconds: float
    version: str


@dataclass(frozen=True)
class Chunk:
    problem: Any  # a Problem, or its Parcel
    settings: dict[str, Any]  # the other fields of the plan
    seed: int
    runs: range
    threads: int


def compute(chunk: Chunk, watch: Watch = lambda runs, evaluations: None) -> Done:
    seeds = _core.RunSeeds(chunk.seed, len(chunk.runs), chunk.runs.start)
    start = time.perf_counter()
    try:
        batch = execute(Plan(chunk.problem, **chunk.settings), seeds, chunk.threads, watch)
    except Exception as error:
        raise CellError(error) from error
    return Done(batch, time.perf_counter() - start, VERSION)


def compute_elsewhere(chunk: Chunk) -> Done:
    try:
        with chunk.problem.opened() as problem:
            settings = dict(chunk.settings)
            if isinstance(settings["algorithm"], RuleParcel):
                settings["algorithm"] = settings["algorithm"].opened(problem.n)
            return compute(replace(chunk, problem=problem, settings=settings))
    except NotDeliveredError:
        raise
    except Exception as error:
        cause = error.args[0] if isinstance(error, CellError) else error
        raise CellError(portable(cause)) from cause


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
