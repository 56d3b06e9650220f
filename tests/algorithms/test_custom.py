import math
import pickle
from functools import partial

import numpy as np
import pytest

import onefifth as of
from onefifth._algorithms import jit as compiler
from statistical import assert_counts, assert_follows


@pytest.fixture(params=[False, True], ids=["python", "compiled"])
def jit(request):
    if request.param:
        pytest.importorskip("numba")
    return request.param


def papers(rate, step, up, *, down=0.5):
    return max(rate * down, 1 / step.n**2) if step.worse else min(rate * up, 0.5)


@pytest.mark.parametrize("resample", [False, True])
def test_the_papers_rule_has_the_papers_runtime(jit, resample):
    ea = of.CustomEA(papers, parameters={"up": 4}, resample=resample, jit=jit)
    built_in = of.SelfAdjustingEA(update_strength=2, success_ratio=2, resample=resample)
    runs = of.batch(of.LeadingOnes(10), ea, runs=50_000 if jit else 3000, seed=1)
    assert_follows(runs.evaluations, of.theory.runtime(10, built_in))


def test_a_rule_for_flips_needs_no_answer_at_the_optimum(jit):
    rls = of.CustomRLS(lambda flips, step: step.n // (step.fitness + 1), jit=jit)
    result = of.run(of.LeadingOnes(30), rls, start=[0] * 30, seed=1, trace=True)
    assert (result.trace.rate[2:] * 30).round().tolist() == [
        30 // (f + 1) for f in result.trace.fitness[1:-1]
    ]


def recording(rate, step):
    step.memory[0] = step.better + 2 * step.equal + 4 * step.worse
    step.memory[1], step.memory[2], step.memory[3] = step.fitness, step.evaluations, step.stalled
    step.memory[4], step.memory[5] = step.n, step.uniform
    step.memory[6] += 1
    return rate


@pytest.mark.filterwarnings("ignore:the objective is noisy")
def test_the_step_says_what_happened(jit):
    optimizer, seen = (
        of.Optimizer(9, of.CustomEA(recording, memory=7, jit=jit), maximize=False, seed=1),
        [],
    )
    for value in [5, 7, 5, 2.5, 3, *[9] * 995]:
        optimizer.ask()
        optimizer.tell(value)
        seen.append(optimizer.__getstate__()["run"]["memory"])
    expected = [[0] * 5, [4, 5, 2, 1, 9], [2, 5, 3, 2, 9], [1, 2.5, 4, 0, 9], [4, 2.5, 5, 1, 9]]
    assert ([row[:5] for row in seen[:5]], seen[-1][6]) == (expected, 999)
    assert_counts(np.histogram([row[5] for row in seen[1:]], 5, (0, 1))[0], [0.2] * 5)
    assert pickle.loads(pickle.dumps(optimizer)).result == optimizer.result


@pytest.mark.parametrize(
    "problem",
    [
        of.QUBO([[0.1, 3], [0, -0.7]]),
        of.Linear([1e-300, 1e9]),
        of.MaxSAT([[1], [-1]], weights=[2**70, 3**50]),
        of.Function(sum, 2, maximize=False),
    ],
    ids=repr,
)
def test_the_fitness_is_the_users(problem):
    seen = []
    ea = of.CustomEA(lambda rate, step: seen.append(step.fitness) or rate, jit=False)
    assert (
        float(
            of.run(
                problem, ea, budget=30, seed=1, target=math.inf * (problem.maximize - 0.5)
            ).fitness
        )
        == seen[-1]
    )


def test_threads_change_nothing_and_each_run_has_its_own_memory(jit):
    def counting(rate, step):
        step.memory[0] += 1
        return 0.1 if step.memory[0] == step.evaluations - 1 else -1

    runs = partial(
        of.batch, of.OneMax(12), of.CustomEA(counting, memory="n", jit=jit), runs=20, seed=1
    )
    assert runs(threads=1) == runs(threads=4)


def late(value):
    return lambda rate, step: value if step.evaluations == 9 else rate


def past_its_memory(rate, step):
    return rate + step.memory[10**9 * (step.evaluations == 9)]


def through_a_helper(rate, step):
    return past_its_memory(rate, step)


@pytest.mark.parametrize("problem", [of.LeadingOnes(99), of.Function(sum, 99)], ids=repr)
@pytest.mark.parametrize(
    "kind, rule, error, message",
    [
        (of.CustomEA, late(0.0), ValueError, r"<lambda> must return a rate in \(0, 1\], got 0 "),
        (of.CustomEA, late(math.nan), ValueError, "got nan"),
        (of.CustomRLS, late(1.5), ValueError, "flips from 1 to 99, got 1.5"),
        (of.CustomRLS, late(100), ValueError, "got 100"),
        (of.CustomEA, lambda rate, step: 1 / abs(9 - step.evaluations), ZeroDivisionError, "zero"),
        (of.CustomEA, through_a_helper, IndexError, "out of bounds"),
    ],
)
def test_a_failing_rule_keeps_the_best_so_far(jit, problem, kind, rule, error, message):
    with pytest.raises(error, match=message) as caught:
        of.run(problem, kind(rule, memory=1, jit=jit), budget=99, seed=1)
    best = caught.value.partial_result
    assert (best.evaluations, best.fitness) == (9, problem(best.x))


def test_a_forgotten_memory_is_named(jit):
    with pytest.raises(IndexError) as caught:
        of.run(of.OneMax(99), of.CustomEA(lambda rate, step: step.memory[0], jit=jit), seed=1)
    (note,) = caught.value.__notes__
    assert "<lambda>, step.memory has length 0" in note


@pytest.mark.parametrize("value", [None, True, "0.1"])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(ValueError, match="<lambda> must return a number"):
        of.run(of.OneMax(99), of.CustomEA(lambda rate, step: value))


def test_memory_that_the_rule_keeps_outlives_the_run():
    kept = []
    ea = of.CustomEA(lambda rate, step: kept.append(step.memory) or rate, memory=10**6, jit=False)
    of.run(of.OneMax(99), ea, budget=2)
    assert kept[0].sum() == 0


LEVEL = 0.25


def test_a_changed_global_or_closure_is_seen(jit, monkeypatch):
    factors = np.ones(1)
    ea = of.CustomEA(lambda rate, step: LEVEL * factors[0], jit=jit)
    rates = [of.run(of.OneMax(99), ea, budget=2).rate]
    monkeypatch.setitem(globals(), "LEVEL", 0.5)
    rates.append(of.run(of.OneMax(99), ea, budget=2).rate)
    factors[0] = 2
    assert [*rates, of.run(of.OneMax(99), ea, budget=2).rate] == [0.25, 0.5, 1]


def test_a_sweep_over_parameters_compiles_once(monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr(compiler, "_compiled", {})
    eas = [of.CustomEA(papers, parameters={"up": up}, jit=True) for up in (2, 2.5, "n/3")]
    study = of.sweep([of.OneMax(9), of.OneMax(12)], eas, runs=9)
    assert (len(compiler._compiled), set(study.to_frame().up)) == (1, {2, 2.5, 3, 4})


def recursive(rate, step):
    return rate if step.better else recursive(rate, step)


@pytest.mark.parametrize(
    "rule, why",
    [
        (lambda rate, step: max(2**-step.stalled, 0.01), "where Python returns"),
        (lambda rate, step: float(repr(rate)), "cannot compile"),
        (recursive, "recursive"),
    ],
)
def test_what_numba_would_get_wrong_is_not_compiled(rule, why):
    pytest.importorskip("numba")
    with pytest.raises(ValueError, match=why):
        of.run(of.OneMax(9), of.CustomEA(rule, jit=True))


def test_without_numba_long_work_brings_one_warning(monkeypatch, recwarn):
    monkeypatch.setattr(compiler, "_numba", lambda: None)
    ea = of.CustomEA(lambda rate, step: rate, key="without numba")
    of.run(of.LeadingOnes(999), ea, budget=99)
    assert not recwarn
    of.batch(of.LeadingOnes(999), ea, runs=3, budget=80_000)
    assert ["Numba is not installed" in str(warning.message) for warning in recwarn] == [True]


@pytest.mark.parametrize(
    "settings, named",
    [
        ({}, "papers.*up"),
        ({"parameters": {"up": 2, "side": 1}}, "side"),
        ({"parameters": {"up": None}}, "up must"),
        ({"parameters": {"memory": 1}}, "each key"),
        ({"parameters": {"up": 2}, "memory": -1}, "memory"),
    ],
)
def test_bad_arguments_are_named(settings, named):
    with pytest.raises((TypeError, ValueError), match=named):
        of.CustomEA(papers, **settings)


def chance(step):
    return step.uniform


@pytest.mark.parametrize(
    "rule",
    [
        lambda rate, step: (1 + step.uniform) / 9,
        lambda rate, step: (1 + step[-1]) / 9,
        lambda rate, step: (1 + chance(step)) / 9,
        lambda rate, step: (1 + (lambda: step.uniform)()) / 9,
    ],
)
def test_the_uniform_number_is_drawn_however_it_is_read(jit, rule):
    trace = of.run(of.OneMax(99), of.CustomEA(rule, jit=jit), seed=1, budget=300, trace=True).trace
    assert len(set(trace.rate[2:])) == len(trace) - 2 > 3
