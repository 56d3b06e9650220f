"""The `onefifth` command. Each subcommand is a module with `add_arguments` and `execute`."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from .._chain import vector_width
from .._version import VERSION
from . import reproduce, run, sweep, theory, tune

_COMMANDS = {"run": run, "sweep": sweep, "theory": theory, "tune": tune, "reproduce": reproduce}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="onefifth",
        description="The (1+1) EA with success-based mutation rates.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--version",
        action="version",
        version=f"onefifth {VERSION} (vector width: {vector_width()})",
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print JSON instead of a table")
        command.add_argument(
            "--progress",
            action=argparse.BooleanOptionalAction,
            help="show a progress bar (default: on a terminal, after a second)",
        )
    return parser


def _show_warning(message: object, *place: object, **more: object) -> None:
    print(f"onefifth: warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = _parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            code: int | None = _COMMANDS[options.command].execute(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, TypeError, OSError, ImportError) as error:
        print(f"onefifth: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("onefifth: interrupted", file=sys.stderr)
        return 130
    return code or 0
