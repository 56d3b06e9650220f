"""What ends a run, other than its target."""

from typing import Any, NamedTuple

from .._base import check, formula


class Limits(NamedTuple):
    """Counts of evaluations. Until `at` settles them, they may be formulas."""

    budget: Any = None

    def checked(self) -> "Limits":
        given = {name: value for name, value in self._asdict().items() if value is not None}
        return Limits(**{n: formula.number_or_formula(check.count, n, v) for n, v in given.items()})

    def at(self, n: int) -> "Limits":
        return Limits(*(formula.at(check.count, name, v, n) for name, v in self._asdict().items()))
