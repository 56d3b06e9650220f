"""Algorithms to choose among on each level, and the one algorithm that takes such choices."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from .._base import check
from .._base.types import Floats, Ints
from .fixed_rates import ScheduledEA, StaticEA
from .generations import LambdaEA, LambdaGA
from .local_search import RLS, ScheduledRLS

Choice: TypeAlias = RLS | StaticEA | LambdaEA | LambdaGA
Schedule: TypeAlias = ScheduledRLS | ScheduledEA | LambdaEA | LambdaGA


def switches_of(algorithm: Choice) -> frozenset[str]:
    """Those that are on, and "counts_flips" if it flips an exact number of bits."""
    on = [name for name in algorithm._declared() if getattr(algorithm, name) is True]
    return frozenset(on + ["counts_flips"] * (getattr(algorithm, "flips", None) is not None))


def numbers_of(algorithm: Choice, n: int) -> Floats:
    """As `Generations._numbers`, for any class of choice."""
    if isinstance(algorithm, RLS):
        return np.array([[1.0, algorithm._flips(n), 1, 1]])
    if isinstance(algorithm, StaticEA):
        return np.array([[1.0, algorithm._settled(n)["rate"], 1, 1]])
    return algorithm._numbers(n)


def check_choices(choices: Any) -> tuple[Choice, ...]:
    """At least one, of one class and one set of switches, with constant numbers and no rule."""
    if not isinstance(choices, Iterable) or isinstance(choices, str | set | frozenset):
        allowed = "a sequence of algorithms, such as [RLS(1), RLS(3)]"
        raise TypeError(check.refusal("choices", allowed, choices))
    found = tuple(choices)
    if not found:
        raise ValueError(check.refusal("choices", "at least one algorithm", []))
    for i, choice in enumerate(found):
        name = f"choices[{i}]"
        if not isinstance(choice, Choice):
            allowed = "an RLS, a StaticEA, a LambdaEA or a LambdaGA"
            raise TypeError(check.refusal(name, allowed, choice))
        if choice._has_rule or choice._needs_level:
            allowed = "an algorithm with constant numbers, without a rule or a sequence"
            raise ValueError(check.refusal(name, allowed, choice))
        if type(choice) is not type(found[0]) or switches_of(choice) != switches_of(found[0]):
            raise ValueError(
                "choices must have one class and one set of switches, and all a rate or all flips, "
                f"got {found[0]!r} and {choice!r}"
            )
    return found


def schedule_of(choices: Sequence[Choice], indices: Sequence[int] | Ints) -> Schedule:
    """It takes `choices[indices[level]]`, with n = `len(indices)`. Both must have been checked."""
    first, n = choices[0], len(indices)
    columns = np.vstack([numbers_of(choice, n) for choice in choices])[np.asarray(indices)].T
    if isinstance(first, RLS):
        return ScheduledRLS(columns[1])
    if isinstance(first, StaticEA):
        return ScheduledEA(columns[1], resample=first.resample)
    # What every choice leaves at its default stays there.
    sequences: dict[str, Any] = {
        name: column.astype(int).tolist() if name == "flips" else column.tolist()
        for name, column in zip(first._kinds, columns, strict=False)
        if any(getattr(choice, name) is not None for choice in choices)
    }
    return replace(first, **sequences)
