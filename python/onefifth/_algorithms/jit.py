"""A user's rule as machine code, by Numba."""

import dis
import inspect
import threading
import warnings
from functools import cache, partial
from importlib import import_module
from itertools import pairwise
from types import CellType, FunctionType
from typing import Any

import numpy as np

from .. import _core
from .._base.fingerprint import OpaqueError, close_fingerprint, named_globals
from .._base.foreign import foreign_errors
from .step import Rule, Step, agree, answers, probes

_KEPT = 64
_compiled: dict[object, Any] = {}  # the machine code, or why there is none
_lock = threading.RLock()

# Step in cpp/include/onefifth/algorithms/custom_rule.hpp.
_LAYOUT = np.dtype(
    [
        *((name, np.int64) for name in ("n", "outcome", "evaluations", "stalled")),
        ("fitness", float),
        ("uniform", float),
    ]
)
_ENTRY = """
def entry(current, pointer, values, cells, size):
    s = carray(pointer, 1)[0]
    step = Step(s.n, s.outcome > 0, s.outcome == 0, s.outcome < 0, s.fitness, s.evaluations,
                s.stalled, carray(cells, size), s.uniform)
    return rule({})
"""


class NotCompiledError(Exception):
    """Says why."""


@cache
def _numba() -> Any:
    try:
        return import_module("numba")
    except ImportError:
        return None


def _plain(function: Any) -> Any:
    return getattr(function, "py_func", function)


def _rebuilt(function: FunctionType, callers: tuple[Any, ...] = ()) -> Any:
    """A copy with today's globals and checked indices, as are the functions that it calls."""
    if function in callers:
        raise NotCompiledError("it is recursive, and might overflow the stack")

    def inner(value: Any) -> Any:
        is_users = isinstance(_plain(value), FunctionType) and not _is_known(_plain(value))
        return _rebuilt(_plain(value), (*callers, function)) if is_users else value

    space = {name: inner(value) for name, value in named_globals(function).items()}
    space |= {"__name__": function.__module__ or "rule"}
    cells = tuple(CellType(inner(cell.cell_contents)) for cell in function.__closure__ or ())
    code, defaults = function.__code__, function.__defaults__
    if not callers:  # the entry gives every argument by position
        count = code.co_argcount + code.co_kwonlyargcount
        code, defaults = code.replace(co_argcount=count, co_kwonlyargcount=0), None
    return _numba().njit(boundscheck=True)(FunctionType(code, space, None, defaults, cells))


def _is_known(function: FunctionType) -> bool:
    return str(function.__module__).partition(".")[0] in ("numpy", "numba", "random")


def _build(rule: FunctionType, arguments: list[str], constants: list[Any]) -> Any:
    numba, types = _numba(), _numba().types
    reals = types.CPointer(types.float64)
    record = types.CPointer(numba.from_dtype(_LAYOUT))
    try:
        jitted = _rebuilt(rule)
        space = {"carray": numba.carray, "Step": Step, "rule": jitted, "__name__": __name__}
        space |= {f"constant{index}": value for index, value in enumerate(constants)}
        exec(_ENTRY.format(", ".join(arguments)), space)  # none of the text is the user's
        signature = types.float64(types.float64, record, reals, reals, types.int64)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            entry = numba.cfunc(signature)(space["entry"])
        returned = jitted.nopython_signatures[0].return_type
    except NotCompiledError as error:
        return str(error)
    except Exception as error:
        lines = [line.strip() for line in str(error).splitlines()]
        cause = next((line for line in lines if line and "Failed in" not in line), repr(error))
        return f"Numba cannot compile it ({cause})"
    is_number = isinstance(returned, types.Integer | types.Float)
    return entry if is_number else f"it returns {returned}, and not always a number"


def _entry(rule: FunctionType, parameters: dict[str, Any], counts_flips: bool, typed: bool) -> Any:
    """The parameters come as an array, so their values need no new code."""
    bound = inspect.signature(rule, follow_wrapped=False).bind(0, 0, **parameters)
    bound.apply_defaults()
    arguments = ["int(current)" if counts_flips else "current", "step"]
    constants: list[Any] = []
    for name, value in list(bound.arguments.items())[2:]:
        if name in parameters:
            place = f"values[{list(parameters).index(name)}]"
            arguments.append(f"int({place})" if typed and isinstance(value, int) else place)
        else:
            arguments.append(f"constant{len(constants)}")
            constants.append(value)
    try:
        key = close_fingerprint(rule, named_globals(rule), arguments)
    except OpaqueError as error:
        return f"it refers to something whose changes cannot be seen ({error})"
    with _lock:
        _compiled[key] = entry = _compiled.pop(key, None) or _build(rule, arguments, constants)
        if len(_compiled) > _KEPT:
            del _compiled[next(iter(_compiled))]
    return entry


def compile_rule(
    rule: Rule, parameters: dict[str, Any], counts_flips: bool, n: int, memory: int
) -> Any:
    """A `cfunc` that gives the rule's own answers on some fixed steps."""
    if _numba() is None:
        raise NotCompiledError("Numba is not installed (pip install numba)")
    rule = _plain(rule)
    if not isinstance(rule, FunctionType) or inspect.getargs(rule.__code__)[1:] != (None, None):
        raise NotCompiledError("it is not a plain function with named arguments")
    entry = _entry(rule, parameters, counts_flips, typed=False)
    if isinstance(entry, str) and any(isinstance(value, int) for value in parameters.values()):
        entry = _entry(rule, parameters, counts_flips, typed=True)
    if isinstance(entry, str):
        raise NotCompiledError(entry)
    _require_agreement(entry, rule, parameters, partial(probes, n, counts_flips, memory))
    return entry


def may_read_uniform(rule: Rule) -> bool:
    """For a rule that compiles: False if its step serves only to read other fields, by name."""
    code = _plain(rule).__code__
    step = code.co_varnames[1]
    return step in code.co_cellvars or any(
        not (then.opname == "LOAD_ATTR" and then.argval in set(Step._fields) - {"uniform"})
        or names.index(step) < len(names) - 1
        for use, then in pairwise(dis.get_instructions(code))
        if "FAST" in use.opname
        and step in (names := use.argval if isinstance(use.argval, tuple) else (use.argval,))
    )


def _require_agreement(entry: Any, rule: Rule, parameters: dict[str, Any], steps: Any) -> None:
    """Numba's integers wrap around, and its `2 ** -3` is 0."""
    values = list(map(float, parameters.values()))
    for rate, step in steps():
        memory = step.memory.copy()
        (expected,) = answers(partial(rule, **parameters), iter([(rate, step)]))
        if expected is None:
            continue
        counts = step.n, step.better - step.worse, step.evaluations, step.stalled
        try:
            with foreign_errors():
                found = _core.try_rule(
                    entry, values, rate, *counts, step.fitness, step.uniform, memory
                )
        except Exception as error:
            raise NotCompiledError(f"compiled, it raises {error!r}, and in Python not") from None
        if not agree(found, expected):
            raise NotCompiledError(
                f"compiled, it returns {found} where Python returns {expected}. Numba's integers "
                "have 64 bits, so write powers with floats, as in 2.0 ** k"
            )
