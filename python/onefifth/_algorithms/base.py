"""How an algorithm is declared: as a frozen dataclass whose fields are made by `parameter`.

Its checks, repr, table columns, stored name and command-line options follow from that.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import MISSING, field, fields
from typing import Any, ClassVar, NamedTuple

from .. import _core
from .._base import check
from .._base.options import Option
from .._base.stored import Stored

ALGORITHMS: dict[str, type["Algorithm"]] = {}  # by the names that stores know them by
COMMANDS: dict[str, type["Algorithm"]] = {}  # by their names on the command line

Check = Callable[[str, Any], Any]


class Parameter(NamedTuple):
    checked: Check
    option: Option | None
    at: Callable[[int], Any] | None


def parameter(
    checked: Check,
    option: Option | str | None,
    default: Any = MISSING,
    *,
    at: Callable[[int], Any] | None = None,
) -> Any:
    """`option` may be a number's help alone. `at(n)` is what a default of None stands for."""
    declared = Parameter(checked, Option(option) if isinstance(option, str) else option, at)
    return field(default=default, metadata={"declared": declared})


def switch(help_: str) -> Any:
    return parameter(check.flag, Option(help_, "switch"), False)


def resampling() -> Any:
    return switch("flip at least one bit")


def fixed_rate() -> Any:
    return parameter(check.rate, "the fixed rate (default: 1/n)", None, at=lambda n: 1 / n)


class Algorithm(Stored, ABC):
    _needs_level: ClassVar[bool] = False
    _is_one_plus_one: ClassVar[bool] = True

    def __init_subclass__(cls, command: str | None = None) -> None:
        ALGORITHMS.setdefault(cls.__name__, cls)
        if command:
            COMMANDS[command] = cls

    @classmethod
    def _declared(cls: Any) -> dict[str, Parameter]:
        return {f.name: f.metadata["declared"] for f in fields(cls) if "declared" in f.metadata}

    @classmethod
    def _options(cls) -> dict[str, Option]:
        return {name: each.option for name, each in cls._declared().items() if each.option}

    def __post_init__(self: Any) -> None:
        optional = {each.name for each in fields(self) if each.default is None}
        for name, declared in self._declared().items():
            if getattr(self, name) is not None or name not in optional:
                object.__setattr__(self, name, declared.checked(name, getattr(self, name)))
        self._require_consistency()

    def _require_consistency(self) -> None:
        """Checks the parameters against each other."""

    @abstractmethod
    def _compile(self, n: int) -> _core.Algorithm:
        """The core's state machine for strings of n bits."""

    def _changed(self: Any) -> dict[str, Any]:
        """The parameters that are not at their defaults."""
        defaults = {each.name: each.default for each in fields(self)}
        return {name: v for name, v in self._arguments().items() if v != defaults[name]}

    def _settled(self, n: int) -> dict[str, Any]:
        """The values that the parameters have at this n, without the schedules."""
        values = {name: v for name, v in self._arguments().items() if not isinstance(v, tuple)}
        for name, declared in self._declared().items():
            if declared.at and values[name] is None:
                values[name] = declared.at(n)
        return values

    def _label(self, parameters: dict[str, Any]) -> str:
        shown = (f"{name}={check.show(value)}" for name, value in parameters.items())
        return f"{type(self).__name__}({', '.join(shown)})"

    def __repr__(self) -> str:
        return self._label(self._changed())


def check_algorithm(algorithm: object) -> Algorithm:
    if not isinstance(algorithm, Algorithm):
        allowed = "an algorithm such as SelfAdjustingEA()"
        raise TypeError(check.refusal("algorithm", allowed, algorithm))
    return algorithm
