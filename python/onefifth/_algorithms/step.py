"""What a user's rule is told, and the fixed steps by which one rule is told from another."""

import math
import numbers
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .._base import check
from .._base.types import Floats

Rule = Callable[..., Any]


class Step(NamedTuple):
    n: int
    better: bool
    equal: bool
    worse: bool
    fitness: float
    evaluations: int
    stalled: int
    memory: Floats
    uniform: float


def answer(name: str, value: Any) -> float:
    """What a rule returned, as a float. Its range is for the caller to check."""
    if type(value) is float:
        return value
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise ValueError(f"the rule {name} must return a number, got {check.show(value)}")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def probes(n: int, counts_flips: bool, memory: int) -> Iterator[tuple[Any, Step]]:
    """Pairs of a rate and a step. They share one memory, as the steps of a run do."""
    cells = np.zeros(memory)
    places = product([(0, 1), (n // 2, 3), (n - 1, 70), (n // 3, 10**6)], (1, 0, -1), (0, 1))
    for index, ((fitness, stalled), outcome, high) in enumerate(places, 1):
        rate = (min(3, n) if high else 1) if counts_flips else (0.25 if high else 1 / n)
        compared = outcome > 0, outcome == 0, outcome < 0
        times = index + stalled, 0 if outcome > 0 else stalled
        yield rate, Step(n, *compared, float(fitness), *times, cells, index * 0.381966 % 1)


def answers(rule: Rule, steps: Iterator[tuple[Any, Step]]) -> list[float | None]:
    """None where it raises."""
    found: list[float | None] = []
    for rate, step in steps:
        try:
            with np.errstate(all="ignore"):
                found.append(answer("", rule(rate, step)))
        except Exception:
            found.append(None)
    return found


def agree(a: float | None, b: float | None) -> bool:
    if a is None or b is None:
        return a is b
    return math.isclose(a, b, rel_tol=1e-9) or (math.isnan(a) and math.isnan(b))
