"""Tables for people and JSON for programs."""

import json
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._stored import Stored


def _plain(value: Any) -> Any:
    """JSON has no infinity or NaN, so they become null."""
    if isinstance(value, Stored):
        value = {key: item for key, item in value._arguments().items() if not key.startswith("_")}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(record: Any, **more: Any) -> None:
    print(json.dumps({**_plain(record), **_plain(more)}, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )


def count(value: float) -> str:
    """A mean number of evaluations, without digits that say nothing."""
    if value >= 1e15:
        return f"{value:.4g}"
    return f"{value:,.0f}" if value >= 10_000 else f"{value:,.1f}"


def require_writable(option: str, path: Path, inputs: Iterable[str | Path]) -> None:
    """Checked before the work, so that no result is lost to a wrong name."""
    if any(path.resolve() == Path(name).resolve() for name in inputs):
        raise ValueError(f"{option} would overwrite {path}, which this command reads")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"{option} must be a file that can be written, got {str(path)!r}")
