"""The self-adjusting process by brute force: every rate that it can reach, for a rational s."""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def _reachable(ratio, strength, initial, lowest, highest):
    """The rates, and the index that each leads to after a success and after a failure."""
    ratio = Fraction(ratio).limit_denominator(10_000)
    states, index, moves = [(initial, 0)], {(initial, 0): 0}, []

    def rate(state):
        return state[0] * strength ** float(state[1])

    for anchor, power in states:
        row = []
        for state in [(anchor, power + ratio), (anchor, power - 1)]:
            state = (
                (highest, 0)
                if rate(state) >= highest
                else (lowest, 0)
                if rate(state) <= lowest
                else state
            )
            if state not in index:
                index[state] = len(states)
                states.append(state)
            row.append(index[state])
        moves.append(row)
    return np.array([rate(state) for state in states]), *np.transpose(moves)


def transitions(n, ea, target):
    """The matrix on (level, rate) below the target, and the initial distribution."""
    rule = ea._settle(n)
    rates, up, down = _reachable(*rule[:5])
    size = len(rates)

    def step(to, probability):
        return sparse.csr_array((probability, (np.arange(size), to)), shape=(size, size))

    copy = (1 - rates) ** n if rule.resample else 0
    blocks = [[None] * target for _ in range(target)]
    for level in range(target):
        worse = (1 - (1 - rates) ** level) / (1 - copy)
        better = rates * (1 - rates) ** level / (1 - copy)
        blocks[level][level] = step(down, worse) + step(
            down if rule.strict else up, 1 - worse - better
        )
        for later in range(level + 1, target):
            blocks[level][later] = step(up, better * 0.5 ** (later - level))
    start = np.zeros((target, size))
    start[:, 0] = 0.5 ** np.arange(1, target + 1)
    return sparse.block_array(blocks, format="csc"), start.ravel()


def moments(n, ea, target):
    matrix, start = transitions(n, ea, target)
    solve = splu(sparse.eye_array(len(start), format="csc") - matrix).solve
    first = solve(np.ones(len(start)))
    mean, second = start @ first, start @ solve(2 * first - 1)
    return 1 + mean, math.sqrt(second - mean**2)


def cdf(n, ea, target, last):
    """P(evaluations <= t) for t = 1..last."""
    matrix, alive = transitions(n, ea, target)
    values, forward = [], matrix.T.tocsr()
    for _ in range(last):
        values.append(1 - alive.sum())
        alive = forward @ alive
    return np.array(values)
