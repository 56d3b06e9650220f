"""A (1+1) algorithm by brute force: a chain on every string and every rate that a rule reaches."""

import math
from itertools import product
from types import SimpleNamespace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def standard_bit(resample=False):
    def chance(rate, flips, n):
        plain = rate**flips * (1 - rate) ** (n - flips)
        return plain * (flips > 0) / (1 - (1 - rate) ** n) if resample else plain

    return chance


def distinct_flips(count, flips, n):
    return (flips == count) / math.comb(n, count)


class Chain:
    """`chance(rate, flips, n)` is that of one offspring at that distance."""

    def __init__(self, problem, rule, initial, chance, target=None):
        n, target = problem.n, problem.optimum if target is None else target
        strings = np.array(list(product([0, 1], repeat=n)))
        fitness = np.array([problem(x) for x in strings])
        strings, fitness = strings[fitness < target], fitness[fitness < target]
        distances, size = (strings[:, None] != strings).sum(axis=2), len(strings)
        rates, index, entries = [initial], {f"{initial:.10e}": 0}, []

        def place(rate, outcome, parent):
            told = {"better": outcome > 0, "equal": outcome == 0, "worse": outcome < 0}
            after = rule(rate, SimpleNamespace(n=n, fitness=parent, **told))
            if index.setdefault(f"{after:.10e}", len(rates)) == len(rates):
                rates.append(after)
            return index[f"{after:.10e}"]

        outcomes = np.sign(fitness - fitness[:, None]).astype(int)
        parents = np.where(outcomes < 0, np.arange(size)[:, None], np.arange(size))
        values, levels = np.unique(fitness, return_inverse=True)
        for i, rate in enumerate(rates):
            places = np.array([[place(rate, o, v) for v in values.tolist()] for o in (0, 1, -1)])
            rows = np.repeat(i * size + np.arange(size), size)
            columns = places[outcomes, levels[parents]] * size + parents
            entries.append((chance(rate, distances, n).ravel(), rows, columns.ravel()))
        chances, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        states = size * len(rates)
        self.matrix = sparse.csc_array((chances, (rows, columns)), shape=(states, states))
        self.start = (np.arange(states) < size) / 2**n

    def moments(self):
        solve = splu(sparse.eye_array(len(self.start), format="csc") - self.matrix).solve
        first = solve(np.ones(len(self.start)))
        mean, second = self.start @ first, self.start @ solve(2 * first - 1)
        return 1 + mean, math.sqrt(second - mean**2)

    def cdf(self, last):
        """P(evaluations <= t) for t = 1..last."""
        values, alive, forward = [], self.start, self.matrix.T.tocsr()
        for _ in range(last):
            values.append(1 - alive.sum())
            alive = forward @ alive
        return np.array(values)
