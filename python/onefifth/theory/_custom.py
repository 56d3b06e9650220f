"""A user's rule as a table of moves: among all the rates that it reaches, or else on a grid."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .._algorithms.custom import Custom
from .._algorithms.self_adjusting import Rule
from .._base.progress import Progress
from .._base.types import Floats
from .._problems.base import as_floats
from ._answers import MOST_ANSWERS, Answers, ReadsFitness
from ._grids import Grid, finer_grid, first_grid
from ._landscape import Landscape
from ._walks import CUT_OFF, Mutation, Tables, Unsolvable, Walk

_MOST_LISTED = 20_000
_MOST_GRIDS = 7


def custom_walks(landscape: Landscape, algorithm: Custom, progress: bool | None) -> Iterator[Walk]:
    """The exact one if there is one, and then one for where that is too large."""
    mutation = Mutation(algorithm._counts_flips, getattr(algorithm, "resample", False))
    try:
        yield from _walks(Answers(algorithm, landscape.n, None, progress), mutation, landscape)
    except ReadsFitness:
        if 3 * landscape.count > MOST_ANSWERS / 100:
            raise Unsolvable("the rule reads the fitness, which has too many values") from None
        fitness = as_floats(landscape.targets[:-1])
        yield from _walks(Answers(algorithm, landscape.n, fitness, progress), mutation, landscape)


def _walks(answers: Answers, mutation: Mutation, landscape: Landscape) -> Iterator[Walk]:
    if listed := _listed(answers):
        sizes, table = listed
        answers.require_pure(sizes, table)
        may_stick = mutation.counts_flips or sizes[-1] == 1
        yield Walk(
            mutation,
            _tables(answers, sizes, table, listed=True),
            may_stick,
            failures=answers.failures,
        )
    elif mutation.counts_flips:
        raise Unsolvable(f"the rule would have to be called over {MOST_ANSWERS:,} times")
    if not mutation.counts_flips:
        likeness, constants = _survey(answers)
        grid = first_grid(answers.n, likeness)
        yield _Gridded(answers, mutation, landscape.tame, likeness, constants).walk(grid, 1)


def _reached(answers: Answers, key: Callable[[float], float]) -> tuple[Floats, Floats] | None:
    """Rates with one key count as one."""
    most = MOST_ANSWERS // (3 * answers.rows)
    if not answers.counts_flips:
        most = min(most, _MOST_LISTED if answers.rows == 1 else 2 * answers.rows + 2000)
    sizes, known, rows = [answers.initial], {key(answers.initial)}, []
    with Progress(answers.progress, None, "rates") as bar:
        for size in sizes:
            rows.append(np.array(found := answers.at(size)))
            for value in {value for value in found if value == value}:
                if key(value) not in known:
                    known.add(key(value))
                    sizes.append(value)
            if len(sizes) > most:
                return None
            bar.show(len(rows))
    order = np.argsort(sizes)
    return np.array(sizes)[order], np.array(rows)[order].T.reshape(answers.rows, 3, -1)


def _listed(answers: Answers) -> tuple[Floats, Floats] | None:
    """Rates that differ by rounding are one, unless the rule tells them apart."""
    merged = _reached(answers, lambda size: round(math.log(size) * 1e11))
    if merged is None or np.isin(merged[1][~np.isnan(merged[1])], merged[0]).all():
        return merged
    sizes, table = merged
    beside = (answers.table(np.minimum(sizes * by, 1).tolist()) for by in (1 - 1e-11, 1 + 1e-11))
    if all(np.allclose(other, table, 1e-8, 0, equal_nan=True) for other in beside):
        return merged
    if exact := _reached(answers, float):
        return exact
    raise Unsolvable("what the rule does at some rate depends on how that was rounded")


def _tables(answers: Answers, sizes: Floats, table: Floats, *, listed: bool) -> Tables:
    """On a grid a move is shared between two points, unless it all but ends on one."""
    scale, snap = (np.positive, 0.5) if listed else (np.log, 1e-7)
    places = np.interp(scale(table), scale(sizes), np.arange(len(sizes)))
    places = np.where(np.abs(places - places.round()) <= snap, places.round(), places)
    places[np.isnan(table)] = -1
    return Tables(int(np.searchsorted(sizes, answers.initial)), sizes[None], places)


def _survey(answers: Answers) -> tuple[Rule, Floats]:
    """The self-adjusting rule with such steps, and the limits and resets that it returns."""
    rates = np.geomspace(1e-30, 1, 500)
    table = answers.table(rates.tolist())
    repeated = table[..., 1:] == table[..., :-1]
    constants = np.unique(table[..., 1:][repeated])
    moves = np.abs(np.log(table / rates))[..., 1:]
    usual = ~repeated & (moves > 1e-12) & (np.abs(np.log(rates[1:] * answers.n)) < 5)
    steps = [np.median(moves[:, i][usual[:, i]]) for i in range(3) if usual[:, i].any()] or [0.1]
    step = min(float(min(steps)), 5)
    ratio = float(max(steps)) / step
    return Rule(ratio, math.exp(step), answers.initial, 0, 1, False, False), constants


@dataclass(frozen=True)
class _Gridded:
    answers: Answers
    mutation: Mutation
    tame: bool
    likeness: Rule
    constants: Floats

    def walk(self, grid: Grid, number: int) -> Walk:
        """A rule may have no lower limit, so each grid reaches further down than the last."""
        answers = self.answers
        if number > _MOST_GRIDS:
            raise Unsolvable("the answer does not settle as the grid of rates is refined")
        floor = min(0.1**number / answers.n**2, answers.initial, *self.constants)
        cell = math.log(self.likeness.update_strength) / grid.cells_per_step
        low, high = (math.log(end / answers.initial) / cell for end in (floor, 1))
        if high - low > MOST_ANSWERS / 10:
            raise Unsolvable("its grid of rates would be too fine")
        even = answers.initial * np.exp(cell * np.arange(math.floor(low), math.ceil(high)))
        fixed = np.unique([answers.initial, 1, *self.constants])
        nearest = np.interp(np.log(even), np.log(fixed), np.arange(len(fixed))).round().astype(int)
        sizes = np.union1d(even[(np.abs(np.log(even / fixed[nearest])) > 1e-9) & (even < 1)], fixed)
        table = answers.table(sizes.tolist())
        answers.require_pure(sizes, table)

        may_stick = bool((table == 1).any())
        high_rates = sizes > 4 / answers.n
        cools = not (table[:, 0, high_rates] >= sizes[high_rates]).any()
        tolerance = CUT_OFF * floor * (self.tame and cools and not may_stick)
        # Where the rule has a threshold, the error does not fall steadily.
        smooth = not (np.abs(np.diff(np.log(table))) > 4 * cell).any()
        moves = _tables(answers, sizes, table, listed=False)
        rest = may_stick, tolerance, 1 if smooth else 2, answers.failures
        return _GridWalk(self.mutation, moves, *rest, source=self, grid=grid, number=number)


@dataclass(frozen=True, kw_only=True)
class _GridWalk(Walk):
    source: _Gridded
    grid: Grid
    number: int

    def finer(self) -> Walk:
        return self.source.walk(finer_grid(self.source.likeness, self.grid), self.number + 1)
