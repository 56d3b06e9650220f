"""Which stored runs are a problem's own: by a hash of its content, and for a function by evidence.

A function's key is its close fingerprint. Functions that only their values tell apart get that
with "+1", "+2" and so on. Stores may also know a function by its plain fingerprint.
"""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from .._algorithms.base import Algorithm
from .._base.fingerprint import OpaqueError, close_fingerprint, fingerprint
from .._base.types import Ints, Number
from .._problems.base import Problem
from .._problems.function import Function, same_value
from .._runs.results import Result

MOST_WITNESSES = 5


def witnesses(results: Iterable[Result]) -> list[Result]:
    """The first few with different strings."""
    found: dict[bytes, Result] = {}
    for result in results:
        found.setdefault(result.x.tobytes(), result)
        if len(found) == MOST_WITNESSES:
            break
    return list(found.values())


def _gives(function: Function, x: Ints, value: Number) -> bool:
    try:
        return same_value(function(x), value)
    except Exception:  # the one that was stored had a value there
        return False


@dataclass(frozen=True)
class Identity:
    problem: Problem
    key: str
    plain_key: str

    @classmethod
    def of(cls, problem: Problem, *, storing: bool = False) -> "Identity":
        """Unless it is to be stored, an opaque problem gets a key that matches no other."""
        try:
            if type(problem) is not Function:
                key = problem._token
                if storing and isinstance(problem, Function):
                    problem._content()
                return cls(problem, key, key)
            content = problem._content()
            plain = fingerprint(content)
            return cls(
                problem, close_fingerprint(content) if problem._key is None else plain, plain
            )
        except (OpaqueError, TypeError) as error:
            if not storing:
                return cls(problem, *[os.urandom(32).hex()] * 2)
            raise ValueError(
                f"a store cannot tell {problem!r} from another function ({error}): name it "
                'and its version yourself, as in Function(f, n, key="knapsack 1")'
            ) from None

    def among(self, held: Collection[str], evidence: Callable[[str], Sequence[Result]]) -> str:
        """The oldest of the held keys that its values do not speak against, or else a new one."""
        examiner = self.problem._examiner() if isinstance(self.problem, Function) else None
        if examiner is None:
            return self.key
        related = [key for key in held if key.partition("+")[0] == self.key]
        for key in dict.fromkeys([*related, self.plain_key]):
            if key in held and all(_gives(examiner, w.x, w.fitness) for w in evidence(key)):
                return key
        keys = (f"{self.key}+{number}" if number else self.key for number in count())
        return next(key for key in keys if key not in held)


def distinct(identities: Iterable[Identity]) -> list[Identity]:
    """A problem that is given twice counts once. Two functions never pass for one."""
    found: dict[str, Identity] = {}
    for identity in identities:
        first, problem = found.setdefault(identity.key, identity).problem, identity.problem
        if type(problem) is Function and first != problem:
            raise ValueError(
                f"{first!r} and {problem!r} cannot be told apart: give each a `key` of its own"
            )
    return list(found.values())


def distinct_algorithms(
    records: list[Algorithm], live: list[Algorithm]
) -> dict[Algorithm, Algorithm]:
    """Each algorithm once, by its record. Two rules never pass for one."""
    found: dict[Algorithm, Algorithm] = {}
    for record, algorithm in zip(records, live, strict=True):
        if found.setdefault(record, algorithm) != algorithm and getattr(algorithm, "key", None):
            raise ValueError(f"two rules are called {algorithm!r}: give each a `key` of its own")
    return found
