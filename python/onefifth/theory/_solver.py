"""Drives the core's solver: picks a grid, and refines it until the answer settles."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._algorithms.self_adjusting import Rule
from .._base import check
from .._base.progress import Progress, finish
from .._base.types import Complexes, Floats, Ints
from ._inversion import Inversion

WORK_LIMIT = 5e11  # multiplications for one grid: some minutes
_AGREEMENT = 3e-5


class Refusal(ValueError):
    def __init__(self, n: int, rule: Rule, why: object) -> None:
        super().__init__(
            f"no exact runtime for n = {n:,}, update_strength = {rule.update_strength}, "
            f"success_ratio = {rule.success_ratio:.6g}: {why}. Simulate it with `batch` instead"
        )


def rate_is_fixed(rule: Rule) -> bool:
    return rule.update_strength == 1 or rule.max_rate <= rule.min_rate * (1 + 1e-12)


class Grid(NamedTuple):
    """See RateGrid in cpp/include/onefifth/markov/rate_grid.hpp."""

    cells_per_step: float
    pin_min: bool = False
    pin_max: bool = False


def _blur(rule: Rule, cells: Any) -> Floats:
    """The variance that sharing a step between two grid points adds to ln(rate), at most."""
    s = rule.success_ratio
    up, down = (min(s, 1e15) * cells) % 1, cells % 1
    width = math.log(rule.update_strength) / cells
    return np.asarray(width**2 * (up * (1 - up) + s * down * (1 - down)) / (s + 1))


def _first_grid(n: int, rule: Rule) -> Grid:
    """The coarsest that should put the mean within 4e-5."""
    step = math.log(rule.update_strength)
    cells = np.concatenate([2.0 ** np.arange(-60, 0), np.arange(1, 2**15)])
    memory = min(1 / step, 4 * n**2)  # the iterations over which blur adds up
    fine = (step / cells <= max(step, 0.02)) & (0.3 * _blur(rule, cells) * memory < 4e-5)
    return Grid(float(cells[np.argmax(fine)] if fine.any() else cells[-1]))


def _finer(rule: Rule, grid: Grid) -> Grid:
    """At least twice as many cells, which at least halves the blur."""
    cells = grid.cells_per_step
    candidates = np.arange(2 * cells, 2.5 * cells + 1e-9) if cells >= 1 else np.array([2 * cells])
    return grid._replace(cells_per_step=float(candidates[np.argmin(_blur(rule, candidates))]))


@dataclass(frozen=True)
class Pass:
    """The solution on one grid."""

    grid: Grid
    iterations: Floats
    second_moment: float
    steps_at_min: float
    steps_at_max: float
    edges: Ints
    rate_quantiles: Floats
    improving_rate_quantiles: Floats

    @property
    def mean(self) -> float:
        return float(self.iterations.sum())

    @property
    def std(self) -> float:
        return math.sqrt(max(self.second_moment - self.mean**2, 0))

    def agrees(self, other: "Pass", mean_tolerance: float, std_tolerance: float) -> bool:
        return (
            abs(self.mean - other.mean) <= mean_tolerance
            and abs(self.std - other.std) <= std_tolerance
        )


@dataclass(frozen=True)
class Task:
    n: int
    rule: Rule
    target: int
    progress: bool | None
    work_limit: float = WORK_LIMIT
    quantiles: tuple[float, ...] = ()

    def solve(self, grid: Grid) -> Pass:
        process = _core.Process(self.n, self.rule, *grid)
        try:
            with Progress(self.progress, self.target, "levels") as bar:
                job = process.solve(self.target, self.work_limit, list(self.quantiles))
                found = Pass(grid, *finish(job, lambda job: bar.show(job.tasks())))
        except ValueError as error:
            raise Refusal(self.n, self.rule, error) from None
        if not math.isfinite(found.second_moment):
            raise Refusal(self.n, self.rule, "the time is too long for floating point")
        return found

    def first_pass(self) -> Pass:
        """Pinning a limit is dear, so it is done only if a pass without shows that it matters."""
        found = self.solve(_first_grid(self.n, self.rule))
        cells, step = found.grid.cells_per_step, math.log(self.rule.update_strength)

        def matters(steps: float, rate: float) -> bool:
            # With resampling, all rates far below 1/n act alike.
            reach = math.exp(min(step * self.rule.success_ratio, 700))
            sensitivity = min(1, self.n * rate * reach) if self.rule.resample else 1
            return min(steps / (1 + found.mean), step) / cells * sensitivity > 2e-5

        grid = Grid(
            cells,
            matters(found.steps_at_min, self.rule.min_rate),
            matters(found.steps_at_max, self.rule.max_rate),
        )
        return found if grid == found.grid else self.solve(grid)


class Solved:
    """The iterations of the self-adjusting process."""

    finish_probability = 1.0

    def __init__(self, task: Task) -> None:
        self._task = task
        passes = [task.first_pass()]
        while True:
            finest = task.solve(_finer(task.rule, passes[-1].grid))
            passes.append(finest)
            tolerance = min(_AGREEMENT * (1 + finest.mean), 1.5e-3 * finest.std)
            if finest.agrees(passes[-2], tolerance, 10 * _AGREEMENT * finest.std):
                break
        self.iterations, self.std = finest.iterations, finest.std
        # The distribution takes dozens of solves, so it uses the coarsest grid that will do.
        self._coarse = next(p for p in passes if p.agrees(finest, 4e-4 * self.std, 4e-4 * self.std))

    def _transform(self, one_minus_z: Complexes) -> Complexes:
        process = _core.Process(self._task.n, self._task.rule, *self._coarse.grid)
        threads = min(check.threads(None), 8)
        with Progress(
            self._task.progress, len(one_minus_z) * len(self.iterations), "levels"
        ) as bar:
            job = process.transform(self._coarse.edges.tolist(), one_minus_z.tolist(), threads)
            return np.array(finish(job, lambda job: bar.show(job.tasks())))

    @cached_property
    def finished(self) -> Inversion:
        coarse = self._coarse
        return Inversion(self._transform, coarse.mean, coarse.std, len(self.iterations), 1e-5)
