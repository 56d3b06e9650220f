"""Problems of the `ioh` package, which is never imported here."""

import math
import sys
from typing import Any, Protocol

from .._types import Ints
from .function import Function


class Foreign(Protocol):
    """An ioh problem, for type checkers."""

    @property
    def meta_data(self) -> Any: ...


def is_ioh(problem: object) -> bool:
    ioh = sys.modules.get("ioh")
    return ioh is not None and isinstance(problem, ioh.problem.IntegerSingleObjective)


class IohProblem(Function):
    def __init__(self, problem: Any) -> None:
        self._problem, meta = problem, problem.meta_data
        if any(problem.bounds.lb != 0) or any(problem.bounds.ub != 1):
            raise ValueError(f"the ioh problem {meta.name} must have variables from 0 to 1")
        maximize = meta.optimization_type.name == "MAX"
        super().__init__(self._evaluate, meta.n_variables, maximize=maximize)
        self._optimum = _known_optimum(problem)

    def _evaluate(self, x: Ints) -> Any:
        return self._problem(x.tolist())

    def _before_run(self) -> None:
        if self._problem.state.evaluations:
            self._problem.reset()

    def _arguments(self) -> dict[str, Any]:
        return {"problem": self._problem}

    def _parameters(self) -> dict[str, Any]:
        meta = self._problem.meta_data
        return {"function": meta.name, "function_id": meta.problem_id, "instance": meta.instance}

    def __repr__(self) -> str:
        meta = self._problem.meta_data
        return f"ioh {meta.name}(n={self.n}, instance={meta.instance})"


def _known_optimum(problem: Any) -> float | None:
    """ioh 0.4 states a wrong one in three cases, as trying every string shows."""
    meta, stated = problem.meta_data, float(problem.optimum.y)
    misstated = {
        "MIS": meta.instance != 1,
        "NQueens": meta.n_variables in (4, 9),
        "ConcatenatedTrap": meta.n_variables % 5 != 0,
    }
    return stated if math.isfinite(stated) and not misstated.get(meta.name) else None
