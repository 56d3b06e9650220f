"""What a Python user would pick instead, on LeadingOnes with n = 1,000, on one thread.

Each rival returns the evaluations that it made. The slow ones get a budget, and start from 70% of
the way where they can, which is the level of a whole run's median evaluation.
"""

import math
import random

import nevergrad as ng
import numba
import numpy as np
from deap import base, creator, tools
from moptipy.algorithms.so.rls import RLS
from moptipy.api.execution import Execution
from moptipy.examples.bitstrings.leadingones import LeadingOnes
from moptipy.operators.bitstrings.op0_random import Op0Random
from moptipy.operators.bitstrings.op1_m_over_n_flip import Op1MoverNflip
from moptipy.spaces.bitstrings import BitStrings

import onefifth as of
from timing import print_table, race

N = 1000
STRENGTH = 1 + 0.5 / math.sqrt(N)
INCREASE = STRENGTH ** (math.e - 1)


def leading_ones(x: np.ndarray) -> int:
    first = x.argmin()
    return N if x[first] else first


def late_start(seed: int) -> np.ndarray:
    x = np.random.default_rng(seed).integers(0, 2, N)
    x[: 7 * N // 10] = 1
    return x


def numpy_loop(seed: int, budget: int = 20_000) -> int:
    rng, x, rate = np.random.default_rng(seed), late_start(seed).astype(bool), 1 / N
    fitness = leading_ones(x)
    for _ in range(budget):
        y = x ^ (rng.random(N) < rate)
        if (value := leading_ones(y)) >= fitness:
            x, fitness, rate = y, value, min(rate * INCREASE, 0.5)
        else:
            rate = max(rate / STRENGTH, N**-2)
    return budget


@numba.njit
def numba_loop(seed: int) -> int:
    np.random.seed(seed)  # noqa: NPY002 (Numba's quickest generator)
    x = np.array([np.random.random() < 0.5 for _ in range(N)])  # noqa: NPY002
    flips = np.empty(N, np.int64)
    rate, fitness, evaluations = 1 / N, np.argmin(x), 1
    while fitness < N:
        count, scale = 0, -1 / math.log1p(-rate)
        i = int(np.random.exponential(scale))  # noqa: NPY002
        while i < N:
            flips[count] = i
            x[i] = not x[i]
            count += 1
            i += 1 + int(np.random.exponential(scale))  # noqa: NPY002
        value = 0
        while value < N and x[value]:
            value += 1
        evaluations += 1
        if value >= fitness:
            fitness, rate = value, min(rate * INCREASE, 0.5)
        else:
            for i in flips[:count]:
                x[i] = not x[i]
            rate = max(rate / STRENGTH, 1 / N**2)
    assert abs(evaluations - 684_353) < 6 * 43_263
    return evaluations


def with_moptipy(seed: int) -> int:
    ea = RLS(Op0Random(), Op1MoverNflip(N, 1, True))
    execution = Execution().set_solution_space(BitStrings(N)).set_objective(LeadingOnes(N))
    with execution.set_algorithm(ea).set_rand_seed(seed).set_max_fes(100_000).execute() as process:
        return process.get_consumed_fes()


creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.Fitness)


def with_deap(seed: int, budget: int = 3000) -> int:
    random.seed(seed)
    parent = creator.Individual(late_start(seed).tolist())
    parent.fitness.values = (parent.index(0),)
    for _ in range(budget):
        (child,) = tools.mutFlipBit(creator.Individual(parent), 1 / N)
        child.fitness.values = (child.index(0),)
        parent = child if child.fitness >= parent.fitness else parent
    return budget


def with_nevergrad(seed: int, budget: int = 200) -> int:
    space = ng.p.TransitionChoice(2, repetitions=N, ordered=False)
    space.random_state.seed(seed)
    optimizer = ng.optimizers.DiscreteOnePlusOne(space, budget=budget)
    optimizer.minimize(lambda x: -float(leading_ones(np.array(x))))
    return optimizer.num_tell


def ours(seed: int) -> int:
    return int(of.batch(of.LeadingOnes(N), runs=10, seed=seed, threads=1).evaluations.sum())


def ours_with_a_function(seed: int) -> int:
    problem = of.Function(leading_ones, N)
    return of.run(problem, start=late_start(seed), budget=100_000, seed=seed).evaluations


RIVALS = {
    "onefifth, bits": (ours, ""),
    "onefifth, `Function`": (ours_with_a_function, "The fitness is a Python function."),
    "Numba loop": (numba_loop, "The same algorithm, with geometric skips."),
    "NumPy loop": (numpy_loop, "The same algorithm."),
    "moptipy": (with_moptipy, "Static rate 1/n, at least one flip; from a uniform start."),
    "DEAP": (with_deap, "Static rate 1/n."),
    "nevergrad": (with_nevergrad, "`DiscreteOnePlusOne`: static rate, from its own start."),
}

if __name__ == "__main__":
    plays = {name: play for name, (play, _) in RIVALS.items()}
    race(plays, rounds=1)  # warm-up
    times = race(plays, rounds=5)
    best = times["onefifth, bits"].ns
    print_table(
        ["tool", "ns an evaluation", "times ours", "differences"],
        (
            [name, f"{t.ns:,.0f}", f"{t.ns / best:,.0f}", RIVALS[name][1]]
            for name, t in times.items()
        ),
    )
