"""A QUBO's matrix: a square table with or without names, or a Matrix Market file."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.types import Values
from .._problems.labels import is_default, places
from .._problems.quadratic import QUBO
from .graphs import BANNER, matrix_market
from .qubos import qubo
from .source import Source
from .tables import as_labels, is_number, table_weights

_MOST_TITLES = 10
_KINDS = {
    *("matrix", "coordinate", "array", "general", "symmetric", "skew-symmetric"),
    *("real", "double", "integer", "unsigned-integer", "pattern"),
}


def square_table(source: Source) -> tuple[Values, Sequence[Any]]:
    """The numbers and their names. The shape tells whether a row or a column holds names."""
    if not (width := int(source.table(most=_MOST_TITLES + 1).widths[-1:].sum())):
        raise ValueError("the file is empty, or all comments")
    rows = source.table(most=width + _MOST_TITLES + 2)
    skipped = 0
    while skipped < len(rows) - 1 and rows.widths[skipped] < max(width - 1, 2):
        if is_number(rows.row(skipped)[0]) and rows.widths[skipped] == 1:
            break
        skipped += 1
    rows = rows[skipped:]
    begins_with_a_number = rows.widths[0] == width and is_number(rows.row(0)[0])
    both = len(rows) == width > 1 and not begins_with_a_number
    has_header, has_index = both or len(rows) == width + 1, both or len(rows) == width - 1
    body, n = rows[has_header:], width - has_index
    body.require(body.widths == width, f"a row of {width:,} fields, with 0 for an empty cell")
    not_square = (
        f"the table is not square: its rows have {width:,} fields, names included, and "
        f"{'it has' if len(rows) <= width + 1 else 'it has at least'} {len(rows):,} rows. Lines "
        "that begin with # or % are comments"
    )
    is_square = 0 < n == len(body) and rows.widths[0] in (n, width)
    if not is_square or any(word.startswith("{") for word in rows.words):
        raise ValueError(not_square)
    index: list[Any] = list(range(n))
    columns = index
    if has_header:
        header = source.table(names=width, most=skipped + 1)[skipped:]
        columns = as_labels([header.words[word] for word in header.values[header.tokens][-n:]])
    if has_index:
        named = source.table(names=1)[skipped + has_header :]
        index = as_labels([named.words[word] for word in named.values[named.column(0)]])
    for names in () if both else (index, columns):  # else any table one row too long would pass
        if "" in names or (all(map(is_number, names)) and not is_default(names)):
            raise ValueError(not_square)
    if (is_default(index) or is_default(columns)) and set(index) != set(columns):
        index = columns = columns if is_default(index) else index
    order = places("the header of the table", columns, index)
    cells = body.starts[:-1, None] + has_index + np.array(order)
    table = table_weights(body, cells.ravel(), source.separator).reshape(n, n)
    return table, range(n) if is_default(index) else tuple(index)


def read_matrix(source: Source) -> QUBO:
    if not BANNER.match(source.text):
        table, labels = square_table(source)
        i, j = np.nonzero(table)
        return qubo(source, labels, (i, j, table[i, j]))
    kinds, n, (i, j, weights) = matrix_market(source)
    if odd := kinds - _KINDS:  # it might have said that the matrix is symmetric
        raise ValueError(f"the Matrix Market banner has the unknown word {min(odd)!r}")
    if "array" in kinds:  # listed by columns
        i, j = j, i
    if kinds & {"symmetric", "skew-symmetric"}:  # one triangle stands for both
        off, sign = i != j, 1 if "symmetric" in kinds else -1
        i, j = np.append(i, j[off]), np.append(j, i[off])
        weights = np.append(weights, sign * weights[off])
    return qubo(source, range(1, n + 1), (i, j, weights))
