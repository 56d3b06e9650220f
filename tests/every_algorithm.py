"""One algorithm of each kind, and a function that gives them all work."""

from fractions import Fraction

import numpy as np
import pytest

import onefifth as of


def wandering(rate, step):
    step.memory[0] += step.uniform + step.stalled + step.fitness % 7
    return 0.01 + (rate + step.memory[0] * step.evaluations) % 0.2


ALGORITHMS = [
    of.CustomEA(wandering, memory=1, jit=False),
    of.RandomGradientRLS(3, period=4),
    of.AdaptiveRandomGradientRLS(),
    of.StagnationDetectionEA(),
    of.OneCommaLambdaEA(),
    of.TwoRateEA(3),
    of.SelfAdjustingEA(),
    of.SelfAdjustingEA(resample=True),
    of.StaticEA(),
    of.RLS(2),
    of.FastEA(),
    of.OnePlusLambdaEA(),
    of.OnePlusLambdaLambdaGA(),
]
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS, ids=repr)


def rugged(x):
    return Fraction(int(x @ np.arange(len(x))) % 101, 7) + 2**70
