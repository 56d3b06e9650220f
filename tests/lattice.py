"""The self-adjusting process by brute force: every rate that it can reach, for a rational s."""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse, stats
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
    rule = ea._constants(n)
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


def _offspring(n, ones, rates, resample):
    """By rate and by the offspring's number of ones."""
    lost, won = (stats.binom.pmf(np.arange(k + 1), k, rates[:, None]) for k in (ones, n - ones))
    chances = np.zeros((len(rates), n + 1))
    for k in range(ones + 1):
        joint = lost[:, [k]] * won
        if resample and k == 0:
            joint[:, 0] = 0
        chances[:, ones - k : n - k + 1] += joint
    return chances / chances.sum(axis=1, keepdims=True)


def _solver(moves, exits):
    """Solves x = b + moves x by an elimination that never subtracts, so huge times keep digits."""
    size, pivots = len(exits), np.empty(len(exits))
    for k in range(size):
        pivots[k] = exits[k] + moves[k, k + 1 :].sum()
        rows = k + 1 + np.flatnonzero(moves[k + 1 :, k])
        moves[rows, k] /= pivots[k]
        columns = k + 1 + np.flatnonzero(moves[k, k + 1 :])
        moves[np.ix_(rows, columns)] += np.outer(moves[rows, k], moves[k, columns])
        exits[rows] += moves[rows, k] * exits[k]

    def solve(b):
        for k in range(size):
            b[k] += moves[k, :k] @ b[:k]
        for k in reversed(range(size)):
            b[k] = (b[k] + moves[k, k + 1 :] @ b[k + 1 :]) / pivots[k]
        return b

    return solve


def unitation_moments(values, ea):
    """The mean and the std where the fitness of a string with i ones is values[i]."""
    values, n = np.array(values), len(values) - 1
    rule = ea._constants(n)
    rates, up, down = _reachable(*rule[:5])
    order = np.argsort(rates)  # keeps the elimination within a band
    rank = np.argsort(order)
    rates, up, down = rates[order], rank[up[order]], rank[down[order]]
    points = np.arange(len(rates))
    first, second = np.zeros((2, len(rates), n + 1))  # moments of the iterations that are left
    for value in np.unique(values)[-2::-1]:
        own, better = np.flatnonzero(values == value), values > value
        chances = np.stack([_offspring(n, ones, rates, rule.resample) for ones in own], axis=1)
        moves = np.zeros((len(rates), len(own)) * 2)
        moves[points, :, down if rule.strict else up] += chances[..., own]
        for i in range(len(own)):
            moves[points, i, down, i] += chances[:, i, values < value].sum(axis=1)
        gains = chances * better
        solve = _solver(moves.reshape(len(rates) * len(own), -1), gains.sum(axis=2).ravel())
        later, later_squared = ((gains * m[up, None]).sum(axis=2).ravel() for m in (first, second))
        mean = solve(1 + later)
        first[:, own] = mean.reshape(len(rates), -1)
        second[:, own] = solve(2 * mean - 1 + later_squared).reshape(len(rates), -1)
    start = stats.binom.pmf(np.arange(n + 1), n, 0.5)
    mean = first[rank[0]] @ start
    return 1 + mean, math.sqrt(second[rank[0]] @ start - mean**2)
