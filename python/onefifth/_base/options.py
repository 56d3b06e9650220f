"""How a class declares its place on the command line."""

from typing import Literal, NamedTuple


class Option(NamedTuple):
    """A sweep takes a grid of each "number". A "list" is one value, written with commas."""

    help: str
    kind: Literal["number", "list", "switch"] = "number"
    name: str | None = None  # if it is not the parameter's
