"""DIMACS CNF, and WCNF with a header (until 2021) or without (from 2022)."""

import math
from array import array
from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._base import check
from .._problems.base import to_values
from .._problems.max_sat import Clauses, MaxSAT
from .lines import Lines, header_sizes, integers, require_count

_UNENDED = "the last clause does not end with 0: it may be a broken download"
_MAX_WEIGHT = 10**200


def _require_literals(literals: list[int], n: int) -> None:
    if literals and (max(literals) > n or min(literals) < -n):
        literal = max(literals, key=abs)
        raise ValueError(f"literal {check.show(literal)} is past the last variable, {n:,}")


def _body(lines: Lines) -> Iterator[list[str]]:
    """SATLIB's files end with a line `%` and a line `0`, which is no clause."""
    for words in lines:
        if words[0] == "%":
            for rest in chain([words[1:]], lines):
                if rest not in ([], ["0"]):
                    raise ValueError(f"expected nothing after `%`, got {lines.quote(rest)}")
            return
        yield words


def read_cnf(lines: Lines) -> MaxSAT:
    header = lines.header()
    if header[:2] != ["p", "cnf"] or len(header) != 4:
        raise ValueError(f"expected `p cnf variables clauses`, got {lines.quote(header)}")
    n, promised = header_sizes(header[2:], "variables", "clauses")
    literals, found = array("i"), 0
    for words in _body(lines):
        row = integers(words)
        _require_literals(row, n)
        literals.fromlist(row)
        found += row.count(0)
        if found > promised:
            break
    if found <= promised and literals and literals[-1]:
        raise ValueError(_UNENDED)
    require_count(found, promised, "clauses")
    return MaxSAT(Clauses(np.asarray(literals)), n=n)


class _Formula:
    """Takes weighted clauses in pieces, since one may span lines or share a line."""

    def __init__(self, n: int, top: float) -> None:
        self._n, self._top = n, top
        self._soft, self._hard = array("i"), array("i")
        self._weights: list[int] = []
        self._open: array[int] | None = None
        self.count = 0

    @property
    def is_open(self) -> bool:
        return self._open is not None

    def take(self, words: list[str]) -> None:
        marked = "h" in words
        row = integers([word if word != "h" else "1" for word in words] if marked else words)
        at = 0
        while at < len(row):
            if self._open is None:
                self._open = self._hard if words[at] == "h" else self._begin(row[at])
                self.count += 1
                at += 1
            end = _end_of_clause(row, at)
            if marked and "h" in words[at:end]:
                raise ValueError("`h` stands inside a clause: the one before it lacks its 0")
            piece = row[at:end]
            _require_literals(piece, self._n)
            self._open.fromlist(piece)
            if piece and piece[-1] == 0:
                self._open = None
            at = end

    def _begin(self, weight: int) -> "array[int]":
        if not 0 <= weight <= _MAX_WEIGHT:
            raise ValueError(check.refusal("a clause's weight", "from 0 to 1e200", weight))
        if weight >= self._top:
            return self._hard
        self._weights.append(weight)
        return self._soft

    def problem(self, n: int | None) -> MaxSAT:
        soft, hard = Clauses(np.asarray(self._soft)), Clauses(np.asarray(self._hard))
        return MaxSAT(soft, weights=to_values(self._weights), hard=hard, n=n)


def _end_of_clause(row: list[int], start: int) -> int:
    try:
        return row.index(0, start) + 1
    except ValueError:
        return len(row)


def read_wcnf(lines: Lines) -> MaxSAT:
    if lines.peek()[0] != "p":
        return _read_without_header(lines)
    header = lines.header()
    if header[:2] != ["p", "wcnf"] or len(header) not in (4, 5):
        raise ValueError(f"expected `p wcnf variables clauses [top]`, got {lines.quote(header)}")
    n, promised = header_sizes(header[2:4], "variables", "clauses")
    top = integers(header[4:])[0] if header[4:] else math.inf
    if top < 1:
        raise ValueError(check.refusal("the top weight", "at least 1", top))
    formula = _Formula(n, top)
    for words in _body(lines):
        formula.take(words)
        if formula.count > promised:
            break
    if formula.count <= promised and formula.is_open:
        raise ValueError(_UNENDED)
    require_count(formula.count, promised, "clauses")
    return formula.problem(n)


def _read_without_header(lines: Lines) -> MaxSAT:
    formula = _Formula(check.MAX_N, math.inf)
    for words in _body(lines):
        formula.take(words)
        if formula.is_open:  # with no count to check, a lost 0 would silently join two clauses
            raise ValueError("with no `p wcnf` line, each line must end its clause with 0")
    return formula.problem(None)
