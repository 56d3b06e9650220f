import math
from fractions import Fraction

import numpy as np
import pytest

from onefifth import theory

# s, level, target rate, 1 / improvement probability, for the EA>0 at n = 10,000. From the tables
# of Doerr, Doerr and Lengler: github.com/CarolaDoerr/2019-LO-SelfAdjusting.
AUTHORS = [
    (1.285, 1, 0.562363238512, 4.063210116732),
    (1.285, 4, 0.1866481685915, 12.24228460019),
    (1.285, 1000, 0.0008256927430916, 2765.738717392),
    (1.285, 5000, 5.015048609176e-05, 10105.38327268),
    (1.285, 5623, 5.138917364695e-08, 10000.32052668),
    (4, 2, 0.5527864045, 9.045084971875),
    (4, 1000, 0.001608143052833, 3109.174542141),
    (4, 5000, 0.0002772204395349, 13527.14109498),
    (4, 7999, 1.249687571586e-07, 10003.74979169),
]


@pytest.mark.parametrize("ratio, level, rate, time", AUTHORS)
def test_resampling_target_rates_match_the_authors(ratio, level, rate, time):
    ours = theory.target_rate(level, 10_000, ratio, resample=True)
    assert ours == pytest.approx(rate, rel=1e-9, abs=0)
    assert 1 / theory.improvement_probability(ours, level, 10_000, resample=True) == pytest.approx(
        time, rel=1e-9
    )


@pytest.mark.parametrize("resample", [False, True])
@pytest.mark.parametrize("rate", [1e-12, 0.3, 1])
@pytest.mark.parametrize("level", [0, 7, 19])
def test_probabilities_equal_exact_fractions(rate, level, resample):
    keep = 1 - Fraction(rate)
    copy = keep**20 if resample else 0
    found = [
        f(rate, level, 20, resample=resample)
        for f in (theory.success_probability, theory.improvement_probability)
    ]
    exact = [(keep**level - copy) / (1 - copy), keep**level * (1 - keep) / (1 - copy)]
    assert found == pytest.approx([float(value) for value in exact], rel=1e-13, abs=0)


def test_digits_survive_tiny_rates_on_long_strings():
    # To first order in n * rate = 1e-6, the last level is left with probability (1 - 5e-7) / n.
    found = theory.improvement_probability(1e-12, 10**6 - 1, 10**6, resample=True)
    assert found * 10**6 == pytest.approx(1 - 0.999999 * 5e-7, rel=1e-12)


def test_rate_zero_with_resampling_is_one_flip():
    assert theory.success_probability(0, 3, 10, resample=True) == 0.7
    assert theory.improvement_probability(0, 3, 10, resample=True) == 0.1


@pytest.mark.parametrize("resample", [False, True])
@pytest.mark.parametrize("ratio", [0.2, 1, 1.285, 4, 30])
@pytest.mark.parametrize("n", [1000, 10**6])
def test_target_rates_hit_their_probability_inside_the_proven_bounds(n, ratio, resample):
    end = math.ceil(ratio * n / (ratio + 1) - 1e-9) if resample else n
    levels = np.unique(np.r_[np.geomspace(1, end - 1, 200).astype(int), end - 50 : end])
    rates = theory.target_rate(levels, n, ratio, resample=resample)
    assert theory.success_probability(rates, levels, n, resample=resample) == pytest.approx(
        1 / (ratio + 1), rel=1e-12
    )
    lower, upper = theory.target_rate_bounds(levels, n, ratio, resample=resample)
    assert ((lower <= rates) & (rates <= upper)).all()


def test_target_rates_at_the_ends():
    assert theory.target_rate([0, 80, 99], 100, 4, resample=True).tolist() == [1, 0, 0]


@pytest.mark.parametrize("resample", [False, True])
@pytest.mark.parametrize("n", [1, 2, 3, 50, 51])
def test_no_rate_beats_the_optimal_one(n, resample):
    levels = np.arange(n)
    best = theory.improvement_probability(
        theory.optimal_rate(levels, n, resample=resample), levels, n, resample=resample
    )
    others = theory.improvement_probability(
        np.linspace(0, 1, 5001)[:, None], levels, n, resample=resample
    )
    assert (others <= best * (1 + 1e-12)).all()


def test_no_flip_count_beats_the_optimal_one():
    for level in range(30):
        chances = [Fraction(math.comb(29 - level, k - 1), math.comb(30, k)) for k in range(1, 31)]
        assert chances[theory.optimal_flips(level, 30) - 1] == max(chances)


@pytest.mark.parametrize("resample", [False, True])
def test_the_constant_is_the_limit_of_the_bound(resample):
    from onefifth import SelfAdjustingEA

    ratios = [0.3, 1.285, 4]
    eas = [SelfAdjustingEA(success_ratio=ratio, resample=resample) for ratio in ratios]
    small, large = (
        np.array([theory.bound(n, ea).mean / n**2 for ea in eas]) for n in (20_000, 40_000)
    )
    limit = 2 * large - small  # the term in 1/n cancels
    assert theory.runtime_constant(ratios, resample=resample) == pytest.approx(limit, rel=1e-7)
    best = theory.best_success_ratio(resample=resample)
    assert (
        np.argmin(theory.runtime_constant(best + np.array([-1e-3, 0, 1e-3]), resample=resample))
        == 1
    )


def test_the_cutoff_level_follows_the_theorem():
    assert theory.cutoff_level(1_000_001, 4, 1 + 2**-6) == 400_000  # eta = 1/2


@pytest.mark.parametrize(
    "call, named",
    [
        (lambda: theory.success_probability(1.5, 1, 10), "rate"),
        (lambda: theory.target_rate([1, 10], 10, 4), r"level\[1\]"),
        (lambda: theory.optimal_rate(0.5, 10), "level"),
        (lambda: theory.runtime_constant(0), "success_ratio"),
        (lambda: theory.target_rate_bounds(0, 10, 4), "at least 1"),
        (lambda: theory.target_rate_bounds(9, 10, 4, resample=True), "target rate exists"),
        (lambda: theory.cutoff_level(100, 4, 1.01), "update_strength"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises(ValueError, match=named):
        call()
