"""Tables for people and JSON for programs."""

import json
import math
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .._base.stored import Stored
from .._base.text import as_text
from .._runs.results import Batch


@contextmanager
def whole_integers() -> Iterator[None]:
    """Lifts Python's limit on the digits that it prints, since a stored fitness has none."""
    if not hasattr(sys, "get_int_max_str_digits"):
        yield
        return
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _plain(value: Any) -> Any:
    """JSON has no infinity or NaN, so they become null."""
    if isinstance(value, Stored):
        value = value._arguments()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if not str(key).startswith("_")}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Fraction):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(record: Any, **more: Any) -> None:
    print(json.dumps({**_plain(record), **_plain(more)}, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    print(as_text(rows))


def statistics(runs: Batch) -> dict[str, object]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `solved` and `ert` stand beside them
        return {"mean": runs.mean, "std": runs.std, "ci": runs.ci(), "ert": runs.ert}


def require_writable(
    option: str, path: Path, inputs: Iterable[str | Path], *, folder: bool = False
) -> None:
    """Checked before the work, so that no result is lost to a wrong name."""
    if any(path.resolve() == Path(name).resolve() for name in inputs):
        raise ValueError(f"{option} would overwrite {path}, which this command reads")
    place = path if path.exists() else path.parent
    if place.is_dir() != (folder or place != path) or not os.access(place, os.W_OK):
        kind = "folder" if folder else "file"
        raise ValueError(f"{option} must be a {kind} that can be written, got {str(path)!r}")
