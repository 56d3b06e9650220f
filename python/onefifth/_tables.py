"""Batches as tables: a row for each run, or a summary with a row for each batch."""

import csv
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._fingerprint import fingerprint
from ._problems.base import as_floats, join_values
from ._stored import Stored

if TYPE_CHECKING:
    import pandas

    from ._results import Batch


def count(value: float) -> str:
    """A mean number of evaluations, without digits that say nothing."""
    if value >= 1e15:
        return f"{value:.4g}"
    return f"{value:,.0f}" if value >= 10_000 else f"{value:,.1f}"


def as_text(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def distinct_labels(things: Sequence[Stored]) -> list[str]:
    """Their reprs. Where different things would look the same, a hash of each is added."""
    alike = Counter(map(repr, set(things)))
    return [
        f"{thing!r} #{fingerprint(thing)[:6]}" if alike[repr(thing)] > 1 else repr(thing)
        for thing in things
    ]


def settings(batches: Sequence["Batch"]) -> list[dict[str, Any]]:
    """The columns that are constant in each batch, with the defaults settled for its n."""
    origins = [batch._origin for batch in batches]
    problems = distinct_labels([origin.problem for origin in origins])
    algorithms = distinct_labels([origin.algorithm for origin in origins])
    return [
        {
            "problem": problem,
            "n": origin.problem.n,
            **origin.problem.parameters,
            "algorithm": algorithm,
            **origin.algorithm._settled(origin.problem.n),
            "engine": origin.engine,
            "budget": origin.budget,
            "target": origin.target,
        }
        for origin, problem, algorithm in zip(origins, problems, algorithms, strict=True)
    ]


def _run_columns(batch: "Batch") -> dict[str, Any]:
    return {
        "run": np.arange(len(batch)),
        "seed": batch.seeds,
        "evaluations": batch.evaluations,
        "fitness": batch.fitness,
        "solved": batch.solved,
    }


def _names(constants: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(name for row in constants for name in row))


def to_frame(batches: Sequence["Batch"]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas: pip install pandas") from None

    lengths, runs = list(map(len, batches)), list(map(_run_columns, batches))
    frame = pandas.DataFrame(settings(batches))
    frame = frame.loc[frame.index.repeat(lengths)].reset_index(drop=True)
    for name in runs[0] if runs else ():
        frame[name] = join_values([columns[name] for columns in runs])
    return frame


def _inert(value: object) -> object:
    """A spreadsheet would take some texts for formulas."""
    risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if risky else value


def write_csv(batches: Sequence["Batch"], path: Path) -> None:
    constants = settings(batches)
    names = _names(constants)
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        for index, (batch, row) in enumerate(zip(batches, constants, strict=True)):
            columns = _run_columns(batch)
            if index == 0:
                writer.writerow([*names, *columns])
            fixed = [_inert(row.get(name)) for name in names]
            runs = zip(*(column.tolist() for column in columns.values()), strict=True)
            writer.writerows([*fixed, *run] for run in runs)


def summary(batches: Sequence["Batch"]) -> list[list[str]]:
    """The ERT is the mean time where every run was solved."""
    rows = [["problem", "algorithm", "runs", "solved", "ERT", "mean fitness", "best fitness"]]
    for batch, row in zip(batches, settings(batches), strict=True):
        aimed = row["target"] is not None
        with np.errstate(invalid="ignore"):
            mean = as_floats(batch.fitness).mean()
        best = batch.best.fitness
        (rounded,) = as_floats(np.array([best], object))
        rows.append(
            [
                *(row["problem"], row["algorithm"], f"{len(batch):,}"),
                *((f"{batch.solved.sum():,}", count(batch.ert)) if aimed else ("-", "-")),
                f"{mean:,.7g}",
                f"{best:,}" if isinstance(best, int) and abs(best) < 1e21 else f"{rounded:,.7g}",
            ]
        )
    return rows
