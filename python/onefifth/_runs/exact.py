"""The theory of what a batch ran."""

import math

from ..theory import Runtime
from ..theory._solver import WORK_LIMIT
from .origin import Origin


def require_theory(origin: Origin) -> None:
    if origin.problem.name != "LeadingOnes" or not origin.uniform_start:
        start = "" if origin.uniform_start else " from a given start"
        raise ValueError(
            f"the theory covers LeadingOnes from a uniform start, got {origin.problem!r}{start}"
        )


def runtime_of(origin: Origin, *, only_if_quick: bool = False) -> Runtime:
    """The exact distribution of a batch's runs. Raises `ValueError` where there is none."""
    require_theory(origin)
    n = origin.problem.n
    if origin.target is None or origin.target > n:
        raise ValueError(f"the target {origin.target} is past the optimum")
    if only_if_quick and n > 10**5:
        raise ValueError("the exact runtime would take too long")
    target = math.ceil(max(origin.target, 0))
    limits = (False, 4e9) if only_if_quick else (None, WORK_LIMIT)
    return Runtime(n, origin.algorithm, target, False, *limits)
