"""Wrote study-3.db under Python 3.11. The store has hashed this code: never edit it."""

from functools import cached_property

import numpy as np

import onefifth as of


class Model:
    @cached_property
    def weights(self):
        return np.arange(8) - 2

    def __call__(self, x):
        return int(x @ self.weights)


def growing(offspring, rate, step, factor):
    return 1 if step.better else offspring * factor, 2 / step.n


def sweep(store):
    problems = [of.Function(Model(), 8), of.MaxCut([(7, 2, 3), (0, 1, 5), (4, 1, 1)]), of.OneMax(8)]
    algorithms = [
        of.LambdaGA(2.5, free_copies=True),
        of.LambdaEA(1, rule=growing, parameters={"factor": 2}, jit=False),
    ]
    return of.sweep(problems, algorithms, runs=2, max_generations="n/2", store=store)
