"""What a user's rule answers at given rates, if that depends on nothing that the solver lacks."""

import math
import pickle
import random
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from .._algorithms.custom import Custom
from .._algorithms.step import Step, answer
from .._base.progress import Progress
from .._base.types import Floats
from ._walks import Unsolvable

MOST_ANSWERS = 20_000_000
_REPEATS = 3000


class ReadsFitness(Unsolvable):
    pass


class _Lacking(BaseException):
    """It passes a rule's own `except Exception`."""


class _Step(SimpleNamespace):
    def __getattr__(self, name: str) -> Any:
        if name not in Step._fields:
            raise AttributeError(f"a step has no {name!r}")
        self._read.append(name)
        raise _Lacking


class Answers:
    """Arrays by fitness, outcome (worse, equal, better) and rate, with NaN where the rule fails.

    With no `fitness`, there is one row, and a rule that reads it raises `ReadsFitness`.
    """

    def __init__(
        self, algorithm: Custom, n: int, fitness: Floats | None, progress: bool | None
    ) -> None:
        self.n, self.counts_flips = n, algorithm._counts_flips
        self.initial = float(algorithm._initial(n))
        self.rows = 1 if fitness is None else len(fitness)
        self.progress = progress
        self._rule, self._name = algorithm._bound(n), algorithm._name
        self._read: list[str] = []
        self._failures: dict[int, tuple[float, str]] = {}
        known = [{}] if fitness is None else [{"fitness": value} for value in fitness.tolist()]
        self._steps = [
            _Step(n=n, worse=i == 0, equal=i == 1, better=i == 2, _read=self._read, **more)
            for more in known
            for i in range(3)
        ]

    @property
    def failures(self) -> dict[int, str]:
        """For each row, the one nearest to the initial rate."""
        return {row: text for row, (_, text) in self._failures.items()}

    def _one(self, size: float, index: int) -> float:
        try:
            given = self._rule(int(size) if self.counts_flips else size, self._steps[index])
            value = answer(self._name, given)
            if 1 <= value <= self.n and value % 1 == 0 if self.counts_flips else 0 < value <= 1:
                return value
            how = f"returns {value:.6g}"
        except (Exception, _Lacking) as error:
            how = f"raises {error!r}"
        if not self._read:
            outcome = ("a worse", "an equal", "a better")[index % 3]
            text = f"after {outcome} offspring at {size:.6g} it {how}"
            failure = abs(math.log(size / self.initial)), text
            self._failures[index // 3] = min(self._failures.get(index // 3, failure), failure)
        return math.nan

    def at(self, size: float) -> list[float]:
        """By fitness and outcome, in one list."""
        found = [self._one(size, index) for index in range(len(self._steps))]
        if self._read:
            kind = ReadsFitness if self._read[0] == "fitness" else Unsolvable
            raise kind(
                f"the rule reads step.{self._read[0]}, and only n, better, equal, worse and "
                "fitness can be followed"
            )
        return found

    def table(self, sizes: Sequence[float]) -> Floats:
        if len(sizes) * len(self._steps) > MOST_ANSWERS:
            raise Unsolvable(f"the rule would have to be called over {MOST_ANSWERS:,} times")
        found = np.empty((len(sizes), len(self._steps)))
        with Progress(self.progress, len(sizes), "rates") as bar:
            for i, size in enumerate(sizes):
                found[i] = self.at(size)
                bar.show(i)
        return found.T.reshape(self.rows, 3, -1)

    def require_pure(self, sizes: Floats, table: Floats) -> None:
        """Asks a sample again, in another order."""

        def generators() -> bytes:
            return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002

        flat, before = table.reshape(-1, len(sizes)), generators()
        steps, points = np.random.default_rng(0).integers(flat.shape, size=(_REPEATS, 2)).T
        again = list(map(self._one, sizes[points].tolist(), steps.tolist()))
        if not np.array_equal(again, flat[steps, points], equal_nan=True) or generators() != before:
            raise Unsolvable("the rule has a state or randomness of its own")
