"""Problems from files."""

import os
from collections.abc import Callable
from pathlib import Path

from .._base import check
from .._problems.max_sat import MaxSAT
from .._problems.quadratic import MaxCut
from .dimacs import read_cnf, read_wcnf
from .gset import read_gset
from .lines import Lines, open_lines

READERS: dict[str, Callable[[Lines], MaxSAT | MaxCut]] = {
    "cnf": read_cnf,
    "wcnf": read_wcnf,
    "gset": read_gset,
}


def read_problem(path: str | os.PathLike[str], *, format: str | None = None) -> MaxSAT | MaxCut:
    """`MaxSAT` from DIMACS CNF or either WCNF format, or `MaxCut` from a G-set graph.

    The format and the compression (gzip, xz, bzip2) are known by content. `format` insists on
    "cnf", "wcnf" or "gset". A fault raises `ValueError` with the file, the line and the cause.
    """
    path = check.path("path", path)
    if format is not None:
        check.choice("format", format, READERS)
    with open_lines(path) as lines:
        if not lines.peek():
            raise ValueError("the file holds no problem: it is empty, or all comments")
        guessed = format or _guess(lines)
        problem = READERS[guessed](lines)
        if format is None and guessed == "wcnf" and not lines.had_header:
            _refuse_cnf_without_header(path, problem)
    problem._file = path.name
    return problem


def _guess(lines: Lines) -> str:
    first = lines.peek()
    if first[0] == "p":
        if first[1:2] not in (["cnf"], ["wcnf"]):
            raise ValueError(f"expected `p cnf` or `p wcnf`, got {lines.quote(first)}")
        return first[1]
    # "5 0" is a graph with no edges if it stands alone, and otherwise an empty clause.
    if first[0] == "h" or (first[-1] == "0" and (len(first) > 2 or lines.peek(1))):
        return "wcnf"
    if len(first) == 2 and all(map(str.isdigit, first)):
        return "gset"
    raise ValueError(
        "expected `p cnf`, `p wcnf`, a weighted clause that ends with 0, or a graph's "
        f"`vertices edges`, got {lines.quote(first)}"
    )


def _refuse_cnf_without_header(path: Path, problem: MaxSAT | MaxCut) -> None:
    """Its first literals would pass for weights."""
    if ".cnf" in path.name.lower() and isinstance(problem, MaxSAT) and not len(problem._hard):
        raise ValueError(
            'there was no `p cnf` line. If each clause starts with a weight, give format="wcnf"'
        )
