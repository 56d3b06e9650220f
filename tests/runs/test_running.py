import math
import pickle

import numpy as np
import pytest
from scipy import stats

import onefifth as of

PROBLEM = of.LeadingOnes(30)
ALGORITHMS = [
    of.SelfAdjustingEA(),
    of.SelfAdjustingEA(resample=True, max_rate=1),
    of.StaticEA(),
    of.OptimalEA(resample=True),
    of.RLS(),
    of.OptimalRLS(),
]


@pytest.mark.parametrize("seed", [0, 2**64 - 1, np.uint64(2**63), np.int8(3)])
def test_a_seed_repeats_its_run(seed):
    assert of.run(PROBLEM, seed=seed) == of.run(PROBLEM, seed=int(seed))
    assert of.run(PROBLEM, seed=seed).seed == seed


@pytest.mark.parametrize("make", [lambda: None, np.random.default_rng, np.random.SeedSequence])
def test_the_seed_really_used_is_in_the_result(make):
    first, second = (of.batch(PROBLEM, runs=3, seed=make()) for _ in range(2))
    assert first.seed != second.seed
    assert of.batch(PROBLEM, runs=3, seed=first.seed) == first


@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=repr)
def test_threads_and_tracing_change_nothing(algorithm):
    one = of.batch(PROBLEM, algorithm, runs=100, seed=1, threads=1)
    assert of.batch(PROBLEM, algorithm, runs=100, seed=1, threads=7) == one
    traced = of.batch(PROBLEM, algorithm, runs=100, seed=1, trace=True)
    assert np.array_equal(traced.evaluations, one.evaluations)


def test_each_run_of_a_batch_can_be_replayed():
    runs = of.batch(PROBLEM, runs=20, seed=1, budget=500, trace=True)
    replayed = [of.run(PROBLEM, seed=seed, budget=500, trace=True) for seed in runs.seeds]
    assert [result.trace for result in replayed] == runs.traces
    assert runs.best == max(replayed, key=lambda result: (result.fitness, -result.evaluations))
    assert of.batch(PROBLEM, runs=5, seed=1, budget=500, trace=True).traces == runs.traces[:5]


def test_neighbouring_seeds_share_no_runs():
    seeds = [of.batch(of.OneMax(1), runs=10_000, seed=seed).seeds for seed in range(4)]
    assert len(np.unique(seeds)) == 40_000


@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=repr)
@pytest.mark.parametrize("kind", [of.LeadingOnes, of.OneMax])
@pytest.mark.parametrize("n", [1, 2, 63, 64, 65])
def test_sizes_around_a_word(n, kind, algorithm):
    problem = kind(n)
    assert of.run(problem, algorithm, seed=1, budget=1e6).x.tolist() == [1] * n
    for seed in range(5):
        early = of.run(problem, algorithm, seed=seed, budget=40)
        assert early.fitness == problem(early.x)
    past = of.run(problem, algorithm, start=[1] * n, target=math.inf, budget=50, seed=1)
    assert (past.fitness, past.evaluations, past.solved) == (n, 50, False)


@pytest.mark.parametrize("budget", [1, 2, 1e6, np.int32(1000)])
def test_a_budget_is_spent_exactly(budget):
    result = of.run(of.LeadingOnes(5000), budget=budget, seed=1)
    assert (result.evaluations, result.solved) == (budget, False)


def test_a_budget_past_32_bits_is_not_wrapped():
    assert of.run(PROBLEM, budget=2**32 + 5, seed=1) == of.run(PROBLEM, seed=1)


def test_an_optimal_start_costs_one_evaluation():
    result = of.run(PROBLEM, start=[True] * 30, trace=True)
    assert (result.evaluations, result.solved, len(result.trace)) == (1, True, 1)


def test_a_run_ends_at_the_first_string_on_target():
    whole = of.run(PROBLEM, seed=1, trace=True).trace
    assert whole.evaluations[0] == 1
    assert (np.diff(whole.fitness) > 0).all()
    assert (
        of.run(PROBLEM, seed=1, target=14.5).evaluations
        == whole.evaluations[whole.fitness >= 15][0]
    )


def test_a_trace_holds_the_rate_that_produced_each_row():
    trace = of.run(PROBLEM, of.OptimalEA(), seed=1, trace=True).trace
    assert np.array_equal(trace.rate[1:], 1 / (trace.fitness[:-1] + 1))


def test_ten_million_bits():
    problem = of.OneMax(10**7)
    result = of.run(problem, budget=10_000, seed=1)
    assert result.fitness == problem(result.x) == result.x.sum()


@pytest.mark.parametrize(
    "name, values",
    {
        "budget": [0, -1, 1.5, True, "n/99", math.inf, math.nan, 2**63],
        "runs": [0, -1, 1.5, None, 10**12],
        "threads": [0, 10**6],
        "seed": [-1, 2**64, 1.5, "1"],
        "start": [[1] * 29, [2] * 30, [0.5] * 30, [[1] * 30]],
        "target": [math.nan, "3", 31],
        "engine": ["fast"],
        "trace": ["yes"],
        "progress": ["yes"],
    }.items(),
)
def test_bad_arguments_are_named(name, values):
    for value in values:
        with pytest.raises((ValueError, TypeError), match=name):
            of.batch(PROBLEM, **{"runs": 2, name: value})


def test_a_run_without_an_end_is_refused():
    with pytest.raises(ValueError, match="budget or a target"):
        of.run(of.Function(sum, 3))


def test_statistics_of_a_batch():
    runs = of.batch(PROBLEM, runs=12, seed=1)
    times = runs.evaluations
    assert (len(runs), runs.mean, runs.ert) == (12, times.mean(), times.mean())
    assert runs.std == times.std(ddof=1)
    assert runs.ci(0.9) == pytest.approx(stats.t.interval(0.9, 11, times.mean(), stats.sem(times)))
    assert math.isnan(of.batch(PROBLEM, runs=1).std)


def test_unfinished_runs_do_not_enter_a_mean_silently():
    runs = of.batch(PROBLEM, runs=40, seed=1, budget=600)
    assert runs.ert == runs.evaluations.sum() / runs.solved.sum()
    with pytest.warns(UserWarning, match="ended at the budget"):
        assert runs.mean < runs.ert
    assert of.batch(of.LeadingOnes(500), runs=2, budget=5).ert == math.inf


def test_everything_survives_pickle_and_has_a_short_repr():
    hidden = of.LeadingOnes(30, solution=[0, 1] * 15, order=range(29, -1, -1))
    runs = of.batch(hidden, runs=3, seed=1, trace=True)
    of_a_lambda = of.batch(of.Function(lambda x: x[0], 3), runs=2, budget=5)
    things = [hidden, of.Function(sum, 3), of.ScheduledEA([0.5] * 500), *ALGORITHMS]
    for thing in [*things, runs, runs.best, runs.traces[0], of_a_lambda]:
        copy = pickle.loads(pickle.dumps(thing))
        assert copy == thing
        assert repr(copy) == repr(thing)
        assert repr(thing).startswith(type(thing).__name__)
        assert len(repr(thing)) < 250


def test_the_bar_shows_only_when_wanted(capsys):
    of.batch(PROBLEM, runs=5)
    assert capsys.readouterr() == ("", "")
    of.batch(PROBLEM, runs=5, progress=True)
    assert "/5" in capsys.readouterr().err


def test_a_labelled_start_is_matched_by_label():
    drinks = of.QUBO({("tea", "tea"): -2, ("milk", "milk"): 5, ("salt", "salt"): 9})
    first = of.run(drinks, start={"tea": 1, "milk": 0, "salt": 0}, budget=1)
    assert (first.fitness, first.x.tolist()) == (-2, [0, 0, 1])
