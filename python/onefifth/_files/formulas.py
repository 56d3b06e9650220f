"""DIMACS CNF, and WCNF with a header (until 2021) or without (from 2022)."""

import math

import numpy as np

from .._base import check
from .._base.types import Ints, Values
from .._problems.max_sat import Clauses, MaxSAT
from .rows import BROKEN, WORD, Places, Rows, long_integer
from .source import Source


def _body(rows: Rows) -> Rows:
    """SATLIB's files end with a line `%` and a line `0`, which is no clause."""
    if "%" not in rows.words or not (marks := rows.equal(rows.starts[:-1], "%")).any():
        return rows
    end = int(np.argmax(marks))
    for index in range(end, len(rows)):
        if rows.row(index)[index == end :] not in ([], [0]):
            rows.expected(index, "nothing after `%`")
    return rows[:end]


def _literals(rows: Rows, places: Places, n: int) -> Values:
    outside = f"literal {{}} is past the last variable, {n:,}"
    return rows.integers(places, -n, n, outside).astype(np.int32)


def _require_clauses(rows: Rows, ends: Ints, is_open: bool, promised: int) -> None:
    """`ends` are the places of the zeros, among the tokens of these rows."""
    found = len(ends) + is_open
    if is_open and found <= promised and not rows.is_whole:
        rows.fail(len(rows), f"the last clause does not end with 0, nor does its line: {BROKEN}")
    surplus = rows.starts[0] + (ends[promised - 1] + 1 if 0 < promised <= len(ends) else 0)
    row = int(np.searchsorted(rows.starts, surplus, "right")) - 1
    rows.require_count(found, promised, "clauses", row)


def _has_closing_zero(rows: Rows) -> bool:
    return len(rows) > 0 and rows.row(len(rows) - 1) == [0]


def read_cnf(source: Source) -> MaxSAT:
    rows = source.rows()
    header = rows.row(0)
    if header[:2] != ["p", "cnf"] or len(header) != 4:
        rows.expected(0, "`p cnf variables clauses`")
    n, promised = rows.size(header[2], "variables"), rows.count(header[3], "clauses")
    rows = _body(rows[1:])
    literals = _literals(rows, rows.tokens, n)
    ends = np.flatnonzero(literals == 0)
    if len(ends) == promised + 1 and _has_closing_zero(rows) and not literals[-2:].any():
        literals, ends = literals[:-1], ends[:-1]
    is_open = bool(literals[-1:].any())
    _require_clauses(rows, ends, is_open, promised)
    return MaxSAT(Clauses(np.append(literals, np.int32(0)) if is_open else literals), n=n)


def _clause_ends(rows: Rows) -> Ints:
    """A zero ends its clause, unless it is a weight: the first token, or the one after an end."""
    zeros = np.flatnonzero((rows.values[rows.tokens] == 0) & (rows.kinds[rows.tokens] == 0))
    follows = np.diff(zeros, prepend=-1) == 1
    if not follows.any():
        return zeros
    index = np.arange(len(zeros))
    in_a_row = index - np.maximum.accumulate(np.where(follows, -1, index))
    return np.compress(in_a_row % 2 == 0, zeros)


def read_wcnf(source: Source) -> MaxSAT:
    rows = source.rows()
    header = rows.row(0)
    n, promised, top = None, None, math.inf
    if header[:1] == ["p"]:
        if header[:2] != ["p", "wcnf"] or len(header) not in (4, 5):
            rows.expected(0, "`p wcnf variables clauses [top]`")
        n, promised = rows.size(header[2], "variables"), rows.count(header[3], "clauses")
        top = header[4] if header[4:] else top
        if isinstance(top, str) or not top > 0:
            rows.fail(0, check.refusal("the top weight", "a number above 0", top))
        rows = rows[1:]
    rows = _body(rows)
    ends = _clause_ends(rows)
    after_the_ends = rows.tokens.stop - rows.tokens.start - (ends[-1] + 1 if len(ends) else 0)
    if after_the_ends == 1 and _has_closing_zero(rows):
        rows, after_the_ends = rows[:-1], 0
    if promised is None:
        _require_ended_lines(rows, ends, source)
    if after_the_ends == 1:
        rows.fail(len(rows), f"the last clause has a weight and nothing more: {BROKEN}")
    is_open = bool(after_the_ends)
    _require_clauses(rows, ends, is_open, len(ends) + is_open if promised is None else promised)
    problem = _weighted(rows, np.append(0, ends + 1)[: len(ends) + is_open], is_open, n, top)
    if source.is_guessed and n is None and ".cnf" in source.name and not len(problem._hard):
        raise ValueError(  # its first literals would pass for weights
            'there was no `p cnf` line. If each clause starts with a weight, give format="wcnf"'
        )
    return problem


def _require_ended_lines(rows: Rows, ends: Ints, source: Source) -> None:
    """With no count to check, a lost 0 would silently join two clauses."""
    is_end = np.zeros(rows.tokens.stop, bool)
    is_end[rows.tokens.start + ends] = True
    ended = is_end[rows.starts[1:] - 1]
    if not source.is_guessed or "wcnf" in source.name or "h" in rows.words:
        ended[-1:] = True
    if not ended.all():
        message = "with no `p wcnf` line, each line must end its clause with 0"
        rows.fail(int(np.argmin(ended)), message)


def _weighted(rows: Rows, firsts: Ints, is_open: bool, n: int | None, top: float) -> MaxSAT:
    places = rows.tokens.start + firsts
    marked = rows.equal(places, "h")
    weights = rows.weights(places, lambda word: 0 if word == "h" else long_integer(word))
    rows.require_each(places, weights >= 0, "a clause's weight must be at least 0, got {}")
    is_literal = np.zeros(rows.tokens.stop, bool)
    is_literal[rows.tokens] = True
    is_literal[places] = False
    inside = np.flatnonzero(is_literal)
    if (rows.kinds[inside] == WORD).any():
        stray = "`h` stands inside a clause: the one before it lacks its 0"
        rows.require_each(inside, ~rows.equal(inside, "h"), stray)
    literals = _literals(rows, inside, n or check.MAX_N)
    literals = np.append(literals, np.int32(0)) if is_open else literals
    is_hard = marked | _reaches(weights, top)
    in_hard = np.repeat(is_hard, np.diff(places, append=rows.tokens.stop + is_open) - 1)
    soft = weights[~is_hard]
    if weights.dtype != np.int64:  # a hard clause's weight has no say in the type
        soft = rows.weights(places[~is_hard])
    return MaxSAT(Clauses(literals[~in_hard]), weights=soft, hard=Clauses(literals[in_hard]), n=n)


def _reaches(weights: Values, top: float) -> Values:
    """NumPy would round an integer to compare it with a float."""
    if top == math.inf:
        return np.zeros(len(weights), bool)
    exact = top < 2**53 or (weights.dtype == np.int64 and isinstance(top, int) and top < 2**63)
    return np.asarray((weights if exact else weights.astype(object)) >= top, bool)
