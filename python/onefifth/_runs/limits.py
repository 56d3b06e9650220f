"""What ends or restarts a run, other than its target."""

from typing import Any, NamedTuple

from .._base import check, formula

COUNTS = ("budget", "patience", "restart_after")


class Limits(NamedTuple):
    """Until `at` settles them, the counts of evaluations may be formulas."""

    budget: Any = None
    patience: Any = None
    restart_after: Any = None
    time_limit: Any = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    def checked(self) -> "Limits":
        return Limits(
            **{
                name: formula.number_or_formula(check.count, name, value)
                if name in COUNTS
                else check.positive(name, value)
                for name, value in self.given().items()
            }
        )

    def at(self, n: int) -> "Limits":
        return self._replace(
            **{name: formula.at(check.count, name, getattr(self, name), n) for name in COUNTS}
        )

    def endings(self) -> dict[str, Any]:
        return self._replace(restart_after=None).given()

    def beyond_budget(self) -> dict[str, Any]:
        return self._replace(budget=None).given()
