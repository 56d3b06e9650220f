"""The algorithms and problems as their definitions read, with no shortcut and no core."""

import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np


def leading_ones(x):
    return [*np.asarray(x).tolist(), 0].index(0)


def one_max(x):
    return int(np.count_nonzero(x))


def standard_mutation(x, rate, resample, rng):
    if resample and rate == 0:
        return flip_exactly(x, 1, rng)
    while True:
        flips = rng.random(len(x)) < rate
        if flips.any() or not resample:
            return x ^ flips


def flip_exactly(x, count, rng):
    y = x.copy()
    y[rng.permutation(len(x))[:count]] ^= 1
    return y


def one_plus_one(f, n, optimum, mutate, rng, adapt=lambda old, new: None):
    """The evaluations until the optimum."""
    x = rng.integers(0, 2, n)
    fitness, evaluations = f(x), 1
    while fitness != optimum:
        y = mutate(x, fitness)
        offspring = f(y)
        evaluations += 1
        adapt(fitness, offspring)
        if offspring >= fitness:
            x, fitness = y, offspring
    return evaluations


def self_adjusting(
    f,
    n,
    optimum,
    rng,
    *,
    success_ratio=None,
    update_strength=None,
    initial_rate=None,
    min_rate=None,
    max_rate=0.5,
    resample=False,
    strict=False,
):
    s = success_ratio or (1.285 if resample else math.e - 1)
    strength = update_strength or 1 + 1 / (2 * math.sqrt(n))
    rate = initial_rate or 1 / n

    def adapt(old, new):
        nonlocal rate
        if new > old or (new == old and not strict):
            rate = min(rate * strength**s, max_rate)
        else:
            rate = max(rate / strength, min_rate or 1 / n**2)

    return one_plus_one(
        f, n, optimum, lambda x, _: standard_mutation(x, rate, resample, rng), rng, adapt
    )


def scheduled(f, n, optimum, rng, *, rates, resample=False):
    return one_plus_one(
        f, n, optimum, lambda x, level: standard_mutation(x, rates[level], resample, rng), rng
    )


def local_search(f, n, optimum, rng, *, counts):
    return one_plus_one(f, n, optimum, lambda x, level: flip_exactly(x, counts[level], rng), rng)


def best_resampling_rates(n):
    rates = np.linspace(1e-9, 1, 20_001)
    best = [
        rates[np.argmax(rates * (1 - rates) ** level / (1 - (1 - rates) ** n))]
        for level in range(n)
    ]
    return [0 if rate < 1e-6 else rate for rate in best]


def jump(x, k):
    n, ones = len(x), one_max(x)
    return k + ones if ones <= n - k or ones == n else n - ones


def linear(x, weights):
    return sum(Fraction(weight) * int(bit) for weight, bit in zip(weights, x, strict=True))


def qubo(x, matrix):
    return sum(linear(x, row) * int(bit) for row, bit in zip(matrix, x, strict=True))


def max_cut(x, edges):
    return sum(Fraction(weight) for u, v, weight in edges if x[u] != x[v])


def violates(x, clause):
    return not any(x[abs(literal) - 1] == (literal > 0) for literal in clause)


def max_sat(x, clauses, weights, hard):
    weights = list(map(Fraction, weights))
    soft = sum(w for clause, w in zip(clauses, weights, strict=True) if violates(x, clause))
    return soft + (sum(weights) + 1) * sum(violates(x, clause) for clause in hard)


def fast(f, n, optimum, rng, *, beta=1.5, resample=False):
    counts = np.arange(1, max(n // 2, 1) + 1)
    cumulative = np.cumsum(counts**-beta)

    def mutate(x, _):
        a = counts[np.searchsorted(cumulative, rng.random() * cumulative[-1])]
        return standard_mutation(x, a / n, resample, rng)

    return one_plus_one(f, n, optimum, mutate, rng)


def until(optimum, values):
    """The evaluations until the optimum, from a generator of the values evaluated."""
    return next(time for time, value in enumerate(values, 1) if value == optimum)


def best_of(f, strings):
    values = []
    for x in strings:
        values.append(f(x))
        yield values[-1]
    return strings[np.argmax(values)], max(values)


def one_plus_lambda(f, n, optimum, rng, *, rate=None, max_offspring=math.inf):
    def values():
        x, count = rng.integers(0, 2, n), 1
        yield (fitness := f(x))
        while True:
            offspring = [standard_mutation(x, rate or 1 / n, False, rng) for _ in range(count)]
            y, value = yield from best_of(f, offspring)
            count = max(count // 2, 1) if value > fitness else min(2 * count, max_offspring)
            if value >= fitness:
                x, fitness = y, value

    return until(optimum, values())


def genetic(f, n, optimum, rng, *, update_strength=1.5, success_ratio=4, max_offspring=None):
    def values():
        x, size = rng.integers(0, 2, n), 1.0
        yield (fitness := f(x))
        while True:
            count, flips = range(math.floor(size + 0.5)), rng.binomial(n, size / n)
            mutant, _ = yield from best_of(f, [flip_exactly(x, flips, rng) for _ in count])
            children = [np.where(rng.random(n) < 1 / size, mutant, x) for _ in count]
            y, value = yield from best_of(f, children)
            if value > fitness:
                size = max(size / update_strength, 1)
            else:
                size = min(size * update_strength ** (1 / success_ratio), max_offspring or n)
            if value >= fitness:
                x, fitness = y, value

    return until(optimum, values())


def random_gradient(f, n, optimum, rng, *, max_flips=2, period=None):
    period = period or max(round(0.8 * n * math.log(n) / max_flips), 1)

    def values():
        x = rng.integers(0, 2, n)
        yield (fitness := f(x))
        while True:
            flips, failures = rng.integers(1, max_flips + 1), 0
            while failures < period:
                yield (value := f(y := flip_exactly(x, flips, rng)))
                x, fitness, failures = (
                    (y, value, 0) if value > fitness else (x, fitness, failures + 1)
                )

    return until(optimum, values())


def epsilon_greedy(f, n, optimum, rng, *, max_flips=5, exploration=0.1, forgetting=None):
    forgetting = min(20 / n**2, 0.5) if forgetting is None else forgetting

    def values():
        x, greedy = rng.integers(0, 2, n), None
        v, w = [0.0] * max_flips, [0.0] * max_flips
        yield (fitness := f(x))
        while True:
            if rng.random() < exploration:
                r = rng.integers(max_flips)
            else:
                best = [r for r in range(max_flips) if v[r] == max(v)]
                r = greedy = greedy if greedy in best else best[rng.integers(len(best))]
            yield (value := f(y := flip_exactly(x, r + 1, rng)))
            gain = max(value - fitness, 0)
            if value >= fitness:
                x, fitness = y, value
            w = [weight * (1 - forgetting) for weight in w]
            v[r] = (w[r] * v[r] + gain) / (w[r] + 1)
            w[r] += 1

    return until(optimum, values())


def adaptive_gradient(f, n, optimum, rng, *, max_flips=2, successes=None, update_strength=1.5):
    sigma = successes or max(2, round(math.sqrt(n) / math.log(n)))

    def values():
        x, tau, flips = rng.integers(0, 2, n), 1.0, rng.integers(1, max_flips + 1)
        yield (fitness := f(x))
        while True:
            found = 0
            for _ in range(math.ceil(tau)):
                yield (value := f(y := flip_exactly(x, flips, rng)))
                if value > fitness:
                    x, fitness, found = y, value, found + 1
                if found == sigma:
                    tau = max(tau * update_strength ** (-1 / sigma**2), 1)
                    break
            else:
                tau, flips = tau * update_strength ** (1 / sigma), rng.integers(1, max_flips + 1)

    return until(optimum, values())


def stagnation_detection(f, n, optimum, rng, *, confidence=None):
    def values():
        x, r, u = rng.integers(0, 2, n), 1, 0
        yield (fitness := f(x))
        while True:
            yield (value := f(y := standard_mutation(x, r / n, False, rng)))
            if value > fitness:
                x, fitness, r, u = y, value, 1, 0
                continue
            x, u = y if value == fitness and r == 1 else x, u + 1
            if u > 2 * (math.e * n / r) ** r * math.log(n * (confidence or n)):
                r, u = min(r + 1, max(n // 2, 1)), 0

    return until(optimum, values())


def one_comma_lambda(
    f, n, optimum, rng, *, update_strength=1.5, success_ratio=1, max_offspring=math.inf
):
    def values():
        x, size = rng.integers(0, 2, n), 1.0
        yield (fitness := f(x))
        while True:
            count = range(math.floor(size + 0.5))
            x, value = yield from best_of(
                f, [standard_mutation(x, 1 / n, False, rng) for _ in count]
            )
            if value > fitness:
                size = max(size / update_strength, 1)
            else:
                size = min(size * update_strength ** (1 / success_ratio), max_offspring)
            fitness = value

    return until(optimum, values())


def two_rate(f, n, optimum, rng, *, offspring=10):
    def values():
        x, r = rng.integers(0, 2, n), 2
        yield (fitness := f(x))
        while True:
            strengths = [r / 2 if i < offspring // 2 else 2 * r for i in range(offspring)]
            strings = [standard_mutation(x, strength / n, False, rng) for strength in strengths]
            yield from (found := [f(y) for y in strings])
            winner = rng.choice(np.flatnonzero(np.array(found) == max(found)))
            if found[winner] >= fitness:
                x, fitness = strings[winner], found[winner]
            r = strengths[winner] if rng.random() < 0.5 else rng.choice([r / 2, 2 * r])
            r = min(max(r, 2), n / 4)

    return until(optimum, values())


def rounded(number):
    return range(math.floor(number + 0.5))


def ea_generation(f, x, fitness, rng, offspring, size, *, flips=False, resample=False, **_):
    """The winner and its value."""
    strings = [
        flip_exactly(x, size, rng) if flips else standard_mutation(x, size, resample, rng)
        for _ in rounded(offspring)
    ]
    return max(((y, f(y)) for y in strings), key=lambda pair: pair[1])


def ga_generation(f, x, fitness, rng, offspring, rate, children, bias, **on):
    flips = int((standard_mutation(x, rate, on.get("resample"), rng) != x).sum())
    mutant, its_value = ea_generation(f, x, fitness, rng, offspring, flips, flips=True)
    candidates = []
    for _ in rounded(children):
        y = np.where(rng.random(len(x)) < bias, mutant, x)
        if on.get("free_copies") and (y == x).all():
            candidates.append((y, fitness))
        elif on.get("free_copies") and (y == mutant).all():
            candidates.append((y, its_value))
        else:
            candidates.append((y, f(y)))
    if on.get("mutant_competes"):
        candidates.append((mutant, its_value))
    is_new = (lambda y: (y != x).any()) if on.get("prefer_new") else (lambda y: False)
    return max(candidates, key=lambda pair: (pair[1], is_new(pair[0])))


def in_generations(generation, numbers, f, n, optimum, rng, *, rule=None, **on):
    """The evaluations and the generations until the optimum. `numbers` may depend on the level."""
    seen, stalled, generations = [], 0, 0

    def counted(y):
        seen.append(f(y))
        return seen[-1]

    x = rng.integers(0, 2, n)
    fitness, looked_at = counted(x), 0
    while optimum not in seen[looked_at:]:
        generations += 1
        looked_at, now = len(seen), numbers(fitness) if callable(numbers) else numbers
        y, value = generation(counted, x, fitness, rng, *now, **on)
        step = SimpleNamespace(n=n, better=value > fitness, equal=value == fitness)
        step.worse, step.evaluations, step.generations = value < fitness, len(seen), generations
        step.stalled = stalled = 0 if step.better else stalled + 1
        if value >= fitness or on.get("comma"):
            x, fitness = y, value
        step.fitness, step.uniform = fitness, rng.random()
        numbers = rule(*numbers, step) if rule else numbers
    return len(seen) if on.get("finish_generation") else seen.index(optimum) + 1, generations
