"""Problems by name or from files."""

import argparse
from collections.abc import Callable
from pathlib import Path

from .._files import READERS, read_problem
from .._problems.base import COMMANDS, Problem
from . import options as shared

HELP = f"{', '.join(COMMANDS)}, or a CNF, WCNF or G-set file"
OPTIONS = [*shared.option_names(COMMANDS), "format"]


def add_options(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    shared.add_declared(parser, COMMANDS, several)
    parser.add_argument("--format", choices=READERS, help="of a file (default: by its content)")


def _factory(word: str) -> Callable[..., Problem]:
    if word.lower() in COMMANDS:
        return COMMANDS[word.lower()]
    if not Path(word).exists():
        raise ValueError(f"there is no problem or file {word!r}: give {HELP}")
    return lambda format=None: read_problem(word, format=format)


def grid(words: list[str], options: argparse.Namespace) -> list[Problem]:
    factories = {word: _factory(word) for word in words}
    return shared.make_all(factories, shared.given(options, *OPTIONS))
