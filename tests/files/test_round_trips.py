"""Random problems, written in every format and spelling, are read back."""

import csv
import io
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

import by_definition as plain
import onefifth as of

N = 6
STRINGS = np.random.default_rng(1).integers(0, 2, (8, N))
weights = st.sampled_from(
    [st.integers(-9, 9), st.integers(-(2**70), 2**70), st.floats(-1e9, 1e9), st.integers(0, 2**63)]
)
pairs = st.lists(
    st.sampled_from([(i, j) for i in range(N) for j in range(i)]), min_size=1, unique=True
)
edge_lists = st.tuples(pairs, weights).flatmap(
    lambda drawn: st.tuples(*(st.tuples(st.just(u), st.just(v), drawn[1]) for u, v in drawn[0]))
)
savings = st.tuples(
    st.sampled_from(["\n", "\r\n", "\r", " \n\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
blanks = st.sampled_from([" ", "\t", "  "])


def read(text, saving=("\n", "utf-8"), name="a", **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(text.replace("\n", saving[0]).encode(saving[1]))
        return of.read_problem(Path(folder, name), **options)


def lines(rows, blank=" "):
    return "".join(blank.join(map(str, row)) + "\n" for row in rows)


def assert_values(problem, definition):
    for x in STRINGS:
        assert problem(x) == type(problem(x))(definition(x))


@given(edge_lists, savings, blanks)
def test_graphs_with_counts(edges, saving, blank):
    rows = [(u + 1, v + 1, w) for u, v, w in edges]
    for text in [
        [(N, len(rows)), *rows],
        [("p edge", N, len(rows)), *(("e", *row) for row in rows)],
        [["%%MatrixMarket matrix coordinate real symmetric"], (N, N, len(rows)), *rows],
    ]:
        problem = read(lines(text, blank), saving)
        assert (problem, list(problem.labels)) == (of.MaxCut(edges, n=N), [*range(1, N + 1)])


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form", [np.asarray, sparse.coo_array])
def test_what_scipy_writes(form, symmetry):
    upper, file = np.triu(np.random.default_rng(1).integers(-2, 3, (N, N)), 1), io.BytesIO()
    mmwrite(file, form(upper + upper.T), symmetry=symmetry)
    assert_values(read(file.getvalue().decode()), lambda x: x @ (upper + upper.T) @ (1 - x))


@given(edge_lists, savings, blanks)
def test_qubos(entries, saving, blank):
    entries = [*entries, (2, 2, entries[0][2])]

    def value(x, times):
        return sum(Fraction(q) * int(x[i] * x[j]) * (1 if i == j else times) for i, j, q in entries)

    body = lines([(N, len(entries)), *((i + 1, j + 1, q) for i, j, q in entries)], blank)
    qbsolv = lines([("p qubo 0", N, 1, len(entries) - 1), *entries], blank)
    for problem, times, maximize in [
        (read(body, saving, "a.qpbo"), 2, False),
        (read(f"3\n1 0\n{body}1 1\n1 1 1\n", saving, instance=2), 2, True),
        (read(qbsolv, saving), 1, False),
    ]:
        assert problem.maximize == maximize
        assert_values(problem, lambda x, times=times: value(x, times))


clauses = st.lists(st.lists(st.integers(-N, N).filter(bool), max_size=4), max_size=6)


@given(clauses, clauses, weights, st.data(), savings, st.sampled_from([" ", "\t", "\n"]))
def test_formulas(soft, hard, kind, data, saving, blank):
    hard, costs = [[N], *hard], [abs(data.draw(kind)) for _ in soft]
    cnf = f"p cnf {N} {len(soft)}\n" + lines(([*clause, 0] for clause in soft), blank)
    assert read(cnf, saving) == of.MaxSAT(soft, n=N)

    def rows(top):
        return [[w, *c, 0] for w, c in zip([top] * len(hard) + costs, hard + soft, strict=True)]

    old = f"p wcnf {N} {len(hard + soft)} {2**71}\n" + lines(rows(2**71), blank)
    meaning = of.MaxSAT(soft, weights=costs, hard=hard)
    assert read(old, saving) == read(lines(rows("h")), saving) == meaning


NAMES = [
    [0, 5, 7, 10, 11, 10**12],
    ["Zoë", "c", "e", "h", "p", "€"],
    ['a "b"', "c,d", "e f", "g;h", "007", "7"],
]


@pytest.mark.filterwarnings("ignore:.*occur nowhere else")
@given(
    edge_lists,
    st.sampled_from(NAMES),
    st.sampled_from(" ,;\t"),
    st.sampled_from([[], [["Source", "TARGET", "Weight"]], [["Roads"], [], ["one", "two", "km"]]]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    savings,
)
def test_edge_lists(edges, names, separator, top, quoting, saving):
    mark, file = "," if separator == ";" else ".", io.StringIO()
    rows = [(names[u], names[v], str(w).replace(".", mark)) for u, v, w in edges]
    used = {name for row in rows for name in row[:2]}
    if used == {"007", "7"}:  # which are one integer
        return
    writer = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator="\n")
    writer.writerows([*top, *rows, ["", "", ""]])
    problem = read(file.getvalue(), saving, format="edges")
    assert problem.labels == tuple(sorted(used))
    for x in STRINGS:
        value = problem([x[names.index(label)] for label in problem.labels])
        assert value == type(value)(plain.max_cut(x, edges))
