"""The rules that a user's own must beat, against their definitions."""

import math
from functools import partial

import numpy as np
import pytest

import by_definition as plain
import onefifth as of
from statistical import assert_counts, assert_follows, assert_same_distribution

COUNTS = [5, 3, 2, 2, 4, 1, 2, 1, 1, 1]
LEADING, ONES = (of.LeadingOnes(10), plain.leading_ones), (of.OneMax(24), plain.one_max)


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem, f, kind, definition, settings",
    [
        (*LEADING, of.RandomGradientRLS, plain.random_gradient, {}),
        (*ONES, of.RandomGradientRLS, plain.random_gradient, {"max_flips": 3, "period": 2}),
        (*LEADING, of.AdaptiveRandomGradientRLS, plain.adaptive_gradient, {}),
        (*ONES, of.AdaptiveRandomGradientRLS, plain.adaptive_gradient, {"successes": 4}),
        (
            of.Jump(8, 3),
            partial(plain.jump, k=3),
            of.StagnationDetectionEA,
            plain.stagnation_detection,
            {"confidence": 1},
        ),
        (*LEADING, of.StagnationDetectionEA, plain.stagnation_detection, {"confidence": 1}),
        (*LEADING, of.OneCommaLambdaEA, plain.one_comma_lambda, {}),
        (
            *ONES,
            of.OneCommaLambdaEA,
            plain.one_comma_lambda,
            {"success_ratio": 2, "max_offspring": 6.5},
        ),
        (*LEADING, of.EpsilonGreedyRLS, plain.epsilon_greedy, {}),
        (
            *ONES,
            of.EpsilonGreedyRLS,
            plain.epsilon_greedy,
            {"max_flips": 3, "exploration": 0.4, "forgetting": 0.5},
        ),
        (*ONES, of.TwoRateEA, plain.two_rate, {"offspring": 5}),
        (*LEADING, of.TwoRateEA, plain.two_rate, {}),
    ],
)
def test_runtime_is_distributed_as_by_definition(problem, f, kind, definition, settings):
    rng = np.random.default_rng(1)
    expected = [definition(f, problem.n, problem.optimum, rng, **settings) for _ in range(800)]
    runs = of.batch(problem, kind(**settings), runs=10_000, seed=1)
    assert_same_distribution(runs.evaluations, expected)


@pytest.mark.parametrize("engine", ["bits", "chain"])
def test_a_schedule_of_flips_follows_its_definition_and_the_theory(engine):
    rng, rls = np.random.default_rng(1), of.ScheduledRLS(COUNTS)
    times = of.batch(of.LeadingOnes(10), rls, runs=50_000, seed=1, engine=engine).evaluations
    expected = [plain.local_search(LEADING[1], 10, 10, rng, counts=COUNTS) for _ in range(500)]
    assert_same_distribution(times, expected)
    assert_follows(times, of.theory.runtime(10, rls))


def scripted(algorithm, values, n, seed=1):
    """The strings that it asks for, from all zeros, and its rate after each value."""
    optimizer, strings, rates = of.Optimizer(n, algorithm, seed=seed, start=[0] * n), [], []
    for value in values:
        strings.append(optimizer.ask())
        optimizer.tell(value)
        rates.append(optimizer.result.rate * n)
    return np.array(strings), np.array(rates)


def changes(flips):
    return (np.flatnonzero(np.diff(flips)) + 1).tolist()


def test_the_random_gradient_draws_again_after_a_period_and_takes_no_equal_string():
    strings, _ = scripted(of.RandomGradientRLS(999, period=5), [0] * 16, 999)
    assert changes(strings[1:].sum(axis=1)) == [5, 10]
    _, flips = scripted(of.RandomGradientRLS(999, period=5), [0] * 4 + [1] * 12, 999)
    assert changes(flips[1:]) == [9, 14]


def test_the_adaptive_period_grows_and_shrinks_by_its_two_factors():
    rls = of.AdaptiveRandomGradientRLS(999, successes=2, update_strength=16)
    # Periods of 1 and 4 fail, one of 16 succeeds at once, and then one of 8 has one success.
    _, flips = scripted(rls, [0] * 6 + [1, 2] + [3] * 41, 999)
    assert changes(flips[1:]) == [1, 5, 15, 47]


def test_the_greedy_count_is_kept_among_equal_velocities_and_is_uniform_at_first():
    rls = of.EpsilonGreedyRLS(4, exploration=0)
    flips = np.array([scripted(rls, [0] * 5, 8, seed)[1][1:] for seed in range(1000)])
    assert (flips == flips[:, :1]).all()
    assert_counts(np.bincount(flips[:, 0].astype(int)), [0, *[1 / 4] * 4])


@pytest.mark.parametrize("offset, scale", [(2**80, 1), (0, 2.0**-600), (-(10**400), 1)])
def test_the_greedy_count_follows_gains_whatever_the_size_of_the_values(offset, scale):
    def trace(f):
        result = of.run(of.Function(f, 30), of.EpsilonGreedyRLS(), budget=400, seed=1, trace=True)
        return result.trace.evaluations.tolist(), result.trace.rate.tolist()

    assert trace(lambda x: offset + scale * int(x.sum())) == trace(np.sum)


def test_stagnation_raises_the_rate_at_its_thresholds_and_then_takes_no_equal_string():
    first, second = (int(2 * (math.e * 6 / r) ** r * math.log(6 * 6)) + 1 for r in (1, 2))
    strings, rates = scripted(of.StagnationDetectionEA(), [0] * 4000 + [1], 6)
    assert (changes(rates), rates.max(), rates[-1]) == ([first, first + second, 4000], 3, 1)
    distances = (strings[first + 1 : first + second] != strings[first]).sum()
    assert_counts([distances, 6 * (second - 1) - distances], [1 / 3, 2 / 3])


def test_the_comma_takes_the_first_of_the_best_even_if_it_is_worse():
    ea = of.OneCommaLambdaEA(0.005, update_strength=2.5)
    strings, _ = scripted(ea, [9, 5, 1, 4, 4, 0, 0, 0, 7, 0, 0, 0], 20_000)  # of 1, 3, 6
    # An offspring is about 100 flips from its parent, and 200 or more from any other string.
    parents = [(strings[:i] != strings[i]).sum(axis=1).argmin() for i in range(1, len(strings))]
    assert parents == [0, 1, 1, 1, *[3] * 6, 8]


@pytest.mark.slow
@pytest.mark.parametrize(
    "values, doubled", [([0, 0, 0], 7 / 12), ([1, 0, 0], 1 / 4), ([-2, -1, -2], 3 / 4)]
)
@pytest.mark.filterwarnings("ignore:.* is noisy")  # the values are scripted
def test_two_rates_lean_to_a_uniform_winners(values, doubled):
    def rates(seed):
        return scripted(of.TwoRateEA(3), [0, *values], 16, seed)[1]

    assert rates(0)[:3].tolist() == [1, 4, 4]
    assert_counts(
        np.bincount([int(rates(seed)[-1]) for seed in range(2000)]), [0, 1 - doubled, doubled]
    )


@pytest.mark.parametrize(
    "algorithm, named",
    [
        (of.TwoRateEA(), "at least 8"),
        (of.RandomGradientRLS(5), "max_flips.*n = 4"),
        (of.EpsilonGreedyRLS(), "max_flips.*n = 4"),
        (of.ScheduledRLS([1, 1, 5, 1]), "flips.*n = 4"),
        (of.ScheduledRLS([1]), "flips.*n = 4"),
    ],
)
def test_a_size_that_does_not_fit_is_named(algorithm, named):
    with pytest.raises(ValueError, match=named):
        of.run(of.OneMax(4), algorithm)
