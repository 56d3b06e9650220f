"""Which format a file has, by its content and its name; or else which one it resembles."""

import re
from contextlib import suppress
from typing import NoReturn

from .edges import MATRIX_ADVICE, looks_like_a_matrix
from .formulas import read_wcnf
from .graphs import BANNER, read_gset
from .rows import Rows
from .source import Source
from .tables import Layout, is_edge, layout_of, separator_of

_BY_HEADER = {
    "cnf": "cnf",
    "wcnf": "wcnf",
    "qubo": "qbsolv",
    **dict.fromkeys(["edge", "edges", "col"], "dimacs-graph"),
}
_EDGE_LISTS = (".csv", ".tsv", ".edgelist", ".el", ".wel")
_NOT_READ = {
    rb"<(!doctype )?html": "a web page, so the download may have failed",
    rb"<": "XML. Read a graph with networkx, and give that to MaxCut",
    rb"(creator.*\s+)?graph\s*\[|\*(vertices|network)|(strict )?(di)?graph\b.*\{": "GML, Pajek or "
    "DOT. Read the graph with networkx, and give that to MaxCut",
    rb"\* #variable": "a pseudo-Boolean OPB file, which is not read",
    rb"# ?vartype": "dimod's COO format. Load it with dimod, and give the model to QUBO",
    rb"version https": "a Git LFS pointer, and not the file itself",
    rb"[\[{]": "JSON, which is not read",
}


def _are_integers(row: list[object], count: int) -> bool:
    return len(row) == count and all(type(field) is int for field in row)


def guess(source: Source) -> str:
    head = source.rows(most=100)
    first, second = head.row(0), head.row(1)
    if BANNER.match(source.text):
        return "mtx"
    if len(first) > 1 and first[0] == "p" and first[1] in _BY_HEADER:
        return _BY_HEADER[first[1]]
    is_qubo = source.suffix in (".sparse", ".qpbo") or source.maximize is not None
    if is_qubo and _are_integers(first, 2):
        return "qubo"
    if source.suffix in _EDGE_LISTS:
        return _under_an_edge_lists_name(source, head)
    if not first:
        raise ValueError("the file holds no problem: it is empty, or all comments")
    if _is_wcnf(source, head):
        return "wcnf"
    if _are_integers(first, 2) and min(first) < 0 and len(second) == 3:
        return "qubo"
    if _are_integers(first, 2) and first[0] > 0:
        return "gset"
    if (
        _are_integers(first, 1)
        and _are_integers(second, 2)
        and (not second[1] or len(head.row(2)) == 3)
    ):
        return "orlib"
    if source.suffix == ".mtx":
        return "mtx"
    for pattern, what in _NOT_READ.items():
        if re.match(pattern, source.text[:999].lstrip(), re.IGNORECASE):
            head.expected(0, "a problem", f"It looks like {what}")
    return "edges" if _is_plainly_edges(source) else _refuse(head)


def _under_an_edge_lists_name(source: Source, head: Rows) -> str:
    """What earlier releases read as something else stays that."""
    with suppress(ValueError):
        if _are_integers(head.row(0), 2) and len(head.row(1)) in (0, 3):
            read_gset(source)
            source.doubts[:] = [
                'its first row is read as `vertices edges`. For an edge list give format="edges", '
                'and for a G-set graph format="gset"'
            ]
            return "gset"
    with suppress(ValueError):
        if head.widths.max(initial=0) > 3 and _is_wcnf(source, head):
            read_wcnf(source)
            return "wcnf"
    return "edges"


def _is_wcnf(source: Source, head: Rows) -> bool:
    if "wcnf" in source.name and head.widths[0] > 2:
        return True
    last = head.starts[1:] - 1
    ended = (head.values[last] == 0) & (head.kinds[last] == 0)
    if head.row(0)[0] == "h":
        return set(head.words) <= {"h", "%"} or bool(ended[0])
    # "5 0" is a graph with no edges if it stands alone, and otherwise an empty clause.
    if not ended[0] or (head.widths[0] <= 2 and len(head) == 1):
        return False
    is_table = head.widths.max() <= 3 or looks_like_a_matrix(head)
    return bool(ended.all() or head.words or not is_table)


def _is_plainly_edges(source: Source) -> bool:
    """Rows of numbers and blanks could also be counts, or a QUBO."""
    separator = separator_of(source.text)
    rows = source.rows("#%", separator=separator, most=100)
    head = [rows.row(index) for index in range(len(rows))]
    layout = layout_of(head, [])
    edges = head[layout.skipped :]
    has_columns = layout._replace(skipped=0) != Layout()
    if len(edges) < 2 or "cnf" in source.name or not (has_columns or all(map(is_edge, edges))):
        return False
    has_text = any(isinstance(field, str) for row in head for field in row)
    return has_text or separator in ",;" or (len(edges[0]) == 2 and edges[0][0] == 0)


def _refuse(head: Rows) -> NoReturn:
    rows = [head.row(index) for index in range(len(head))]
    if looks_like_a_matrix(head) or (len(rows[0]) > 3 and len(set(head.widths)) == 1 < len(rows)):
        advice = MATRIX_ADVICE
    elif len(rows) > 1 and all(map(is_edge, rows)):
        advice = 'It looks like an edge list: if so, give format="edges"'
        if len(rows[0]) == 3 and rows[0][0] == rows[0][1]:
            advice += '. If the first row is a matrix\'s `n n entries`, give format="mtx"'
    elif len(rows) > 1 and all(map(is_edge, rows[1:])):
        advice = 'It looks like an edge list below that row: remove it, and give format="edges"'
    elif all(row[-1] == 0 for row in rows):
        advice = "It looks like a CNF that has lost its `p cnf` line"
    else:
        advice = "It looks like none of the formats that are read"
    head.expected(0, "a header such as `p cnf ...` or `vertices edges`", advice)
