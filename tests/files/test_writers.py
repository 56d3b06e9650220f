"""Files from the writers of NumPy, pandas, SciPy, networkx and dimod are never misread silently."""

import itertools
import warnings

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

import onefifth as of

pd, nx, dimod = map(pytest.importorskip, ["pandas", "networkx", "dimod"])
coo = pytest.importorskip("dimod.serialization.coo")


def matrices():
    rng = np.random.default_rng(1)
    for n in (2, 3, 4, 12):
        q = rng.integers(1, 9, (n, n))
        signed = q - 12 * np.eye(n, dtype=int)
        yield from (q, signed / 4, np.triu(signed), np.tril(q, -1), q + q.T, q - q.T)


def attempt(path, **options):
    """The problem, or None if it is refused; and the warnings or the refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return of.read_problem(path, **options), " ".join(str(w.message) for w in caught)
        except ValueError as error:
            return None, str(error)


def assert_is_qubo(problem, q, labels):
    assert list(problem.labels) == list(labels)
    for x in np.random.default_rng(1).integers(0, 2, (8, len(q))):
        assert problem(x) == x @ q @ x
    assert not problem.maximize


def frame(q, named):
    names = [f"item {len(q) - i}" for i in range(len(q))] if named else None
    return pd.DataFrame(q, names, names)


def savetxt(**options):
    return lambda path, q: np.savetxt(path, q, **options), False


def to_csv(named, **options):
    return lambda path, q: frame(q, named).to_csv(path, **options), named


CSV_OPTIONS = [
    *({}, {"index": False}, {"header": False}, {"index_label": "name"}, {"index_label": False}),
    *({"sep": "\t"}, {"sep": " "}, {"sep": ";", "decimal": ","}, {"float_format": "%.3f"}),
    *({"quoting": 1}, {"encoding": "utf-8-sig"}),
]
TABLES = [
    savetxt(),
    savetxt(fmt="%g"),
    savetxt(delimiter=","),
    savetxt(fmt="%g", delimiter=","),
    savetxt(fmt="%8.2f", delimiter="\t", header="Q", footer="end"),
    *(to_csv(named, **options) for named in (False, True) for options in CSV_OPTIONS),
    to_csv(False, index=False, header=False),
    (lambda path, q: frame(q, True).iloc[:, ::-1].to_csv(path), True),
]


@pytest.mark.parametrize("write, named", TABLES)
def test_a_table_is_read_as_a_matrix_and_never_passes_for_a_graph(tmp_path, write, named):
    for q, path in itertools.product(matrices(), [tmp_path / "q.txt", tmp_path / "q.csv"]):
        write(path, q)
        problem, said = attempt(path, format="matrix")
        assert not said, path.read_text()
        assert_is_qubo(problem, q, frame(q, named).index)
        assert 'format="matrix"' in attempt(path)[1], path.read_text()


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_array, sparse.csr_matrix])
@pytest.mark.parametrize("options", [{}, {"symmetry": "general", "comment": "Q"}])
def test_matrix_market(tmp_path, form, options):
    for q in matrices():
        mmwrite(path := tmp_path / "q.mtx", form(q), **options)
        for asked in ({"format": "matrix"}, {"maximize": False}):
            problem, said = attempt(path, **asked)
            assert not said
            assert_is_qubo(problem, q, range(1, len(q) + 1))
        assert 'format="matrix"' in attempt(path)[1]


@pytest.mark.parametrize("name", ["model.coo", "model.txt"])
def test_dimod(tmp_path, name):
    path = tmp_path / name
    for q in matrices():
        if not (q + q.T).any():
            continue
        model = dimod.BQM(q, "BINARY")
        path.write_text(coo.dumps(model, vartype_header=True))
        problem, said = attempt(path)
        assert not said
        assert_is_qubo(problem, q, range(len(q)))
        path.write_text(coo.dumps(model))
        assert attempt(path, format="coo") == (problem, "")
        assert 'format="coo"' in attempt(path)[1]
    path.write_text(coo.dumps(model.spin, vartype_header=True))
    for format in (None, "coo"):
        with pytest.raises(ValueError, match="SPIN"):
            of.read_problem(path, format=format)


def graphs():
    numbered = [nx.path_graph(n) for n in (3, 4, 6)] + [nx.complete_graph(3), nx.petersen_graph()]
    for graph in numbered:
        for rename in (int, lambda v: v + 1, lambda v: f"city{v}"):
            for weighted in (False, True):
                renamed = nx.relabel_nodes(graph, rename)
                for i, (_, _, data) in enumerate(renamed.edges(data=True)):
                    data.update({"weight": 2 + i} if weighted else {})
                yield renamed


def edge_table(graph, columns=None, **options):
    table = nx.to_pandas_edgelist(graph)
    return table.set_axis((columns or range(3))[: table.shape[1]], axis=1)


def is_the_graph(problem, graph):
    strings = np.random.default_rng(1).integers(0, 2, (8, problem.n))
    return list(problem.labels) == sorted(graph) and all(
        problem(x) == nx.cut_size(graph, itertools.compress(problem.labels, x), weight="weight")
        for x in strings
    )


ENDS = ["source", "target", "weight"]
SETTLED = [
    nx.write_edgelist,
    lambda g, path: nx.write_edgelist(g, path, delimiter=","),
    lambda g, path: edge_table(g, ENDS).to_csv(path),
    lambda g, path: edge_table(g, ENDS).to_csv(path, index=False),
    lambda g, path: edge_table(g, ENDS).to_csv(path, index_label="id", sep="\t"),
    lambda g, path: edge_table(g, ENDS).iloc[:, ::-1].to_csv(path, index=False, sep=";"),
    lambda g, path: edge_table(g, ENDS).reset_index().to_csv(path),
]
UNSETTLED = [
    nx.write_weighted_edgelist,
    lambda g, path: nx.write_weighted_edgelist(g, path, delimiter=","),
    lambda g, path: nx.write_weighted_edgelist(g, path, delimiter="\t"),
    *(nx.write_adjlist, nx.write_multiline_adjlist, nx.write_gml, nx.write_graphml_xml),
    *(nx.write_pajek, nx.write_graph6, nx.write_sparse6, nx.write_gexf),
    *(
        lambda g, path, columns=columns, options=options: edge_table(g, columns).to_csv(
            path, **options
        )
        for columns in (None, ["one", "two", "km"])
        for options in [
            *({}, {"index": False}, {"header": False}, {"index_label": "id"}),
            {"sep": " ", "index": False},
            *({"sep": "\t"}, {"sep": "\t", "index": False}, {"index": False, "header": False}),
        ]
    ),
]


@pytest.mark.parametrize("write", SETTLED + UNSETTLED)
def test_a_graph_is_read_rightly_or_with_a_word(tmp_path, write):
    for graph, name in itertools.product(graphs(), ["g.txt", "g.csv"]):
        write(graph, path := tmp_path / name)
        problem, said = attempt(path)
        if write in SETTLED:
            assert not said, path.read_text()
        assert said or is_the_graph(problem, graph), path.read_text()


@pytest.mark.parametrize("options", [{}, {"fmt": "%d"}, {"fmt": "%g", "delimiter": ","}])
def test_an_array_of_edges(tmp_path, options):
    for graph in graphs():
        if (table := nx.to_pandas_edgelist(graph).to_numpy()).dtype != object:
            np.savetxt(path := tmp_path / "g.txt", table, **options)
            problem, said = attempt(path)
            assert said or is_the_graph(problem, graph), path.read_text()
            assert is_the_graph(attempt(path, format="edges")[0], graph)
