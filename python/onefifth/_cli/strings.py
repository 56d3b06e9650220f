"""Bit strings in files: what --out writes and --start reads."""

import csv
from pathlib import Path

from .._base.text import inert
from .._base.types import Ints
from .._problems.base import Problem
from .._problems.labels import LabelledText
from .._problems.max_sat import MaxSAT

_HEADER = ["label", "bit"]


def write_string(path: Path, x: Ints, problem: Problem, by_labels: bool) -> None:
    if not by_labels:
        path.write_text("".join(map(str, x.tolist())) + "\n")
        return
    first = int(isinstance(problem, MaxSAT))
    labels = getattr(problem, "labels", range(first, first + problem.n))
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([_HEADER, *zip(map(inert, labels), x.tolist(), strict=True)])


def bits(text: str) -> str:
    """The string itself, or the file that --out wrote."""
    if not (text.strip("01") and Path(text).is_file()):
        return text
    content = Path(text).read_text(encoding="utf-8-sig")
    if content.splitlines()[:1] != [",".join(_HEADER)]:
        return content
    rows = [row for row in csv.reader(content.splitlines(keepends=True)[1:]) if row]
    if all(row[0].isdecimal() for row in rows):  # a problem without labels goes by their order
        rows.sort(key=lambda row: int(row[0]))
    string = LabelledText("".join(row[-1].strip() for row in rows))
    string.labels = [name[1:] if inert(name[1:]) == name else name for name, *_ in rows]
    return string
