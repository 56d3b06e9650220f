"""The theory of what a batch ran."""

from dataclasses import replace

from .._algorithms.generations import LambdaEA, LambdaGA
from .._problems.benchmarks import Jump, LeadingOnes, OneMax
from .._problems.unitation import Unitation
from ..theory import Runtime
from ..theory._solver import WORK_LIMIT
from .origin import Origin


def problem_of(origin: Origin) -> LeadingOnes | OneMax | Jump | Unitation:
    """One with the same runtimes. Raises `ValueError` where the theory has none."""
    problem = origin.problem
    for name, value in origin.limits.beyond_budget().items():
        raise ValueError(f"the theory does not model {name}, and these runs had {name}={value}")
    if origin.uniform_start:
        match problem.name:
            case "LeadingOnes":
                return LeadingOnes(problem.n)
            case "OneMax":
                return OneMax(problem.n)
            case "Jump":
                return Jump(problem.n, problem.parameters["k"])
            case "Unitation":
                return Unitation(problem.parameters["_values"])
    raise ValueError(
        "the theory covers LeadingOnes, OneMax, Jump and Unitation from a uniform start, got "
        f"{problem!r}{'' if origin.uniform_start else ' from a given start'}"
    )


def runtime_of(
    origin: Origin, *, only_if_quick: bool = False, unit: str = "evaluations", traced: bool = False
) -> Runtime:
    """The exact distribution of a batch's runs. Raises `ValueError` where there is none.

    `traced` gives the times of their traces, which hold the very evaluation that met a target.
    """
    problem, algorithm = problem_of(origin), origin.algorithm
    if only_if_quick and problem.n > 10**5:
        raise ValueError("the exact runtime would take too long")
    if traced and isinstance(algorithm, LambdaEA | LambdaGA):
        algorithm = replace(algorithm, finish_generation=False)
    limits = (False, 4e9) if only_if_quick else (None, WORK_LIMIT)
    return Runtime(problem, algorithm, origin.target, False, *limits, _unit=unit)
