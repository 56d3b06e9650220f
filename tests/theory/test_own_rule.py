"""The theory of a user's rule."""

import math
import random

import numpy as np
import pytest

import onefifth as of
from all_strings import Chain, distinct_flips, standard_bit
from onefifth import theory
from statistical import assert_follows

PROBLEMS = [of.LeadingOnes(5), of.OneMax(5), of.Jump(5, 2), of.Unitation([3, 2, 2, 1, 2, 4.5])]


def cooling(rate, step):
    return 4 / step.n if step.better else max(rate * 0.9, 1 / step.n)


def resetting(rate, step):
    return 0.3 if step.equal else max(rate * 0.98, 0.05)


def by_fitness(rate, step):
    return max(rate / 2, 0.1) if step.worse else 1 / (step.fitness + 1.5)


def at_a_threshold(rate, step):
    return min(rate * 1.5, 0.6) if step.better else rate / 1.5 if rate > 0.21 else rate


def papers(rate, step, up, down):
    return max(rate * down, 1 / step.n**2) if step.worse else min(rate * up, 0.5)


@pytest.mark.parametrize("problem", PROBLEMS, ids=repr)
@pytest.mark.parametrize("rule", [cooling, resetting, by_fitness, at_a_threshold])
def test_a_rule_with_few_rates_is_exact(problem, rule):
    found = theory.runtime(problem, of.CustomEA(rule, resample=rule is cooling))
    chain = Chain(problem, rule, 0.2, standard_bit(rule is cooling))
    assert (found.mean, found.std) == pytest.approx(chain.moments(), rel=1e-9)
    assert found.cdf(np.arange(1, 101)) == pytest.approx(chain.cdf(100), abs=2e-6)


@pytest.mark.parametrize("problem", PROBLEMS, ids=repr)
@pytest.mark.parametrize("most", [2, 5])
def test_a_rule_for_flips_is_exact(problem, most):
    def rule(flips, step):
        return 1 if step.better else flips % most + 1 if most == 5 else min(flips + 1, most)

    found = theory.runtime(problem, of.CustomRLS(rule))
    expected = Chain(problem, rule, 1, distinct_flips).cdf(3000)
    assert found.cdf([*range(1, 3000), math.inf]) == pytest.approx(expected, abs=2e-6)
    assert math.isinf(found.mean) == (expected[-1] < 0.999)


@pytest.mark.parametrize("problem", [of.LeadingOnes(100), of.OneMax(100), of.Jump(20, 2)], ids=repr)
@pytest.mark.parametrize("resample", [False, True])
def test_the_papers_rule_has_the_built_in_ones_runtime(problem, resample):
    parameters = {"up": 1.05**math.pi, "down": 1 / 1.05}
    found = theory.runtime(problem, of.CustomEA(papers, parameters=parameters, resample=resample))
    built_in = of.SelfAdjustingEA(update_strength=1.05, success_ratio=math.pi, resample=resample)
    expected = theory.runtime(problem, built_in)
    assert (found.mean, found.std) == pytest.approx((expected.mean, expected.std), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule",
    [
        lambda rate, step: min(rate * 1.31, 0.4) if not step.worse else rate * 0.83,
        lambda rate, step: 0.9 * rate + 0.1 / step.n if not step.better else min(2.1 * rate, 0.5),
        lambda rate, step: (
            0.1 if step.equal else min(rate * 1.7, 0.3) if step.better else rate * 0.9
        ),
        lambda rate, step: 0.8 * rate + 0.2 / (step.fitness + 2) * (1 + step.equal / 3),
    ],
)
def test_real_runs_follow_a_rule_on_a_grid(rule):
    pytest.importorskip("numba")
    runs = of.batch(of.LeadingOnes(16), of.CustomEA(rule), runs=100_000, seed=1)
    assert_follows(runs.evaluations, theory.runtime(16, of.CustomEA(rule)))
    assert of.analysis.goodness_of_fit(runs).p_value > 1e-6


def test_the_rule_is_not_asked_at_the_optimum():
    rls = of.CustomRLS(lambda flips, step: min(step.n - step.fitness, 1))
    assert theory.runtime(of.OneMax(100), rls).mean == pytest.approx(450.423034, abs=1e-6)


def test_a_rules_rates_have_quantiles():
    bands = theory.rate_quantiles(of.OneMax(50), of.CustomEA(cooling), [1e-6, 1 - 1e-6])
    assert bands[:, 45] == pytest.approx([1 / 50, 4 / 50])


def hiding(rate, step):
    try:
        return rate / (1 + step.stalled)
    except BaseException:
        return rate


@pytest.mark.parametrize(
    "rule, why",
    [
        (lambda rate, step: step.uniform, "step.uniform"),
        (
            lambda rate, step: 1 / step.evaluations if step.fitness == 7 else rate,
            "step.evaluations",
        ),
        (hiding, "step.stalled"),
        (lambda rate, step: random.choice([0.1, 0.2]), "randomness"),
        (
            lambda rate, step: 2 * rate if step.better else rate,
            "better offspring at 0.8 it returns 1.6",
        ),
        (lambda rate, step: 0.1 / abs(step.fitness - 7), "ZeroDivisionError"),
        (lambda rate, step: rate * 0.9, "too long for floating point"),
        (lambda rate, step: 0.05 + rate * 1e5 * math.pi % 0.4, "does not settle|rounded"),
    ],
)
def test_a_rule_that_cannot_be_solved_is_refused_with_the_reason(rule, why):
    with pytest.raises(ValueError, match=why):
        theory.runtime(of.OneMax(10), of.CustomEA(rule))
