import dataclasses
import math
from functools import partial

import numpy as np
import pytest

import by_definition as plain
import onefifth as of
from reference import LATTICE
from statistical import assert_moments, assert_same_distribution

N = 8
RATES = np.linspace(0.6, 0.1, N)
RULES = [
    {},
    {"resample": True},
    {"strict": True, "min_rate": 0.05},
    {"strict": True, "resample": True, "update_strength": 1.3},
    {"success_ratio": 4, "update_strength": 2, "max_rate": 0.8},
    {"update_strength": 1.01, "initial_rate": 0.45},
]
GA_RULES = [{}, {"update_strength": 2, "success_ratio": 1, "max_offspring": 3.3}]
PAIRS = [
    *((of.SelfAdjustingEA(**rule), partial(plain.self_adjusting, **rule)) for rule in RULES),
    (of.StaticEA(), partial(plain.scheduled, rates=[1 / N] * N)),
    (of.StaticEA(0.2, resample=True), partial(plain.scheduled, rates=[0.2] * N, resample=True)),
    (of.ScheduledEA(RATES), partial(plain.scheduled, rates=RATES)),
    (of.OptimalEA(), partial(plain.scheduled, rates=1 / np.arange(1, N + 1))),
    (
        of.OptimalEA(resample=True),
        partial(plain.scheduled, rates=plain.best_resampling_rates(N), resample=True),
    ),
    (of.RLS(), partial(plain.local_search, counts=[1] * N)),
    (of.OptimalRLS(), partial(plain.local_search, counts=N // np.arange(1, N + 1))),
    (of.FastEA(), plain.fast),
    (of.FastEA(0.5, resample=True), partial(plain.fast, beta=0.5, resample=True)),
    (of.OnePlusLambdaEA(), plain.one_plus_lambda),
    (
        of.OnePlusLambdaEA(0.3, max_offspring=3),
        partial(plain.one_plus_lambda, rate=0.3, max_offspring=3),
    ),
    *((of.OnePlusLambdaLambdaGA(**rule), partial(plain.genetic, **rule)) for rule in GA_RULES),
]


@pytest.mark.slow
@pytest.mark.parametrize("algorithm, definition", PAIRS, ids=[repr(pair[0]) for pair in PAIRS])
@pytest.mark.parametrize(
    "problem, f", [(of.LeadingOnes(N), plain.leading_ones), (of.OneMax(N), plain.one_max)]
)
def test_runtime_is_distributed_as_by_definition(problem, f, algorithm, definition):
    rng = np.random.default_rng(1)
    expected = [definition(f, N, N, rng) for _ in range(1200)]
    assert_same_distribution(
        of.batch(problem, algorithm, runs=20_000, seed=1).evaluations, expected
    )


@pytest.mark.parametrize("resample", [False, True])
def test_lazy_flips_give_the_runtime_of_full_evaluation(resample):
    ea = of.SelfAdjustingEA(resample=resample)
    whole = of.Function(lambda x: [*x.tolist(), 0].index(0), 12)
    assert_same_distribution(
        of.batch(whole, ea, runs=5000, seed=1, target=12).evaluations,
        of.batch(of.LeadingOnes(12), ea, runs=50_000, seed=2).evaluations,
    )


@pytest.mark.slow
@pytest.mark.parametrize("n, strength, ratio, resample, mean, std", LATTICE)
def test_mean_and_spread_match_the_reference(n, strength, ratio, resample, mean, std):
    ea = of.SelfAdjustingEA(update_strength=strength, success_ratio=ratio, resample=resample)
    assert_moments(
        of.batch(of.LeadingOnes(n), ea, runs=int(5e7 / mean), seed=1).evaluations, mean, std
    )


@pytest.mark.parametrize(
    "values, strict, exponent",
    [([0, 1, 2], False, 4), ([0, 0, 0], False, 4), ([0, 0, 0], True, -2), ([0, -1, 1], True, 1)],
)
@pytest.mark.filterwarnings("ignore:.* is noisy")  # the values are scripted
def test_rate_follows_the_outcomes(values, strict, exponent):
    ea = of.SelfAdjustingEA(success_ratio=2, update_strength=1.5, strict=strict)
    result = of.run(of.Function(lambda x: values.pop(0), 100), ea, budget=3, seed=1)
    assert result.rate == pytest.approx(0.01 * 1.5**exponent)


def test_strict_still_accepts_an_equal_offspring():
    ea = of.SelfAdjustingEA(strict=True, resample=True)
    assert of.run(of.Function(lambda x: 0, 9), ea, start=[0] * 9, budget=2, seed=1).x.any()


@pytest.mark.parametrize(
    "given, first, last",
    [
        ({}, 0.1, 0.01),
        ({"min_rate": 0.3}, 0.3, 0.3),
        ({"max_rate": 0.001}, 0.001, 0.001),
        ({"initial_rate": 1e-5}, 1e-5, 1e-5),
    ],
)
def test_default_rates_give_way_to_the_users_limits(given, first, last):
    ea = of.SelfAdjustingEA(strict=True, **given)
    result = of.run(of.Function(lambda x: 0, 10), ea, budget=100, trace=True, seed=1)
    assert (result.trace.rate[0], result.rate) == (first, last)


def test_factors_are_another_spelling():
    ea = of.SelfAdjustingEA.from_factors(1.2, 0.85, resample=True)
    assert ea.update_strength**ea.success_ratio == pytest.approx(1.2)
    assert (ea.update_strength, ea.resample) == (1 / 0.85, True)
    assert of.SelfAdjustingEA.from_factors(1, 1).update_strength == 1


def test_algorithms_are_frozen_and_hashable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        of.StaticEA().rate = 0.5
    assert len({of.ScheduledEA([0.5, 1]), of.ScheduledEA(np.array([0.5, 1])), of.RLS()}) == 2


@pytest.mark.parametrize(
    "make, named",
    [
        (lambda: of.SelfAdjustingEA(success_ratio=0), "success_ratio"),
        (lambda: of.SelfAdjustingEA(update_strength=0.9), "update_strength.*0.9"),
        (lambda: of.SelfAdjustingEA(update_strength=math.inf), "update_strength"),
        (lambda: of.SelfAdjustingEA(initial_rate=0.6), "initial_rate.*max_rate"),
        (lambda: of.SelfAdjustingEA(min_rate=0.2, initial_rate=0.1), "min_rate"),
        (lambda: of.SelfAdjustingEA(resample="no"), "resample"),
        (lambda: of.SelfAdjustingEA.from_factors(1, 0.5), "increase"),
        (lambda: of.StaticEA(0), "rate"),
        (lambda: of.StaticEA(math.nan), "rate.*nan"),
        (lambda: of.StaticEA([0.1]), "rate"),
        (lambda: of.ScheduledEA([0.5, 0]), r"rates\[1\].*resample"),
        (lambda: of.ScheduledEA(0.5), "rates"),
        (lambda: of.FastEA(-1), "beta"),
        (lambda: of.OnePlusLambdaEA(max_offspring=1.5), "max_offspring"),
        (lambda: of.OnePlusLambdaLambdaGA(max_offspring=0), "max_offspring"),
        (lambda: of.RLS(0), "flips"),
        (lambda: of.run(of.OneMax(3), of.RLS(4)), "flips.*n = 3"),
        (lambda: of.run(of.OneMax(3), of.ScheduledEA([0.5])), "rates.*n = 3"),
        (lambda: of.run(of.Function(sum, 3), of.OptimalEA(), budget=5), "level"),
        (lambda: of.run(of.OneMax(3), of.RLS), "algorithm"),
    ],
)
def test_bad_parameters_are_named(make, named):
    with pytest.raises((ValueError, TypeError), match=named):
        make()
