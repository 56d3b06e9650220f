"""Wrote study-2-with-code.db under Python 3.11. The store has hashed this code: never edit it."""

import numpy as np

import onefifth as of

WEIGHTS = np.arange(8) - 2
NAMES = {"a", "b", "c"}


def weighted(x):
    return int(x @ WEIGHTS) + len(NAMES)


class Model:
    def __init__(self, n):
        self.n = n

    def __call__(self, x):
        try:
            return self.n / int(x.sum())
        except ZeroDivisionError:
            return 0.0


def cooling(rate, step, decay):
    return 4 / step.n if step.better else max(rate * decay, 1 / step.n)


def sweep(store, n, runs=2):
    globals()["n"] = n  # the release took `step.n` and `self.n` for this
    problems = [
        of.Function(weighted, 8),
        of.Function(Model(n), n, maximize=False),
        of.Function(weighted, 8, key="weighted 1"),
        of.MaxCut([(7, 2, 3), (0, 1, 2**70), (4, 1, 1)]),
        of.QUBO({(5, 1): 2, (0, 0): -1.5, (2, 3): 4, (4, 3): -1}),
        of.LeadingOnes(n),
    ]
    algorithms = [
        of.RLS(),
        of.CustomEA(cooling, parameters={"decay": 0.9}, jit=False),
        of.CustomEA(cooling, parameters={"decay": 0.5}, jit=False, key="cooling 1"),
        of.CustomRLS(lambda flips, step: 1 + step.equal, jit=False),
    ]
    return problems, algorithms, of.sweep(problems, algorithms, runs=runs, budget=20, store=store)
