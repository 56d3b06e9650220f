"""Formulas in n, such as "1 + 1/sqrt(n)". They are parsed, and never given to `eval`."""

import ast
import math
import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from . import check

MAX_LENGTH = 200
Check = Callable[[str, Any], Any]

_FUNCTIONS: dict[str, Any] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "log2": math.log2,
}
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_TOKEN = r"[0-9.]+(?:[eE][-+]?[0-9]+)?(?![\w.])|(?:sqrt|exp|log2?|ln|n|e)\b|[-+*/^()]|\s"
_ALLOWED = "a number, or a formula of numbers, n, e, + - * / **, brackets, sqrt, exp, log and log2"


def _compiled(node: ast.AST) -> Callable[[float], float]:
    match node:
        case ast.Constant(int() | float() as number):
            return lambda n: float(number)
        case ast.Name("n"):
            return lambda n: n
        case ast.Name("e"):
            return lambda n: math.e
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            apply, parts = _OPERATORS[type(op)], [operand]
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            apply, parts = _OPERATORS[type(op)], [left, right]
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
            apply, parts = _FUNCTIONS[name], [argument]
        case _:
            raise SyntaxError
    inner = list(map(_compiled, parts))
    return lambda n: float(apply(*(part(n) for part in inner)))


@lru_cache
def _parsed(name: str, text: str) -> tuple[str, Callable[[float], float]]:
    """Its one spelling, and its function."""
    if len(text) > MAX_LENGTH:
        raise ValueError(check.refusal(name, f"a formula of at most {MAX_LENGTH} characters", text))
    spaced = " ".join(text.replace("^", "**").replace("ln", "log").split())
    try:
        if re.sub(_TOKEN, "", text):
            raise SyntaxError
        return spaced.replace(" ", ""), _compiled(ast.parse(spaced, mode="eval").body)
    except (SyntaxError, MemoryError):
        raise ValueError(check.refusal(name, _ALLOWED, text)) from None


def _value(checked: Check, name: str, text: str, n: int | None) -> Any:
    function, shown = _parsed(name, text)[1], f"{name} = {text!r}" + (f" at n = {n:,}" if n else "")
    try:
        value: float = function(float(n or 0))
    except (ArithmeticError, ValueError) as error:
        raise ValueError(f"{shown} has no value: {error}") from None
    rounded = checked in check.COUNTS and math.isfinite(value)
    return checked(shown, math.floor(value) + (value % 1 >= 0.5) if rounded else value)


def number_or_formula(checked: Check, name: str, value: Any) -> Any:
    """The checked number, or the one spelling of a formula that has n in it."""
    if not isinstance(value, str):
        return checked(name, value)
    text = _parsed(name, value)[0]
    return text if "n" in text else _value(checked, name, value, None)


def at(checked: Check, name: str, value: Any, n: int) -> Any:
    """What `number_or_formula` returned, at this n. Counts are rounded, halves up."""
    return _value(checked, name, value, n) if isinstance(value, str) else value
