"""A rule and the user's functions that it calls, made again with today's globals."""

from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import Any

from .._base.fingerprint import named_globals

_LIBRARIES = ("numpy", "numba", "random", "math", "scipy")


class RecursiveError(Exception):
    pass


def under_numba(function: Any) -> Any:
    """The Python function that `@njit` was put on, or else the function itself."""
    return getattr(function, "py_func", function)


def _is_users(thing: Any) -> bool:
    name = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
    return str(name).partition(".")[0] not in _LIBRARIES


def remade(
    function: FunctionType,
    finish: Callable[[FunctionType, FunctionType], Any],
    callers: tuple[FunctionType, ...] = (),
) -> Any:
    """`finish(function, copy)`, where the copy calls helpers that were remade in the same way.

    If no helper has changed, the copy is the function itself.
    """
    if function in callers:
        raise RecursiveError

    def inner(value: Any) -> Any:
        plain = under_numba(value) if callable(value) else value
        if isinstance(plain, FunctionType) and _is_users(plain):
            return remade(plain, finish, (*callers, function))
        if isinstance(value, ModuleType) and _is_users(value):
            named = {name: vars(value).get(name) for name in function.__code__.co_names}
            new = {name: inner(old) for name, old in named.items() if hasattr(old, "py_func")}
            if new:
                value, space = ModuleType(value.__name__), vars(value)
                vars(value).update(space | new)
        return value

    named, cells = named_globals(function), function.__closure__ or ()
    old = [*named.values(), *(cell.cell_contents for cell in cells)]
    new = list(map(inner, old))
    if all(a is b for a, b in zip(old, new, strict=True)):
        return finish(function, function)
    space = function.__globals__ | dict(zip(named, new, strict=False))
    held = zip(cells, new[len(named) :], strict=True)
    cells = tuple(cell if cell.cell_contents is now else CellType(now) for cell, now in held)
    copy = FunctionType(function.__code__, space, None, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return finish(function, copy)


def in_python(rule: Any) -> Any:
    """The rule without Numba, whose compiled helpers keep the globals of their first call."""
    rule = under_numba(rule)
    try:
        return remade(rule, lambda _, copy: copy) if isinstance(rule, FunctionType) else rule
    except (RecursiveError, ValueError):  # the second is a closure's variable that is not yet set
        return rule
