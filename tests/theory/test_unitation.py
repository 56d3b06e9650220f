"""The theory of functions of the number of ones."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import onefifth as of
from all_strings import Chain, distinct_flips, standard_bit
from onefifth import SelfAdjustingEA as EA
from onefifth import theory
from statistical import SIGMAS, assert_follows

SHAPES = {
    "one max": of.OneMax(5),
    "jump": of.Jump(5, 3),
    "trap": of.Unitation([9, 1, 2, 3, 4, 5]),
    "two max": of.Unitation([5, 4, 3, 3, 4, 5]),
    "cliff": of.Unitation([0, 1, 2, 3, 2, 3.5]),
    "plateau": of.Unitation([0, 1, 2, 2, 2, 5]),
    "needle": of.Unitation([0, 0, 0, 0, 0, 1]),
}
shapes = pytest.mark.parametrize("problem", SHAPES.values(), ids=SHAPES)


def assert_matches(found, chain, error):
    assert (found.mean, found.std) == pytest.approx(chain.moments(), rel=error)
    assert found.cdf(np.arange(1, 101)) == pytest.approx(chain.cdf(100), abs=max(10 * error, 2e-6))


@pytest.mark.slow
@pytest.mark.parametrize(
    "make, small, large",
    [
        (lambda n: of.RLS(), 450.423034, 6793.323680),
        (lambda n: of.StaticEA(), 1070.538497, 16_895.689296),
        (lambda n: of.StaticEA(resample=True), 679.052817, 10_683.589339),
        (
            lambda n: theory.best_schedule(of.OneMax(n), flips=range(1, n + 1)),
            433.357151,
            6644.960055,
        ),
        (lambda n: theory.best_schedule(of.OneMax(n)), 1005.721727, 16_254.231497),
    ],
)
def test_one_max_matches_buskulic_and_doerrs_tables(make, small, large):
    means = [theory.runtime(of.OneMax(n), make(n)).mean for n in (100, 1000)]
    assert means == pytest.approx([small, large], abs=5e-7, rel=0)


@pytest.mark.parametrize(
    "problem, mean, std",
    [(of.OneMax(40), 364.32330, 151.33287), (of.Jump(14, 2), 460.00546, 433.62388)],
)
def test_the_rule_matches_the_reference(problem, mean, std):
    found = theory.runtime(problem, EA(update_strength=1.3, success_ratio=2))
    assert (found.mean, found.std) == pytest.approx((mean, std), abs=1e-5)


@shapes
@pytest.mark.parametrize("rate, resample", [(0.2, False), (0.9, False), (0.3, True)])
def test_a_static_rate_matches_brute_force(problem, rate, resample):
    chain = Chain(problem, lambda rate, step: rate, rate, standard_bit(resample))
    assert_matches(theory.runtime(problem, of.StaticEA(rate, resample=resample)), chain, 1e-9)


@shapes
def test_the_fast_ea_matches_brute_force(problem):
    def chance(_, flips, n):
        return sum(a**-2 * standard_bit(True)(a / n, flips, n) for a in (1, 2)) / 1.25

    chain = Chain(problem, lambda rate, step: rate, 1, chance)
    assert_matches(theory.runtime(problem, of.FastEA(2, resample=True)), chain, 1e-9)


@shapes
@pytest.mark.parametrize("resample, strict, ratio", [(False, False, 1.7), (True, True, 3)])
def test_the_rule_matches_brute_force(problem, resample, strict, ratio):
    def rule(rate, step):
        succeeds = step.better or (step.equal and not strict)
        return min(rate * 1.6**ratio, 0.5) if succeeds else max(rate / 1.6, 0.04)

    found = theory.runtime(
        problem, EA(update_strength=1.6, success_ratio=ratio, resample=resample, strict=strict)
    )
    assert_matches(found, Chain(problem, rule, 0.2, standard_bit(resample)), 1e-4)


@shapes
@pytest.mark.parametrize("flips", [1, 2])
def test_local_search_finishes_as_often_as_by_brute_force(problem, flips):
    found = theory.runtime(problem, of.RLS(flips))
    expected = Chain(problem, lambda flips, step: flips, flips, distinct_flips).cdf(2000)
    assert found.cdf([*range(1, 2000), math.inf]) == pytest.approx(expected, abs=2e-6)
    assert math.isinf(found.mean) == (expected[-1] < 0.999)


def test_each_target_is_a_fitness():
    cliff, ea = SHAPES["cliff"], of.StaticEA()
    found = theory.runtime(cliff, ea)
    assert found.targets.tolist() == [0, 1, 2, 3, 3.5]
    chains = (Chain(cliff, lambda rate, step: rate, 0.2, standard_bit(), t) for t in (1, 2, 3, 3.5))
    assert found.by_target == pytest.approx([1, *(chain.moments()[0] for chain in chains)])
    assert theory.runtime(cliff, ea, target=2.5).mean == found.by_target[3]
    assert theory.runtime(cliff, EA(), target=-math.inf).mean == 1
    assert pickle.loads(pickle.dumps(found)).mean == found.mean


@pytest.mark.parametrize("n, rate", [(60, 0.5), (300, 0.3), (300, 0.97), (2000, 1e-3), (40, 1e-12)])
def test_rare_jumps_keep_their_digits(n, rate):
    left = np.zeros(n + 1)
    for ones in range(n // 2, n, n // 10):
        gains = stats.binom.pmf(np.arange(n - ones + 1), n - ones, rate)
        better = gains @ stats.binom.cdf(np.arange(n - ones + 1) - 1, ones, rate)
        (time,) = of._core.one_max_times(ones, np.array([rate]), False, False, left)
        assert 1 / time == pytest.approx(better, rel=1e-9, abs=1e-300)


@pytest.mark.parametrize(
    "problem, mean",
    [
        (of.Jump(20, 3), 19_173.99197),
        (of.Jump(100, 10), 100.0**10 / 0.99**90),
        (of.Unitation([101, *range(1, 101)]), 1e200),
    ],
)
def test_a_huge_mean_keeps_its_digits(problem, mean):
    found = theory.runtime(problem, of.StaticEA())
    assert found.mean == pytest.approx(mean, rel=1e-9)
    assert (found.std, found.quantile(0.5)) == pytest.approx((mean, mean * math.log(2)), rel=3e-3)


@pytest.mark.parametrize(
    "problem, algorithm",
    [
        (of.Unitation([1.5, *range(1, 3001)]), of.RLS()),  # stuck with a chance of 2^-3000
        (of.OneMax(20), EA(max_rate=1)),
        (of.Jump(20, 3), of.RLS()),
    ],
)
def test_a_run_that_may_never_finish_has_an_infinite_mean(problem, algorithm):
    found = theory.runtime(problem, algorithm)
    assert (found.mean, found.std, found.by_target[-1]) == (math.inf,) * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem, algorithm",
    [
        (of.OneMax(150), EA()),
        (of.OneMax(150), EA(resample=True)),
        (of.OneMax(60), of.FastEA()),
        (of.OneMax(60), of.OptimalRLS()),
        (of.Jump(16, 2), EA(success_ratio=4)),
        (of.Unitation([min(abs(i - 14), 13) + (i == 0) for i in range(20)]), EA(min_rate="1/n")),
    ],
    ids=repr,
)
def test_real_runs_follow_the_whole_distribution(problem, algorithm):
    target = problem.optimum - isinstance(problem, of.Unitation) * 9
    runs = of.batch(problem, algorithm, runs=30_000, seed=1, target=target)
    assert_follows(runs.evaluations, theory.runtime(problem, algorithm, target=target))
    assert of.analysis.goodness_of_fit(runs).p_value > 1e-6


def test_a_stored_unitation_is_still_known_to_the_theory(tmp_path):
    of.sweep(SHAPES["cliff"], EA(), runs=2000, seed=1, store=tmp_path / "s")
    (runs,) = of.load(tmp_path / "s").values()
    assert of.analysis.goodness_of_fit(runs).p_value > 1e-6


def test_the_rate_band_holds_its_share_of_real_improvements():
    traces = of.batch(of.OneMax(100), runs=4000, seed=1, trace=True).traces
    rates = np.concatenate([trace.rate[1:][trace.fitness[:-1] == 80] for trace in traces])
    low, high = theory.rate_quantiles(of.OneMax(100), EA(), [0.1, 0.9], improving=True)[:, 80]
    error = SIGMAS * math.sqrt(0.09 / len(rates)) + 0.01  # the quantiles are grid points
    assert [(rates < low).mean(), (rates > high).mean()] == pytest.approx([0.1, 0.1], abs=error)


@pytest.mark.parametrize("problem", [of.OneMax(30), of.Jump(12, 3)], ids=repr)
def test_tuning_beats_a_grid(problem):
    grid = [EA(success_ratio=s, update_strength=f) for s in (1, 3, 20) for f in (1.01, 1.1, 2)]
    best = theory.runtime(problem, theory.tune(problem)).mean
    assert best < min(theory.runtime(problem, ea).mean for ea in grid)


def test_the_best_portfolio_on_leading_ones_matches_the_reference():
    best = theory.best_schedule(of.LeadingOnes(50), flips=[3, 1, 2])
    assert theory.runtime(50, best).mean == pytest.approx(1011.554, abs=5e-4)
    assert (
        theory.runtime(50, theory.best_schedule(50)).mean == theory.runtime(50, of.OptimalEA()).mean
    )


@pytest.mark.parametrize("problem", [of.OneMax(21), of.LeadingOnes(21)], ids=repr)
def test_no_change_on_one_level_beats_the_best_schedule(problem):
    rates = theory.best_schedule(problem, resample=True).rates
    flips = theory.best_schedule(problem, flips=[1, 4, 9]).flips
    for schedule, others, make in [
        (rates, np.linspace(0, 1, 9), lambda rates: of.ScheduledEA(rates, resample=True)),
        (flips, [1, 4, 9], of.ScheduledRLS),
    ]:
        changed = (
            [*schedule[:i], other, *schedule[i + 1 :]] for i in range(21) for other in others
        )
        least = min(theory.runtime(problem, make(each)).mean for each in changed)
        assert theory.runtime(problem, make(schedule)).mean <= least * (1 + 1e-12)


@pytest.mark.parametrize(
    "call, why",
    [
        (lambda: theory.runtime(of.Linear([1, 2]), EA()), "Unitation"),
        (lambda: theory.runtime(of.OneMax(9), EA(), target=10), "optimum"),
        (lambda: theory.runtime(of.Jump(9, 2), of.OptimalRLS()), "LeadingOnes or OneMax"),
        (lambda: theory.runtime(of.OneMax(9), of.StagnationDetectionEA()), "no state"),
        (lambda: theory.runtime(of.OneMax(10**8), of.RLS()), "at most 1,000,000"),
        (lambda: theory.runtime(of.Unitation([0] * 50_000 + [1]), of.RLS()), "memory"),
        (lambda: theory.runtime(of.Jump(400, 200), of.StaticEA()), "floating point"),
        (lambda: theory.best_schedule(of.Jump(9, 2)), "OneMax"),
        (lambda: theory.best_schedule(of.OneMax(9), flips=[2, 3]), "last wrong bit"),
        (lambda: theory.best_schedule(of.OneMax(10**7)), "too long"),
        (lambda: of.Unitation([1]), "values"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(call, why):
    with pytest.raises((TypeError, ValueError), match=why):
        call()
