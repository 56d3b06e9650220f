"""Edge lists: rows `u v [weight]` with any names."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from .._base.types import Ints, Values
from .._problems.entries import in_order, is_adjacency
from .._problems.quadratic import MaxCut
from .graphs import doubt_mirrors, graph
from .rows import REAL, WORD, Rows
from .source import Source
from .tables import COMMA_NUMBER, THOUSANDS, Layout, layout_of, separator_of, weight_of

_COMMENTS = "#%"
MATRIX_ADVICE = "It looks like a graph's adjacency matrix, which is read in Matrix Market's format"


def looks_like_a_matrix(rows: Rows) -> bool:
    widths = rows.widths
    if len(rows) < 2 or (widths != len(rows)).any() or (rows.kinds[rows.tokens] == WORD).any():
        return False
    return len(rows) > 3 or is_adjacency(np.array([rows.row(i) for i in range(len(rows))]))


def read_edges(source: Source) -> MaxCut:
    separator = separator_of(source.text)
    rows = source.rows(_COMMENTS, separator=separator)
    if looks_like_a_matrix(rows) and ((source.is_guessed and len(rows) == 3) or len(rows) > 3):
        rows.fail(0, f'{MATRIX_ADVICE}. For rows `u v [weight]`, give format="edges"')
    layout = layout_of([rows.row(i) for i in range(min(len(rows), 200))], source.doubts)
    rows = rows[layout.skipped :]
    if not len(rows):
        raise ValueError("the edge list has no edges")
    widths, wanted = rows.widths, "an edge `u v [weight]`"
    rows.require(widths > max(layout.u, layout.v), wanted)
    rows.require(widths <= layout.width, wanted, "Quote names that hold the separator")
    weights = _weights(rows, layout, separator, source)
    if any(rows.kinds[rows.column(side)].any() for side in (layout.u, layout.v)):
        names = max(layout.u, layout.v) + 1
        rows = source.rows(_COMMENTS, separator=separator, names=names)[layout.skipped :]
        labels, u, v = _named(rows, layout)
        _doubt_names(source, rows, labels, u, v, layout)
    else:
        labels, u, v = _numbered(*(rows.values[rows.column(side)] for side in layout[1:3]))
    doubt_mirrors(source, u, v, weights)
    if source.is_guessed and (u == v).any() and (widths > layout.weight).any():
        source.doubts.append(
            'it is read as a graph, in which rows `i i q` are never cut: format="edges" says so. '
            'A QUBO needs a first row `n m` and format="qubo"'
        )
    return graph(labels, u, v, weights)


def _weights(rows: Rows, layout: Layout, separator: str, source: Source) -> Values:
    has = rows.widths > layout.weight
    if has.any() and not has.all():
        line = rows.lines[np.argmin(has)]
        source.doubts.append(f"only some rows have a weight: the others, from line {line}, count 1")
    if any(map(COMMA_NUMBER.fullmatch, rows.words)):
        _require_one_decimal_mark(rows, rows.starts[:-1][has] + layout.weight, separator)
    return rows.optional_weights(layout.weight, weight_of)


def _require_one_decimal_mark(rows: Rows, places: Ints, separator: str) -> None:
    kinds, values = rows.kinds[places], rows.values[places]
    used = np.unique(values[kinds == WORD]).tolist()
    commas = [index for index in used if COMMA_NUMBER.fullmatch(rows.words[index])]
    grouped = separator != ";" and all(THOUSANDS.fullmatch(rows.words[index]) for index in commas)
    if grouped or (kinds == REAL).any():
        rows.require_each(
            places,
            ~((kinds == WORD) & np.isin(values, commas)),
            "the comma in {} may mark decimals or thousands: write all weights with a decimal "
            "point, and no other mark",
        )


def _numbered(u: Ints, v: Ints) -> tuple[Sequence[int], Ints, Ints]:
    low, high = int(min(u.min(), v.min())), int(max(u.max(), v.max()))
    if high - low > 16 * len(u):
        names, indices = np.unique(np.append(u, v), return_inverse=True)
        return tuple(names.tolist()), indices[: len(u)], indices[len(u) :]
    u, v, occurs = u - low, v - low, np.zeros(high - low + 1, bool)
    occurs[u] = occurs[v] = True
    indices = np.cumsum(occurs) - 1
    return tuple((np.flatnonzero(occurs) + low).tolist()), indices[u], indices[v]


def _whole(name: str) -> int | None:
    """Also of `3.0` and `3.000e+00`, which pandas and NumPy write."""
    if not re.fullmatch(r"[-+]?[0-9]{1,99}(\.[0-9]{0,99}([eE][-+][0-9]{2})?)?", name):
        return None
    number = Decimal(name)
    return int(number) if number == int(number) else None


def _named(rows: Rows, layout: Layout) -> tuple[Sequence[Any], Ints, Ints]:
    for side in (layout.u, layout.v):
        rows.require(~rows.equal(rows.column(side), ""), "an edge with two names")
    used, u, v = _numbered(*(rows.values[rows.column(side)] for side in layout[1:3]))
    names: list[Any] = [rows.words[index].replace('""', '"') for index in used]
    if all(_whole(name) is not None for name in names):
        names = list(map(_whole, names))
    labels = in_order(names)
    index = {label: i for i, label in enumerate(labels)}
    order = np.array([index[name] for name in names])
    return labels, order[u], order[v]


def _doubt_names(
    source: Source, rows: Rows, labels: Sequence[Any], u: Ints, v: Ints, layout: Layout
) -> None:
    if not isinstance(labels[0], str):
        return
    degrees = np.bincount(u, minlength=len(labels)) + np.bincount(v, minlength=len(labels))
    alone = degrees[u] + degrees[v] == 2
    if len(u) > 2 and alone[0] and alone.sum() == 1 and rows.widths[0] == 2 and not layout.skipped:
        source.doubts.append(
            f"line {rows.lines[0]} is read as an edge, but its names occur nowhere else. If it is "
            "a header, call the columns source and target"
        )
    if any(label[0] in _COMMENTS for label in labels) and re.search(rb"(?m)^[#%]\S", source.text):
        source.doubts.append("lines that begin with # or % are comments: quote such names")
    odd = [label for label in labels if _whole(label) is None]
    if 10 * len(odd) < len(labels):
        source.doubts.append(f"all names are read as text, since {odd[0]!r} is no integer")
