"""A problem and a target as the solver sees them: blocks of equal fitness, in rising order."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base import check
from .._base.types import Floats, Ints, Number, Values
from .._problems.base import Description
from .._problems.benchmarks import Jump, LeadingOnes, OneMax
from .._problems.unitation import Unitation

Solvable: TypeAlias = int | LeadingOnes | OneMax | Jump | Unitation
MAX_N = 10**6  # except on LeadingOnes
LEAST_START = 1e-250  # stands for any rarer start, so that a trap there is still seen


class CoreLandscape(NamedTuple):
    """Read by cpp/bindings/solver.cpp. LeadingOnes has no `blocks`."""

    n: int
    least_start: float
    blocks: Ints | None = None
    starts: Floats | None = None
    depth: float = 0


@dataclass(frozen=True)
class Landscape:
    """`count` blocks lie below the target. Where it is `tame`, no rare jump leads into a trap."""

    name: str
    n: int
    count: int
    tame: bool = True
    values: Values | None = None  # of each block, and with `blocks` not on LeadingOnes
    blocks: Ints | None = None  # of each number of ones
    start: int | None = None  # the first string's ones, unless it is uniform

    @classmethod
    def of(cls, problem: object, target: Number | None = None) -> "Landscape":
        if isinstance(problem, OneMax | Jump | Unitation | LeadingOnes):
            goal = problem.optimum if target is None else check.number("target", target)
            assert goal is not None
            assert problem.optimum is not None
            if goal > problem.optimum:
                allowed = f"at most the optimum of {problem!r}, which is {problem.optimum}"
                raise ValueError(check.refusal("target", allowed, target))
            if isinstance(problem, LeadingOnes):
                return cls.of(problem.n, math.ceil(max(goal, 0)))
            by_ones = _by_ones(problem)
            values, blocks = np.unique(by_ones, return_inverse=True)
            tame = isinstance(problem, Jump) or set(np.diff(blocks).tolist()) in ({1}, {-1})
            below = (
                values.tolist()[:-1] if target is None else [v for v in values.tolist() if v < goal]
            )
            return cls(repr(problem), problem.n, len(below), tame, values, blocks)
        if isinstance(problem, Description):
            raise problem._refusal()
        if callable(problem):
            allowed = "a LeadingOnes, a OneMax, a Jump, a Unitation, or the size of LeadingOnes"
            raise TypeError(check.refusal("n", allowed, problem))
        n = check.size(problem)
        level = n if target is None else check.integer("target", target, 0, n)
        return cls(f"LeadingOnes({n})", n, level)

    @property
    def is_leading_ones(self) -> bool:
        return self.blocks is None

    @property
    def has_valley(self) -> bool:
        return self.blocks is not None and len(set(np.sign(np.diff(self.blocks)).tolist())) > 1

    @property
    def targets(self) -> Values:
        if self.values is None:
            return np.arange(self.count + 1)
        return self.values[: self.count + 1].copy()

    def for_core(self, least_start: float, depth: float) -> CoreLandscape:
        """Where it is tame, improvements below e^-depth of them all are left out."""
        if self.is_leading_ones:
            return CoreLandscape(self.n, least_start)
        ones = np.arange((self.n + 1) // 2, self.n)
        with np.errstate(under="ignore"):
            upper = np.cumprod(np.append(1.0, (self.n - ones) / (ones + 1)))
            starts = np.append(upper[::-1][: self.n + 1 - len(upper)], upper)
            starts = np.maximum(starts / starts.sum(), least_start)
        if self.start is not None:
            starts = 1.0 * (np.arange(self.n + 1) == self.start)
        return CoreLandscape(self.n, least_start, self.blocks, starts, depth if self.tame else 1e3)


def _by_ones(problem: OneMax | Jump | Unitation) -> Values:
    n = problem.n
    if n > MAX_N:
        raise ValueError(check.refusal("n", f"at most {MAX_N:,} for the theory of {problem!r}", n))
    if isinstance(problem, Unitation):
        return problem._values
    ones = np.arange(n + 1)
    if isinstance(problem, OneMax):
        return ones
    return np.where((ones <= n - problem._k) | (ones == n), problem._k + ones, n - ones)
