"""Problems of the `ioh` package."""

import math
import sys
from dataclasses import replace
from importlib import import_module
from typing import Any, Protocol

from .._types import Ints
from .base import Description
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
        if isinstance(problem, tuple):
            ioh = import_module("ioh")
            problem = ioh.get_problem(*problem, problem_class=ioh.ProblemClass.PBO)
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
        """An ioh problem does not pickle, but one of the PBO suite can be made again."""
        if not isinstance(self._problem, sys.modules["ioh"].problem.PBO):
            raise TypeError("of ioh's problems, only those of the PBO suite can be made again")
        meta = self._problem.meta_data
        return {"problem": (meta.problem_id, meta.instance, meta.n_variables)}

    def _content(self) -> object:
        return "ioh", self._arguments()

    def _describe(self) -> Description:
        return replace(super()._describe(), name="ioh", key="ioh")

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
