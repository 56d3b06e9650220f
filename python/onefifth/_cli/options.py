"""Options that several commands share, and the objects that they stand for."""

import argparse
import inspect
from collections.abc import Callable
from typing import Any

from .. import _algorithms
from .._plan import ENGINES

ALGORITHMS: dict[str, Callable[..., _algorithms.Algorithm]] = {
    "self-adjusting": _algorithms.SelfAdjustingEA,
    "static": _algorithms.StaticEA,
    "scheduled": _algorithms.ScheduledEA,
    "optimal": _algorithms.OptimalEA,
    "rls": _algorithms.RLS,
    "optimal-rls": _algorithms.OptimalRLS,
}


def number(text: str) -> Any:
    """Integers stay exact, and `1e6` is understood."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def numbers(text: str) -> list[Any]:
    return [number(part) for part in text.split(",")]


def bits(text: str) -> list[int]:
    return [int(character) for character in text]


_PARAMETERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "success_ratio": (number, "s; 4 is the one-fifth rule (default: e - 1, or 1.285 resampling)"),
    "update_strength": (number, "F (default: 1 + 1/(2 sqrt n))"),
    "initial_rate": (number, "default: 1/n"),
    "min_rate": (number, "default: 1/n^2"),
    "max_rate": (number, "default: 0.5"),
    "rate": (number, "the fixed rate of static (default: 1/n)"),
    "rates": (numbers, "the rates of scheduled, one for each level, with commas"),
    "flips": (number, "the bits that rls flips (default: 1)"),
}
_SWITCHES = {
    "resample": "flip at least one bit: the (1+1) EA>0",
    "strict": "only a strict improvement raises the rate",
}


def spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_algorithm(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("algorithm")
    group.add_argument(
        "--algorithm",
        choices=ALGORITHMS,
        default="self-adjusting",
        metavar="NAME",
        help=f"{', '.join(ALGORITHMS)} (default: self-adjusting)",
    )
    for name, (parse, help_) in _PARAMETERS.items():
        group.add_argument(spelled(name), type=parse, metavar="X", help=help_)
    for name, help_ in _SWITCHES.items():
        group.add_argument(spelled(name), action="store_true", default=None, help=help_)


def given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def make(what: str, factory: Callable[..., Any], arguments: dict[str, Any]) -> Any:
    """Calls the factory, and refuses options that it would ignore or miss."""
    parameters = inspect.signature(factory).parameters
    for name in arguments.keys() - parameters.keys():
        raise ValueError(f"{_option(name)} does not apply to {what}")
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in arguments:
            raise ValueError(f"{what} needs {_option(name)}")
    return factory(**arguments)


def _option(name: str) -> str:
    return f"-{name}" if len(name) == 1 else spelled(name)


def algorithm(options: argparse.Namespace) -> _algorithms.Algorithm:
    arguments = given(options, *_PARAMETERS, *_SWITCHES)
    made: _algorithms.Algorithm = make(
        f"--algorithm {options.algorithm}", ALGORITHMS[options.algorithm], arguments
    )
    return made


def add_running(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("running")
    group.add_argument("--runs", type=number, help="how many independent runs")
    group.add_argument("--seed", type=int, help="default: fresh entropy; the seed used is printed")
    group.add_argument("--budget", type=number, help="the most evaluations in a run, such as 1e6")
    group.add_argument(
        "--target", type=number, help="the fitness to stop at (default: the optimum)"
    )
    group.add_argument(
        "--start", type=bits, help="the initial string, such as 0110 (default: uniform)"
    )
    group.add_argument("--trace", action="store_true", help="record each improvement")
    group.add_argument(
        "--engine",
        choices=ENGINES,
        default="bits",
        help="bits (default), or the far quicker chain for leadingones",
    )
    group.add_argument("--threads", type=number, help="default: all CPUs")


def running(options: argparse.Namespace) -> dict[str, Any]:
    return given(options, "seed", "budget", "target", "start", "trace", "engine", "progress")
