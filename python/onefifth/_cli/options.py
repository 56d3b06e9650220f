"""Options that several commands share, and the objects that they stand for."""

import argparse
import inspect
import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from .. import _algorithms, _check, _populations
from .._plan import ENGINES

ALGORITHMS: dict[str, Callable[..., _algorithms.Algorithm]] = {
    "self-adjusting": _algorithms.SelfAdjustingEA,
    "static": _algorithms.StaticEA,
    "scheduled": _algorithms.ScheduledEA,
    "optimal": _algorithms.OptimalEA,
    "rls": _algorithms.RLS,
    "optimal-rls": _algorithms.OptimalRLS,
    "fast": _algorithms.FastEA,
    "one-plus-lambda": _populations.OnePlusLambdaEA,
    "one-plus-lambda-lambda": _populations.OnePlusLambdaLambdaGA,
}


def number(text: str) -> Any:
    """Integers stay exact. `1e6`, `1/50` and `e-1` are understood."""
    if text.replace(" ", "") == "e-1":
        return math.e - 1
    for parse in (int, float, lambda text: float(Fraction(text))):
        with suppress(ValueError, ArithmeticError):
            return parse(text)
    raise argparse.ArgumentTypeError(f"expected a number such as 0.02, 1/50 or 1e6, got {text!r}")


def values(several: bool) -> dict[str, Any]:
    """How an option takes one number, or a list that commas or repeats extend."""
    if several:
        return {"type": numbers, "action": "extend", "metavar": "X,..."}
    return {"type": number, "metavar": "X"}


def numbers(text: str) -> list[Any]:
    return [number(part) for part in text.split(",")]


def schedule(text: str) -> tuple[Any, ...]:
    return tuple(numbers(text))


def bits(text: str) -> str:
    """The string itself, or the file that --out wrote."""
    return Path(text).read_text() if text.strip("01") and Path(text).is_file() else text


_PARAMETERS = {
    "success_ratio": "s; 4 is the one-fifth rule (default: e - 1; 1.285 resampling; 4 for the GA)",
    "update_strength": "F (default: 1 + 1/(2 sqrt n); 1.5 for the GA)",
    "initial_rate": "default: 1/n",
    "min_rate": "default: 1/n^2",
    "max_rate": "default: 0.5",
    "rate": "the fixed rate of static and one-plus-lambda (default: 1/n)",
    "rates": "the rates of scheduled, one for each level, with commas",
    "flips": "the bits that rls flips (default: 1)",
    "beta": "the exponent of fast (default: 1.5)",
    "max_offspring": "the largest lambda (default: no limit, or n for the GA)",
}
_SWITCHES = {
    "resample": "flip at least one bit: the (1+1) EA>0",
    "strict": "only a strict improvement raises the rate",
}


def spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_algorithm(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    group = parser.add_argument_group("algorithm")
    group.add_argument(
        "--algorithm",
        action="append",
        metavar="NAME,..." if several else "NAME",
        help=f"{', '.join(ALGORITHMS)} (default: self-adjusting)",
    )
    for name, help_ in _PARAMETERS.items():
        how = {"type": schedule, "metavar": "X,..."} if name == "rates" else values(several)
        group.add_argument(spelled(name), **how, help=help_)
    for name, help_ in _SWITCHES.items():
        group.add_argument(spelled(name), action="store_true", default=None, help=help_)


def given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def make_all(factories: dict[str, Callable[..., Any]], arguments: dict[str, Any]) -> list[Any]:
    """Calls each factory with the options that it takes; a list gives a call for each value.

    An option that none takes, or that one misses, is refused.
    """
    taken = {what: inspect.signature(factory).parameters for what, factory in factories.items()}
    for name in sorted(set(arguments).difference(*taken.values())):
        raise ValueError(f"{_option(name)} does not apply to {' or '.join(factories)}")
    made: list[Any] = []
    for what, parameters in taken.items():
        for name, parameter in parameters.items():
            if parameter.default is parameter.empty and name not in arguments:
                raise ValueError(f"{what} needs {_option(name)}")
        own = {
            n: v if isinstance(v, list) else [v] for n, v in arguments.items() if n in parameters
        }
        made += (
            factories[what](**dict(zip(own, row, strict=True))) for row in product(*own.values())
        )
    return made


def _option(name: str) -> str:
    return f"-{name}" if len(name) == 1 else spelled(name)


def _algorithms_named(names: list[str], options: argparse.Namespace) -> list[_algorithms.Algorithm]:
    factories = {
        f"--algorithm {name}": ALGORITHMS[_check.choice("--algorithm", name, ALGORITHMS)]
        for name in names
    }
    return make_all(factories, given(options, *_PARAMETERS, *_SWITCHES))


def algorithm(options: argparse.Namespace) -> _algorithms.Algorithm:
    return _algorithms_named((options.algorithm or ["self-adjusting"])[-1:], options)[0]


def algorithms(options: argparse.Namespace) -> list[_algorithms.Algorithm]:
    return _algorithms_named(",".join(options.algorithm or ["self-adjusting"]).split(","), options)


def add_running(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("running")
    group.add_argument("--runs", type=number, help="how many independent runs")
    group.add_argument("--seed", type=int, help="default: fresh entropy; the seed used is printed")
    group.add_argument("--budget", type=number, help="the most evaluations in a run, such as 1e6")
    group.add_argument(
        "--target", type=number, help="the fitness to stop at (default: the optimum)"
    )
    group.add_argument(
        "--start",
        type=bits,
        help="the initial string, such as 0110, or a file of it (default: uniform)",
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


def set_by_user(options: argparse.Namespace) -> list[str]:
    """The options for problems, algorithms and runs that are not at their defaults."""
    names = ["n", "k", "format", "seed", "budget", "target", "start", *_PARAMETERS, *_SWITCHES]
    defaults = {**dict.fromkeys(names), "algorithm": None, "engine": "bits"}
    return [_option(name) for name, value in defaults.items() if getattr(options, name) != value]
