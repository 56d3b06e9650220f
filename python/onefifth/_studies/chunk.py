"""The work that goes to a worker, and what comes back."""

import time
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .. import _core
from .._runs.engines import Watch, execute
from .._runs.plan import Plan
from .._runs.results import Batch
from .._runs.workers.parcel import NotDeliveredError, RuleParcel, portable
from .._version import VERSION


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
