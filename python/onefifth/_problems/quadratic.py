"""QUBO and MaxCut."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import check
from .._base.stored import Comparable
from .._base.types import Values
from .weights import Weighted, check_weights, exact_array


@dataclass(frozen=True, eq=False)
class Entries(Comparable):
    """Checked rows (i, j, weight) over n bits. A pair may occur more than once."""

    n: int
    rows: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    weights: Values

    @classmethod
    def of(cls, n: int, rows: Any, columns: Any, weights: Values) -> "Entries":
        return cls(check.size(n), np.array(rows, np.uint32), np.array(columns, np.uint32), weights)


def _entries_of_matrix(matrix: Any) -> Entries:
    allowed = "a square matrix of numbers, dense or SciPy sparse"
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix if sparse else exact_array("matrix", matrix, allowed)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"matrix must be {allowed}, got shape {matrix.shape}")
    n = check.size(matrix.shape[0])
    if not sparse:
        rows, columns = np.nonzero(check_weights("matrix", matrix))
        return Entries.of(n, rows, columns, matrix[rows, columns])
    matrix = matrix.tocoo()
    places = np.array([matrix.row, matrix.col])
    check.each("matrix.coords", places, "inside the matrix", (places >= 0) & (places < n))
    weights = check_weights("matrix.data", exact_array("matrix.data", matrix.data, allowed))
    return Entries.of(n, matrix.row, matrix.col, weights)


class QUBO(Weighted):
    """`x @ matrix @ x`, minimised unless `maximize`. Dense or SciPy sparse, symmetric or not.

    >>> QUBO([[1, -3], [0, 1]])([1, 1])
    -1
    """

    def __init__(self, matrix: Any, *, maximize: bool = False) -> None:
        self._entries = matrix if isinstance(matrix, Entries) else _entries_of_matrix(matrix)
        super().__init__(self._entries.n, maximize, self._entries.weights)

    def _arguments(self) -> dict[str, Any]:
        return {"matrix": self._entries, "maximize": self.maximize}

    def _compile(self) -> _core.Problem:
        rows, columns = self._entries.rows, self._entries.columns
        return _core.qubo(self.n, rows, columns, self._core_weights(), self.maximize)

    def __repr__(self) -> str:

        return f"QUBO(n={self.n}, {len(self._weights):,} entries, maximize={self.maximize})"


def _entries_of_edges(edges: Any, n: int | None) -> Entries:
    allowed = "rows (u, v) or (u, v, weight)"
    if isinstance(edges, dict):  # going through it would drop its values
        raise TypeError(check.refusal("edges", allowed, edges))
    if not hasattr(edges, "__array__"):
        try:
            edges = [(*edge, 1) if len(edge) == 2 else edge for edge in edges]
        except TypeError:
            raise TypeError(check.refusal("edges", allowed, edges)) from None
    table = exact_array("edges", edges, allowed)
    if not table.size:
        if n is None:
            raise ValueError("a graph with no edges needs n")
        table = table.reshape(0, 3)
    if table.ndim != 2 or table.shape[1] not in (2, 3):
        raise ValueError(f"edges must be {allowed}, got shape {table.shape}")
    ends = check_weights("edges", table)[:, :2]
    limit = check.MAX_N if n is None else check.size(n)
    vertex = np.asarray((ends >= 0) & (ends < limit) & (ends % 1 == 0), dtype=bool)
    check.each("edges", ends, f"a vertex from 0 to {limit - 1:,}", vertex)
    weights = table[:, 2].copy() if table.shape[1] == 3 else np.ones(len(table), np.int64)
    return Entries.of(n or int(ends.max()) + 1, ends[:, 0], ends[:, 1], weights)


class MaxCut(Weighted):
    """The weight of the edges between the zeros and the ones, maximised.

    Args:
        edges: Rows (u, v) or (u, v, weight), with vertices counted from 0.
        n: The number of vertices. Default: the largest one + 1.

    >>> MaxCut([(0, 1), (1, 2, 5)])([0, 1, 0])
    6
    """

    def __init__(self, edges: Iterable[Any] | Entries, *, n: int | None = None) -> None:
        self._entries = edges if isinstance(edges, Entries) else _entries_of_edges(edges, n)
        super().__init__(self._entries.n, True, self._entries.weights, reach=4)

    def _arguments(self) -> dict[str, Any]:
        return {"edges": self._entries}

    def _compile(self) -> _core.Problem:
        rows, columns = self._entries.rows, self._entries.columns
        return _core.max_cut(self.n, rows, columns, self._core_weights())

    def __repr__(self) -> str:
        return f"MaxCut({self._named()}n={self.n}, {len(self._weights):,} edges)"
