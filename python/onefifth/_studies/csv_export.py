"""Runs as CSV."""

import csv
from collections.abc import Sequence
from pathlib import Path

from .._base.text import inert
from .._runs.results import Batch
from .._runs.tables import settings


def write_csv(batches: Sequence[Batch], path: Path) -> None:
    constants = settings(batches)
    names = list(dict.fromkeys(name for row in constants for name in row))
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        for index, (batch, row) in enumerate(zip(batches, constants, strict=True)):
            columns = batch._columns()
            if index == 0:
                writer.writerow([*names, *columns])
            fixed = [inert(row.get(name)) for name in names]
            runs = zip(*(column.tolist() for column in columns.values()), strict=True)
            writer.writerows([*fixed, *run] for run in runs)
