"""The checked arguments of a run, and the way from the core's output back to results."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .. import _core
from .._algorithms.base import Algorithm, check_algorithm
from .._base import check
from .._base.types import Ints, Number
from .._problems.base import Description, Problem
from .._problems.ioh import Claim, IohProblem, is_ioh
from .chain import require_a_chain
from .doubts import core_infeasible
from .limits import Limits
from .origin import Origin
from .results import Result, Trace

ENGINES = ("bits", "chain")
# Told the raw result at the first string and at each new best. True ends the run.
Report = Callable[[tuple[Any, ...]], bool]


class CoreSettings(NamedTuple):
    """Read by `to_settings` in cpp/bindings/convert.hpp."""

    target: Number | Claim | None
    limits: Limits
    start: Ints | None
    trace: bool
    callback: Report | None = None
    infeasible: Number | None = None


def check_problem(problem: object) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if is_ioh(problem):
        return IohProblem(problem)
    if isinstance(problem, Description):
        raise TypeError(f"a study's key only describes {problem!r}: make the problem itself again")
    allowed = (
        "a problem such as LeadingOnes(n), QUBO(matrix), MaxCut(graph) or read_problem(path), "
        "or your own function as Function(f, n)"
    )
    raise TypeError(check.refusal("problem", allowed, problem))


def require_level(algorithm: Algorithm, has_levels: bool, instead: str) -> None:
    if algorithm._needs_level and not has_levels:
        raise ValueError(
            f"algorithm {type(algorithm).__name__} needs a problem whose fitness is a level "
            f"(LeadingOnes or OneMax), got {instead}"
        )


@dataclass(frozen=True)
class Plan:
    problem: Problem
    algorithm: Algorithm
    limits: Limits  # as they were given
    target: Number | None
    start: Ints | None
    trace: bool
    engine: str

    @classmethod
    def check(
        cls,
        problem: object,
        algorithm: object,
        limits: Limits,
        target: Number | None,
        start: ArrayLike | None,
        trace: bool,
        engine: str,
    ) -> "Plan":
        problem = check_problem(problem)
        plan = cls(
            problem,
            check_algorithm(algorithm),
            limits.checked(),
            None if target is None else check.number("target", target),
            None if start is None else problem._checked_bits("start", start),
            check.flag("trace", trace),
            check.choice("engine", engine, ENGINES),
        )
        require_level(plan.algorithm, problem._fitness_is_level, repr(problem))
        plan.algorithm._require_formulas(problem.n)
        plan._require_an_end()
        if plan.engine == "chain":
            require_a_chain(problem, plan.algorithm, plan.start is not None)
        return plan

    @property
    def settled(self) -> Limits:
        return self.limits.at(self.problem.n)

    def compiled(self) -> _core.Algorithm:
        return self.algorithm._compile_for(self.problem.n, self.problem._scale())

    def _require_an_end(self) -> None:
        problem, target, optimum = self.problem, self.target, self.problem.optimum
        if self.settled.endings():
            return
        if target is None and optimum is None:
            raise ValueError(
                f"the optimum of {problem!r} is unknown, so the run would never end: "
                "give a budget or a target, a time_limit, patience or max_generations"
            )
        limit = problem._best_conceivable()
        if target is None or limit is None:
            return
        if target > limit if problem.maximize else target < limit:
            raise ValueError(
                f"target {target} is past the optimum of {problem!r}, which is {limit} at best, so "
                "the run would never end: change the target or give a budget"
            )

    def origin(self) -> Origin:
        target = self.problem.optimum if self.target is None else self.target
        problem = self.problem._describe()
        algorithm = self.algorithm._recorded()
        return Origin(
            problem,
            algorithm,
            self.engine,
            target=target,
            uniform_start=self.start is None,
            **self.settled._asdict(),
        )

    def core_settings(self, report: Report | None = None) -> CoreSettings:
        start = None if self.start is None else self.problem._core_bits(self.start)
        target: Any = self.problem._core_target(self.target)
        if self.problem._optimum_is_claimed and self.target is None and target is not None:
            target = Claim(target, repr(self.problem), bool(self.limits.endings()))
        leaves_start = start is not None and self.limits.restart_after
        infeasible = core_infeasible(self.problem) if leaves_start else None
        return CoreSettings(target, self.settled, start, self.trace, report, infeasible)

    def to_trace(self, columns: tuple[Any, ...]) -> Trace:
        evaluations, fitness, rate = columns
        return Trace(evaluations, self.problem._user_values(fitness), rate)

    def to_result(self, raw: tuple[Any, ...], seed: int) -> Result:
        x, fitness, evaluations, solved, rate, trace, _, generations = raw
        return Result(
            self.problem._user_bits(x),
            self.problem._user_value(fitness),
            evaluations,
            solved,
            rate,
            seed,
            self.to_trace(trace) if self.trace else None,
            generations,
        )
