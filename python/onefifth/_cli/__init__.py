"""The `onefifth` command. Each subcommand is a module with `add_arguments` and `execute`."""

import argparse
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from .._runs.chain import vector_width
from .._version import VERSION
from . import reproduce, run, sweep, theory, tune
from .output import whole_integers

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


def _joined(arguments: Sequence[str]) -> list[str]:
    """argparse takes `-1e3` for an option, unless it comes as `--target=-1e3`."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-(\.?\d|inf$)", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _show_warning(message: object, *place: object, **more: object) -> None:
    print(f"onefifth: warning: {message}", file=sys.stderr)


class _Terminated(KeyboardInterrupt):
    """Its argument is the signal."""


@contextmanager
def _ending_like_ctrl_c() -> Iterator[None]:
    """A signal that is ignored, as under `nohup`, stays so."""
    on_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    taken = [number for number in numbers if on_main and signal.getsignal(number) == signal.SIG_DFL]

    def handle(handler: Any) -> None:
        for number in taken:
            signal.signal(number, handler)

    def end(number: int, frame: object) -> NoReturn:
        handle(lambda *_: None)  # a second one must not cut the report short
        raise _Terminated(number)

    handle(end)
    try:
        yield
    finally:
        handle(signal.SIG_DFL)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = _parser().parse_args(_joined(sys.argv[1:] if arguments is None else arguments))
        with warnings.catch_warnings(), _ending_like_ctrl_c(), whole_integers():
            warnings.showwarning = _show_warning
            code: int | None = _COMMANDS[options.command].execute(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, TypeError, OSError, ImportError) as error:
        print(f"onefifth: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt as interrupt:
        print("onefifth: interrupted", file=sys.stderr)
        return 128 + int(interrupt.args[0] if type(interrupt) is _Terminated else signal.SIGINT)
    return code or 0
