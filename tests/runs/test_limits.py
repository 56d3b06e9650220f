"""Patience, restarts, time limits and callbacks."""

import copy
import itertools
import threading
import time

import numpy as np
import pytest
from scipy import stats

import onefifth as of
from every_algorithm import each_algorithm, rugged
from statistical import ALPHA, assert_same_distribution

CHAINS = [of.SelfAdjustingEA(), of.SelfAdjustingEA(resample=True), of.FastEA(), of.OptimalRLS()]


def watched(algorithm, f=rugged, n=16, **arguments):
    """The result, and every string and value that the function saw."""
    seen = []

    def watching(x):
        seen.append(x.copy())
        return f(x)

    result = of.run(of.Function(watching, n), algorithm, seed=3, trace=True, **arguments)
    return result, seen, list(map(f, seen))


def records(values):
    best = list(itertools.accumulate(values, max))
    return [t + 1 for t, value in enumerate(values) if t == 0 or value > best[t - 1]]


def starts(values, restart_after):
    found, best, since = [], None, restart_after
    for t, value in enumerate(values):
        if since == restart_after:
            found.append(t)
            best, since = value, 0
        else:
            best, since = max(best, value), 0 if value > best else since + 1
    return found


@each_algorithm
@pytest.mark.parametrize("restart_after", [None, 1, 7])
def test_the_result_is_the_best_of_all_and_patience_counts_from_it(algorithm, restart_after):
    result, seen, values = watched(algorithm, patience=60, restart_after=restart_after)
    assert result.trace.evaluations.tolist() == records(values)
    assert np.diff(records(values)).max(initial=0) <= 60
    assert len(seen) == result.evaluations == records(values)[-1] + 60
    assert result.fitness == max(values) == rugged(result.x)


@pytest.mark.slow
@each_algorithm
def test_a_restart_is_a_new_run(algorithm):
    result, seen, values = watched(algorithm, n=400, budget=3000, restart_after=6)
    begun = starts(values, 6)
    assert len(begun) > 100
    for t in begun[1:]:
        assert 140 < np.sum(seen[t] != seen[t - 1]) < 260
    # Stopped on any first string, the rate is the initial one.
    first = watched(algorithm, n=400, budget=1)[0]
    assert watched(algorithm, n=400, budget=begun[50] + 1, restart_after=6)[0].rate == first.rate
    assert result.evaluations == 3000


def test_a_rule_forgets_all_at_a_restart():
    steps = []

    def rule(rate, step):
        step.memory[0] += 1
        steps.append((rate, step.evaluations, step.stalled, step.memory[0]))
        return rate / 2

    ea = of.CustomEA(rule, initial_rate=0.5, memory=1, jit=False)
    of.run(of.Function(len, 9), ea, budget=9, restart_after=2)
    assert steps == [(0.5, 2, 1, 1), (0.25, 3, 2, 2)] * 3


@pytest.mark.slow
@each_algorithm
def test_compiled_problems_and_an_optimizer_restart_as_a_function_does(algorithm):
    problem = of.MaxCut(np.random.default_rng(1).integers(0, 16, (40, 2)), n=16)
    arguments = {"seed": 2, "restart_after": "n/2"}
    expected = of.run(of.Function(problem, 16), algorithm, budget=300, **arguments)
    assert of.run(problem, algorithm, budget=300, **arguments) == expected
    optimizer = of.Optimizer(16, algorithm, **arguments)
    for _ in range(300):
        before, x = optimizer.result, optimizer.ask()
        optimizer = copy.deepcopy(optimizer)
        assert before is None or problem(optimizer.result.x) == before.fitness
        optimizer.tell(problem(x))
        optimizer = copy.deepcopy(optimizer)
    assert optimizer.result == expected


def test_an_error_on_a_new_start_keeps_the_best():
    values = iter([5, 1, 1])
    with pytest.raises(StopIteration) as caught:
        of.run(of.Function(lambda x: next(values), 30), budget=9, restart_after=2, start=[1] * 30)
    best = caught.value.partial_result
    assert (best.fitness, best.evaluations, best.x.sum()) == (5, 3, 30)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", CHAINS, ids=repr)
@pytest.mark.parametrize(
    "limits",
    [{"patience": 9}, {"restart_after": 3, "budget": 40}, {"restart_after": 1, "patience": 5}],
    ids=str,
)
def test_the_chain_keeps_the_limits_as_strings_do(algorithm, limits):
    problem, arguments = of.LeadingOnes(9), {"runs": 20_000, "trace": True, **limits}
    bits = of.batch(problem, algorithm, seed=1, **arguments)
    chain = of.batch(problem, algorithm, seed=2, engine="chain", **arguments)
    assert_same_distribution(bits.evaluations, chain.evaluations)
    assert_same_distribution(bits.fitness, chain.fitness)
    assert_same_distribution(*([t.rate[-1] for t in runs.traces] for runs in (bits, chain)))
    alone = of.run(problem, algorithm, seed=chain.best.seed, engine="chain", trace=True, **limits)
    assert alone == chain.best
    assert problem(alone.x) == alone.fitness


def test_restarting_at_once_makes_every_second_string_new():
    needle = of.Unitation([0] * 6 + [1])
    runs = of.batch(needle, of.RLS(), runs=20_000, seed=1, restart_after=1)
    # A pair of a uniform string and a neighbour holds the needle with chance 2/64.
    pairs = (runs.evaluations + 1) // 2
    assert stats.ttest_1samp(pairs, 32).pvalue > ALPHA


def sleepy(x):
    time.sleep(0.002)
    return int(x.sum())


@pytest.mark.parametrize(
    "problem, algorithm, engine",
    [
        (of.LeadingOnes(10**5), of.SelfAdjustingEA(), "bits"),
        (of.LeadingOnes(10**5), of.SelfAdjustingEA(), "chain"),
        (of.LeadingOnes(10**5), of.FastEA(), "chain"),
        (of.Jump(200, 90), of.OneCommaLambdaEA(), "bits"),
        (of.Jump(200, 90), of.CustomEA(lambda rate, step: rate, jit=False), "bits"),
        (of.Function(sleepy, 50), of.FastEA(), "bits"),
        (of.Function(sleepy, 2, cache=True), of.RLS(), "bits"),
    ],
    ids=repr,
)
def test_each_run_gets_the_time_limit_and_a_budget_repeats_it(problem, algorithm, engine):
    arguments = {"engine": engine, "restart_after": 1000}
    began = time.monotonic()
    runs = of.batch(problem, algorithm, runs=3, threads=1, time_limit=0.05, **arguments)
    assert time.monotonic() - began >= 0.15
    best = runs.best
    assert of.run(problem, algorithm, seed=best.seed, budget=best.evaluations, **arguments) == best


def test_a_time_limit_is_looked_at_after_every_slow_call():
    slow = of.Function(lambda x: time.sleep(0.03) or 0, 5)
    assert of.run(slow, time_limit=1e-9).evaluations == 1
    assert of.run(slow, time_limit=0.05, restart_after=1).evaluations <= 2


@pytest.mark.parametrize("name", ["time_limit", "patience", "restart_after"])
@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf"), True, "soon", [1]])
def test_a_bad_limit_is_refused_by_name(name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        of.run(of.OneMax(5), **{name: value})


def test_restarts_alone_end_no_run():
    with pytest.raises(ValueError, match="never end"):
        of.run(of.Function(len, 5), restart_after=3)


@each_algorithm
@pytest.mark.parametrize("compiled", [False, True])
def test_a_callback_gets_each_new_best_on_the_callers_thread(algorithm, compiled):
    cut = of.MaxCut(np.random.default_rng(1).integers(0, 40, (99, 2)), n=40)
    problem, seen = cut if compiled else of.Function(cut, 40), []
    arguments = {"seed": 1, "trace": True, "restart_after": 20}

    def callback(best):
        seen.append((best, threading.get_ident()))

    result = of.run(problem, algorithm, budget=400, callback=callback, **arguments)
    assert result == of.run(problem, algorithm, budget=400, **arguments)
    expected = [of.run(problem, algorithm, budget=t, **arguments) for t in result.trace.evaluations]
    assert seen == [(best, threading.get_ident()) for best in expected]


@pytest.mark.parametrize("problem", [of.OneMax(99), of.Function(np.sum, 99)], ids=repr)
def test_a_callback_can_end_the_run(problem):
    def raising(error):
        def callback(best):
            if best.fitness >= 70:
                raise error

        return callback

    arguments = {"seed": 1, "budget": 10**4}
    ended = of.run(problem, callback=lambda best: best.fitness >= 70, **arguments)
    assert ended.evaluations == of.run(problem, target=70, **arguments).evaluations
    assert of.run(problem, callback=raising(StopIteration), **arguments) == ended
    with pytest.raises(KeyError) as caught:
        of.run(problem, callback=raising(KeyError), **arguments)
    assert caught.value.partial_result == ended


def test_a_callback_is_refused_where_it_cannot_work():
    with pytest.raises(TypeError, match="callback"):
        of.run(of.OneMax(5), callback=3)
    with pytest.raises(ValueError, match="callback"):
        of.run(of.LeadingOnes(5), callback=print, engine="chain")


@pytest.mark.parametrize("name", ["time_limit", "patience", "restart_after"])
def test_the_theory_refuses_what_it_does_not_model(name):
    runs = of.batch(of.LeadingOnes(10), runs=5, trace=True, **{name: 1000})
    for use in of.analysis.goodness_of_fit, of.plot.rates:
        with pytest.raises(ValueError, match=name):
            use(runs)


def test_runs_that_lost_patience_are_ranked_by_fitness():
    a, b = (of.batch(of.OneMax(500), ea, runs=30, seed=1, patience=9) for ea in CHAINS[:2])
    wins = np.sign(a.fitness[:, None] - b.fitness).mean()
    assert of.analysis.compare(a, b).effect_size == pytest.approx((1 + wins) / 2)
    with pytest.raises(ValueError, match="patience"):
        of.analysis.goodness_of_fit(a, of.theory.runtime(5, of.RLS()))
    with pytest.warns(UserWarning, match="ended at the patience"):
        assert a.mean > 9


def test_curves_end_where_the_first_run_ran_out_of_time():
    runs = of.batch(of.LeadingOnes(10**5), runs=4, time_limit=0.002, trace=True)
    assert of.analysis.fixed_budget(runs).x[-1] == runs.evaluations.min()
