"""Problems by name or from files."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._files import READERS, read_problem
from .._problems.base import Problem
from .._problems.benchmarks import Jump, LeadingOnes, OneMax
from .options import make

NAMED: dict[str, Callable[..., Problem]] = {
    "leadingones": LeadingOnes,
    "onemax": OneMax,
    "jump": Jump,
}
HELP = f"{', '.join(NAMED)}, or a CNF, WCNF or G-set file"


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=READERS, help="of a file (default: by its content)")


def factory(word: str) -> Callable[..., Problem]:
    if word.lower() in NAMED:
        return NAMED[word.lower()]
    if not Path(word).exists():
        raise ValueError(f"there is no problem or file {word!r}: give {HELP}")
    return lambda format=None: read_problem(word, format=format)


def problem(word: str, arguments: dict[str, Any]) -> Problem:
    made: Problem = make(word, factory(word), arguments)
    return made
