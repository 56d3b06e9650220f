"""A hash of content that is the same in every process.

Stores know their problems by it, so what `fingerprint` returns must never change. Whatever else
tells two functions apart goes into `close_fingerprint`.
"""

import copyreg
import dis
import inspect
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .names import first_name
from .stored import Stored

_STARS = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS


class OpaqueError(ValueError):
    """Some object would not show its content."""


def fingerprint(*values: object) -> str:
    """Of a function: its code, and the values that it refers to, as far as they are the user's."""
    return _Hasher().of(values)


def close_fingerprint(*values: object) -> str:
    """Also sees signatures, exception tables, and the user's modules however they are reached."""
    return _CloseHasher().of(values)


@cache
def _library_folders() -> tuple[str, ...]:
    return tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def _is_installed(module: str | None) -> bool:
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    if module == "__main__" or not file:
        return module in sys.builtin_module_names
    return _is_library_file(file)


def _is_library_file(file: str) -> bool:
    return file.startswith(_library_folders()) or "site-packages" in file


def _with_inner(code: CodeType) -> list[CodeType]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [code, *(each for constant in inner for each in _with_inner(constant))]


def _imports(function: FunctionType) -> Iterator[tuple[ModuleType, tuple[str, ...]]]:
    """The user's modules that it imports as it runs, each with the names that it takes."""
    for code in _with_inner(function.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, taken, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME" and (level.argval or _is_users(step.argval)):
                name = "." * level.argval + step.argval
                yield import_module(name, function.__globals__.get("__package__")), taken.argval


def _names(function: FunctionType) -> set[str]:
    return {name for code in _with_inner(function.__code__) for name in code.co_names}


def named_globals(function: FunctionType) -> dict[str, Any]:
    return _globals(function.__globals__, _names(function), depth=0)


def _referred_to(function: FunctionType) -> list[dict[str, Any]]:
    spaces = [function.__globals__, *(vars(module) for module, _ in _imports(function))]
    return [_globals(space, _names(function)) for space in spaces]


def _is_users(module: str) -> bool:
    spec = find_spec(module.partition(".")[0])
    if spec is None or spec.origin in ("built-in", "frozen"):
        return False
    return not _is_library_file(spec.origin or "")


def _globals(space: dict[str, Any], names: set[str], depth: int = 3) -> dict[str, Any]:
    """`helpers.score` is found as the name `score` in the user's module `helpers`."""
    found = {name: space[name] for name in sorted(names & space.keys())}
    for name, value in found.items():
        if depth and isinstance(value, ModuleType) and not _is_installed(value.__name__):
            found[name] = _globals(vars(value), names, depth - 1)
    return found


def _parts(value: Any, referred_to: Callable[[FunctionType], Any] = _referred_to) -> Any:
    """Simpler values that stand for it."""
    if type(value) is dict:
        return list(value.items())
    if type(value) in (set, frozenset):
        return sorted(map(fingerprint, value))
    if isinstance(value, ModuleType):
        return value.__name__
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        own = value.__code__, value.__defaults__, value.__kwdefaults__, cells
        if _is_installed(value.__module__):
            return own, *first_name(value)
        return own, referred_to(value), vars(value)
    if isinstance(value, type):
        if _is_installed(value.__module__):
            return first_name(value)
        kept = {
            name: item
            for name, item in sorted(vars(value).items())
            if callable(item) or not _is_machinery(name, item)
        }
        return value.__qualname__, value.__bases__, kept
    if isinstance(value, property):
        return value.fget
    if isinstance(value, Stored):
        return value._arguments()
    if type(value).__module__.startswith("numba") and callable(value):
        return getattr(value, "py_func", None) or value._pyfunc
    if type(value).__name__ in ("_lru_cache_wrapper", "staticmethod", "classmethod"):
        return value.__wrapped__
    if hasattr(value, "__func__"):
        return value.__func__, value.__self__
    reducer = copyreg.dispatch_table.get(type(value))
    reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return reduced
    return [*reduced[:3], *(list(items or ()) for items in reduced[3:5])]


def _is_machinery(name: str, attribute: object) -> bool:
    slot = type(attribute).__name__ in ("member_descriptor", "_tuplegetter")
    return slot or name.startswith(("__", "_abc_"))


class _Hasher:
    def __init__(self) -> None:
        import hashlib

        self.digest = hashlib.sha256()
        self._seen: dict[int, tuple[int, object]] = {}  # holds them, so that no id is used again

    def of(self, value: object) -> str:
        try:
            self.add(value)
        except Exception as error:
            raise OpaqueError(str(error)) from error
        return self.digest.hexdigest()

    def _parts(self, value: Any) -> Any:
        return _parts(value)

    def _write(self, kind: str, content: bytes) -> None:
        self.digest.update(f"{kind} {len(content)} ".encode())
        self.digest.update(content)

    def add(self, value: Any) -> None:
        kind = type(value).__name__
        if type(value) in (type(None), bool, float, complex, str, bytes):
            self._write(kind, ascii(value).encode())
        elif type(value) is int:
            self._write(kind, hex(value).encode())
        elif type(value) is np.ndarray and value.dtype.hasobject:
            self.add((value.shape, value.ravel().tolist()))
        elif type(value) is np.ndarray:
            self._write(f"{value.dtype.str} {value.shape}", value.tobytes())
        elif id(value) in self._seen:
            self._write("again", str(self._seen[id(value)][0]).encode())
        elif type(value) in (tuple, list):
            self._write(kind, str(len(value)).encode())
            for item in value:
                self.add(item)
        else:
            self._seen[id(value)] = len(self._seen), value
            self._write(kind, b"")
            self.add(self._parts(value))


class _CloseHasher(_Hasher):
    """Of each of the user's modules that it meets, it adds what any code that it meets names."""

    def __init__(self) -> None:
        super().__init__()
        self._modules: list[ModuleType] = []
        self._names: set[str] = set()

    def of(self, value: object) -> str:
        super().of(value)
        added: set[tuple[ModuleType, str]] = set()
        while new := [member for member in self._members() if member not in added]:
            added.update(new)
            for module, name in new:
                with suppress(Exception):  # an opaque member may not be one that is used
                    self.add((name, vars(module)[name]))
        return self.digest.hexdigest()

    def _members(self) -> Iterator[tuple[ModuleType, str]]:
        for module in self._modules:
            named = sorted(self._names & vars(module).keys())
            yield from ((module, name) for name in named if not name.startswith("__"))

    def _parts(self, value: Any) -> Any:
        more: Any = None
        if isinstance(value, FunctionType | type) and _is_ours(value):  # whatever the release
            return first_name(value)
        if isinstance(value, ModuleType) and not _is_installed(value.__name__):
            self._modules.append(value)
        elif isinstance(value, CodeType):
            self._names.update(value.co_names, _texts(value))
            counts = value.co_argcount, value.co_kwonlyargcount, value.co_flags & _STARS
            table = getattr(value, "co_exceptiontable", None)
            more = counts, value.co_varnames[: counts[0] + counts[1]], table
        elif isinstance(value, BuiltinFunctionType):
            more = value.__module__
        return _parts(value, _reached_by), more


def _is_ours(thing: object) -> bool:
    return str(thing.__module__).partition(".")[0] == "onefifth"


def _texts(code: CodeType) -> list[str]:
    return [constant for constant in code.co_consts if isinstance(constant, str)]


def _reached_by(function: FunctionType) -> list[Any]:
    names, modules = _names(function), []
    for module, taken in _imports(function):
        with suppress(ImportError):  # `from package import module` loads the module
            __import__(module.__name__, fromlist=taken)
        modules.append(module)
    if names & {"import_module", "__import__", "modules"}:
        for text in _texts(function.__code__):
            with suppress(ImportError, ValueError):
                modules += [import_module(text)] if _is_users(text) else []
    return [named_globals(function), modules]
