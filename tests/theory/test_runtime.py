import math
import pickle

import numpy as np
import pytest
from scipy import stats

import lattice
import onefifth as of
from onefifth import SelfAdjustingEA as EA
from onefifth import theory
from reference import LATTICE
from statistical import SIGMAS, assert_follows


@pytest.mark.parametrize(
    "find, algorithm, mean, std",
    [
        (theory.bound, EA(), 67_957_047.64, 1_359_115.92),
        (theory.bound, EA(success_ratio=4), 77_671_603.65, 1_553_383.34),
        (theory.bound, EA(resample=True), 40_374_219.80, 744_244.56),
        (theory.bound, EA(success_ratio=4, resample=True), 48_148_506.61, 897_173.92),
        (theory.runtime, of.StaticEA(), 85_912_296.66, 1_547_813.89),
        (theory.runtime, EA(update_strength=1), 85_912_296.66, 1_547_813.89),
        (theory.runtime, of.StaticEA(1.5936e-4), 77_206_933.65, 1_466_832.08),
        (theory.runtime, of.StaticEA(resample=True), 54_308_509.68, 978_423.24),
        (theory.runtime, of.RLS(), 50_000_001, 865_996.54),
        (theory.runtime, of.OptimalEA(), 67_957_046.01, 1_359_115.91),
        (theory.runtime, of.OptimalEA(resample=True), 40_258_780.34, 742_625.88),
        (theory.runtime, of.OptimalRLS(), 38_844_852.22, 721_160.38),
    ],
)
def test_level_sums_match_the_reference(find, algorithm, mean, std):
    found = find(10_000, algorithm)
    assert (found.mean, found.std) == pytest.approx((mean, std), abs=0.01)


@pytest.mark.parametrize("n, strength, ratio, resample, mean, std", LATTICE)
def test_the_solver_matches_the_reference(n, strength, ratio, resample, mean, std):
    found = theory.runtime(n, EA(update_strength=strength, success_ratio=ratio, resample=resample))
    assert found.mean == pytest.approx(mean, rel=1e-4)
    assert found.std == pytest.approx(std, rel=1e-3)


@pytest.mark.parametrize(
    "n, resample, mean",
    [(100, False, 6980.1), (100, True, 4106.8), (1000, False, 684_355), (1000, True, 404_449)],
)
def test_the_defaults_match_the_reference(n, resample, mean):
    assert theory.runtime(n, EA(resample=resample)).mean == pytest.approx(mean, rel=1e-4)


@pytest.mark.parametrize("n, target", [(1, 1), (2, 2), (5, 5), (9, 4)])
@pytest.mark.parametrize(
    "rule",
    [
        {"success_ratio": 2, "update_strength": 1.1},
        {"success_ratio": 1.72, "update_strength": 1.5, "resample": True},
        {"success_ratio": 4, "update_strength": 10, "max_rate": 1},
        {"success_ratio": 1.285, "update_strength": 2, "min_rate": 0.07, "initial_rate": 0.3},
        {"success_ratio": 0.3, "update_strength": 1.2, "strict": True, "max_rate": 0.2},
        {"success_ratio": 10, "update_strength": 1.3, "strict": True, "resample": True},
    ],
    ids=str,
)
def test_the_solver_matches_brute_force(rule, n, target):
    found = theory.runtime(n, EA(**rule), target=target)
    mean, std = lattice.moments(n, EA(**rule), target)
    assert found.mean == pytest.approx(mean, rel=1e-4)
    assert found.std == pytest.approx(std, rel=1e-3, abs=1e-9)
    assert found.cdf(np.arange(1, 251)) == pytest.approx(
        lattice.cdf(n, EA(**rule), target, 250), abs=1e-3
    )
    assert found.by_target[1] == pytest.approx(lattice.moments(n, EA(**rule), 1)[0], rel=1e-3)


@pytest.mark.parametrize("n", [1, 4, 30, 300])
def test_the_cdf_of_rls_is_a_mixture_of_negative_binomials(n):
    times, visited = np.arange(0, 2 * n * n + 40, max(n // 3, 1)), np.arange(1, n + 1)[:, None]
    passed = stats.binom.pmf(visited, n, 0.5) * stats.nbinom.cdf(
        times - 1 - visited, visited, 1 / n
    )
    exact = passed.sum(axis=0) + 0.5**n * (times >= 1)
    assert theory.runtime(n, of.RLS()).cdf(times) == pytest.approx(exact, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "algorithm",
    [
        EA(),
        EA(resample=True),
        EA(update_strength=1.0001),
        EA(strict=True, min_rate=0.02),
        of.OptimalRLS(),
    ],
    ids=repr,
)
def test_real_runs_follow_the_whole_distribution(algorithm):
    runs = of.batch(of.LeadingOnes(40), algorithm, runs=40_000, seed=1)
    assert_follows(runs.evaluations, theory.runtime(40, algorithm))


def test_the_rate_band_holds_its_share_of_real_improvements():
    traces = of.batch(of.LeadingOnes(100), runs=4000, seed=1, trace=True).traces
    rates = np.concatenate([trace.rate[1:][trace.fitness[:-1] == 60] for trace in traces])
    low, high = theory.rate_quantiles(100, EA(), [0.1, 0.9], improving=True)[:, 60]
    error = SIGMAS * math.sqrt(0.09 / len(rates)) + 0.01  # the quantiles are grid points
    assert [(rates < low).mean(), (rates > high).mean()] == pytest.approx([0.1, 0.1], abs=error)
    assert theory.rate_quantiles(100, EA(), 0.5)[60] == pytest.approx(
        theory.target_rate(60, 100, math.e - 1), rel=0.05
    )


def test_quantiles_invert_the_cdf():
    found, q = theory.runtime(50, EA()), np.array([0.001, 0.5, 0.999])
    times = found.quantile(q)
    assert ((found.cdf(times - 1) < q) & (q <= found.cdf(times))).all()
    assert found.quantile([0, 1]).tolist() == [1, math.inf]
    assert found.cdf([-math.inf, 0, math.inf]).tolist() == [0, 0, 1]


def test_an_algorithm_that_may_never_finish_has_an_infinite_mean():
    found = theory.runtime(10, of.RLS(2))
    assert (found.mean, found.std, found.quantile(0.6)) == (math.inf,) * 3
    assert found.cdf(1e9) == 0.5
    assert found.by_target[9] == theory.runtime(10, of.RLS(2), target=9).mean < math.inf
    assert theory.runtime(5, of.StaticEA(1)).mean == math.inf


@pytest.mark.parametrize("algorithm", [EA(), of.RLS()])
def test_target_zero_is_met_at_once(algorithm):
    found = theory.runtime(10, algorithm, target=0)
    assert (found.mean, found.std, found.cdf(1), found.quantile(0.5)) == (1, 0, 1, 1)


@pytest.mark.parametrize("strength", [1 + 1e-15, 1 + 1e-11])
def test_a_strength_just_above_one_acts_like_a_static_rate(strength):
    static = theory.runtime(200, of.StaticEA()).mean
    assert theory.runtime(200, EA(update_strength=strength)).mean == pytest.approx(static, rel=1e-6)


@pytest.mark.parametrize(
    "n, ea, why",
    [
        (10**8, EA(update_strength=1 + 1e-8), "too long|memory"),
        (2000, EA(min_rate=0.4), "floating point"),
        (10**7, EA(update_strength=3, success_ratio=1, min_rate=0.1), "floating point"),
    ],
)
def test_what_cannot_be_solved_is_refused(n, ea, why):
    with pytest.raises(ValueError, match=why):
        theory.runtime(n, ea)


@pytest.mark.slow
@pytest.mark.parametrize(
    "ea",
    [
        EA(),
        EA(resample=True),
        EA(success_ratio=4, update_strength=2),
        EA(min_rate="1/n", resample=True),
    ],
    ids=repr,
)
def test_leaving_levels_out_gives_the_full_solve(ea, monkeypatch):
    short = theory.runtime(2400, ea)
    times = short.quantile([0.01, 0.5, 0.99])
    assert short._distribution._pass.strides.skips
    monkeypatch.setattr(theory._strides, "_LEAST_LEVELS", math.inf)
    full = theory.runtime(2400, ea)
    assert (short.mean, short.std) == pytest.approx((full.mean, full.std), rel=3e-5)
    assert short.by_target == pytest.approx(full.by_target, rel=1e-4)
    assert full.cdf(times) == pytest.approx([0.01, 0.5, 0.99], abs=3e-4)


def test_the_bound_covers_only_the_theorems():
    for algorithm in (of.RLS(), EA(strict=True)):
        with pytest.raises((TypeError, ValueError), match=r"SelfAdjustingEA|strict"):
            theory.bound(10, algorithm)


def test_a_runtime_survives_pickle():
    found = theory.runtime(30, EA())
    assert pickle.loads(pickle.dumps(found)).cdf(600) == found.cdf(600)


def test_tuning_beats_the_best_strength_at_the_default_ratio():
    assert theory.runtime(100, theory.tune(100)).mean < 6925
    assert theory.tune(20, resample=True).resample


def test_a_studys_key_is_refused_as_a_description():
    ((problem, algorithm),) = of.sweep(of.OneMax(5), of.RLS(), runs=1)
    with pytest.raises(TypeError, match="only describes OneMax"):
        of.theory.runtime(problem, algorithm)
