"""What a batch ran."""

from dataclasses import dataclass

from .._algorithms.base import Algorithm
from .._base.stored import Stored
from .._base.types import Number
from .._problems.base import Description


@dataclass(frozen=True)
class Origin(Stored):
    """What a batch ran. `target` is settled: the optimum, unless one was given."""

    problem: Description
    algorithm: Algorithm
    engine: str
    budget: int | None
    target: Number | None
    uniform_start: bool
