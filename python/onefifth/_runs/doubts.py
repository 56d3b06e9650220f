"""Warnings of results that would mislead. None of them costs a call of the user's function."""

import math
from collections.abc import Iterator
from fractions import Fraction

from .._base.types import Number, Values
from .._problems.base import Problem
from .._problems.function import Function
from .._problems.max_sat import MaxSAT

# As in cpp/include/onefifth/engines/result.hpp.
_NOISY, _RESTARTS_INFEASIBLE = 1, 2


def noisy(what: str) -> str:
    return (
        f"{what} is noisy: a copy of the parent got another value than the parent. The best "
        "fitness is then a lucky draw. Average several calls, or fix the function's own seed"
    )


def core_infeasible(problem: Problem) -> Number | None:
    """The best value that an infeasible string can have, as the core has it."""
    if isinstance(problem, MaxSAT) and len(problem._hard):
        all_soft = sum(map(Fraction, problem._weights.tolist()), Fraction())
        return -int((all_soft + 1) * 2**problem._exponent)
    return -math.inf if isinstance(problem, Function) else None


def doubts(problem: Problem, fitness: Values | list[Number], noticed: int) -> Iterator[str]:
    """`fitness` is the best of each run, and `noticed` what the core saw in any of them."""
    if not isinstance(problem, Function | MaxSAT):
        return
    worst = -math.inf if problem.maximize else math.inf
    if worst in fitness:
        yield (
            f"a run on {problem!r} saw no finite value, so its x is no answer: every string was "
            f"worth {worst}. Give a feasible `start`, or a penalty that grows with the violation"
        )
    if noticed & _RESTARTS_INFEASIBLE:
        yield (
            f"a run on {problem!r} left its feasible `start` at the first restart, and found "
            "nothing feasible after that: restarts begin at uniform strings. Leave out "
            "`restart_after`, or give a penalty that grows with the violation"
        )
    if noticed & _NOISY:
        yield noisy(repr(problem))
