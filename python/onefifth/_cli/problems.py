"""Problems by name or from files."""

import argparse
from collections.abc import Callable
from pathlib import Path

from .._files import READERS, read_problem
from .._problems.base import Problem
from .._problems.benchmarks import Jump, LeadingOnes, OneMax
from . import options as shared

NAMED: dict[str, Callable[..., Problem]] = {
    "leadingones": LeadingOnes,
    "onemax": OneMax,
    "jump": Jump,
}
HELP = f"{', '.join(NAMED)}, or a CNF, WCNF or G-set file"


def add_options(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    parser.add_argument("-n", **shared.values(several), help="the number of bits")
    parser.add_argument("-k", **shared.values(several), help="the width of jump's gap")
    parser.add_argument("--format", choices=READERS, help="of a file (default: by its content)")


def _factory(word: str) -> Callable[..., Problem]:
    if word.lower() in NAMED:
        return NAMED[word.lower()]
    if not Path(word).exists():
        raise ValueError(f"there is no problem or file {word!r}: give {HELP}")
    return lambda format=None: read_problem(word, format=format)


def grid(words: list[str], options: argparse.Namespace) -> list[Problem]:
    factories = {word: _factory(word) for word in words}
    return shared.make_all(factories, shared.given(options, "n", "k", "format"))
