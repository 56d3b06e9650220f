"""What results and stores remember of a user's rule."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from .._base.fingerprint import OpaqueError, close_fingerprint
from .._base.stored import Stored
from .step import Rule

_identities: WeakKeyDictionary[object, str] = WeakKeyDictionary()


@dataclass(frozen=True)
class RuleRecord(Stored):
    """`token` is the user's key, or a hash. The `function` is kept in this process alone."""

    name: str = field(compare=False)
    token: str
    function: Rule | None = field(default=None, compare=False)

    def _arguments(self) -> dict[str, Any]:
        return {"name": self.name, "token": self.token}


def name_of(rule: Any) -> str:
    rule = rule.func if isinstance(rule, partial) else rule
    return (
        rule.name
        if isinstance(rule, RuleRecord)
        else str(getattr(rule, "__name__", type(rule).__name__))
    )


def hash_of(rule: Rule, *, storing: bool = False) -> str:
    """Unless it is to be stored, an opaque rule goes by its identity."""
    try:
        return close_fingerprint(rule)
    except OpaqueError as error:
        if storing:
            raise ValueError(
                f"a store cannot tell the rule {name_of(rule)} from another ({error}): name it and "
                'its version yourself, with key="cooling 1"'
            ) from None
    fresh = os.urandom(32).hex()
    with suppress(TypeError):
        fresh = _identities.setdefault(rule, fresh)
    return fresh
