"""engine="chain": runs that are sampled without their strings."""

import os

import numpy as np

from .. import _core
from .._algorithms.base import Algorithm
from .._algorithms.choices import numbers_of, switches_of
from .._algorithms.fixed_rates import FastEA, OptimalEA, ScheduledEA, StaticEA
from .._algorithms.generations import LambdaEA, LambdaGA
from .._algorithms.local_search import RLS, OptimalRLS, ScheduledRLS
from .._algorithms.populations import OneCommaLambdaEA, OnePlusLambdaEA, OnePlusLambdaLambdaGA
from .._algorithms.self_adjusting import SelfAdjustingEA
from .._algorithms.stagnation import StagnationDetectionEA
from .._base import check
from .._problems.base import Problem
from .._problems.benchmarks import Jump, LeadingOnes, OneMax
from .._problems.unitation import Unitation

_BY_LEVEL = (ScheduledEA, OptimalEA, ScheduledRLS, OptimalRLS)
_ON_BOTH = (StaticEA, RLS, FastEA, *_BY_LEVEL)
_ON_LEADING_ONES = (SelfAdjustingEA, *_ON_BOTH)
_RULES_FOR_LAMBDA = (OnePlusLambdaEA, OneCommaLambdaEA, OnePlusLambdaLambdaGA)
_ON_THE_ONES = (*_ON_BOTH, StagnationDetectionEA, LambdaEA, LambdaGA, *_RULES_FOR_LAMBDA)

WIDTH_VARIABLE = "ONEFIFTH_VECTOR_WIDTH"


def vector_width() -> str:
    """The widest that this machine supports, unless the environment asks for another."""
    supported = _core.supported_widths()
    forced = os.environ.get(WIDTH_VARIABLE)
    return (
        check.choice(f"{WIDTH_VARIABLE} on this machine", forced, supported)
        if forced
        else supported[0]
    )


def require_a_chain(problem: Problem, algorithm: Algorithm, has_start: bool) -> None:
    is_leading_ones = isinstance(problem, LeadingOnes)
    served = _ON_LEADING_ONES if is_leading_ones else _ON_THE_ONES
    if not (is_leading_ones or isinstance(problem, OneMax | Jump | Unitation)):
        why = f"serves LeadingOnes, OneMax, Jump and Unitation, but the problem is {problem!r}"
    elif not isinstance(algorithm, served):
        names = ", ".join(kind.__name__ for kind in served)
        why = f"on {problem!r} serves {names}, but the algorithm is {algorithm!r}"
    elif algorithm._has_rule:
        why = f"cannot follow the rule of {algorithm!r}"
    elif is_leading_ones and has_start:
        why = "on LeadingOnes needs a uniform start, but a start is given"
    else:
        return
    raise ValueError(f'engine="chain" {why}: use engine="bits"')


def _for_the_ones(n: int, algorithm: Algorithm) -> _core.Algorithm:
    """Where the mutation depends on the level alone, that is `LambdaEA` with λ = 1."""
    if isinstance(algorithm, StaticEA | RLS):
        switches = dict.fromkeys(switches_of(algorithm), True)
        return _core.lambda_ea(numbers_of(algorithm, n)[0], _core.GenerationRule(), switches)
    if isinstance(algorithm, _BY_LEVEL):
        from ..theory._walks import by_level

        numbers, (mutation, sizes) = np.ones((n, 4)), by_level(n, algorithm)
        numbers[:, 1] = sizes
        return _core.lambda_ea(numbers[0], _core.by_level(numbers), mutation._asdict())
    return algorithm._compile(n)


def start_chain(problem: Problem, algorithm: Algorithm, request: _core.Request) -> _core.Job:
    n = problem.n
    if not isinstance(problem, LeadingOnes):
        return problem._compiled.start_chain(_for_the_ones(n, algorithm), request)
    if isinstance(algorithm, SelfAdjustingEA):
        width = _core.supported_widths().index(vector_width())
        return _core.chain_in_lanes(n, algorithm._compile(n), width, request)
    from ..theory._levels import improvements, level_table

    if isinstance(algorithm, FastEA):
        return _core.chain_heavy_tailed(improvements(n, algorithm), algorithm._compile(n), request)
    return _core.chain_by_level(*level_table(n, algorithm), request)
