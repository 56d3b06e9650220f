"""What the steps mean: against the theory, against `run`, and by hand."""

import ctypes
import signal
from fractions import Fraction

import numpy as np
import pytest
from gymnasium.error import ResetNeeded

import onefifth as of
from onefifth.control import Env, VectorEnv, schedule
from statistical import assert_follows, assert_moments, assert_same_distribution

RLS = [of.RLS(k) for k in (1, 2, 4)]
FIELDS = ("n", "fitness", "better", "equal", "worse", "stalled", "evaluations", "generations")
COMPILED = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_int64), ctypes.c_int64)


def returns(envs, policy, episodes=2):
    """Of the first episodes of each environment, so that short ones are not favoured."""
    observations, _ = envs.reset(seed=1)
    totals, done = np.zeros((envs.num_envs, episodes + 1)), np.zeros(envs.num_envs, int)
    while done.min() < episodes:
        observations, rewards, terminated, truncated, _ = envs.step(policy(observations[:, 0]))
        totals[np.arange(envs.num_envs), done] += rewards
        done = np.minimum(done + (terminated | truncated), episodes)
    return totals[:, :episodes].ravel()


@pytest.mark.parametrize(
    "problem, choices",
    [
        (of.LeadingOnes(12), RLS),
        (of.OneMax(12, solution=[0, 1] * 6), RLS),
        (of.LeadingOnes(12), [of.StaticEA(rate, resample=True) for rate in ("1/n", 0.2, 0.4)]),
        (of.OneMax(12), [of.LambdaEA(size, finish_generation=True) for size in (5, 2.5, 1)]),
        (of.OneMax(12), [of.LambdaGA(size) for size in (4, 2.5, 1)]),
        (
            of.OneMax(12),
            [of.LambdaGA(k, mutant_competes=True, free_copies=True) for k in (4, 3, 2)],
        ),
    ],
)
def test_the_returns_of_a_fixed_policy_follow_the_theory_of_its_schedule(problem, choices):
    actions = np.array([2] * 4 + [1] * 4 + [0] * 5)
    total = returns(VectorEnv(problem, choices, 4000), lambda levels: actions[levels.astype(int)])
    runtime = of.theory.runtime(problem, schedule(choices, actions[:12]))
    if isinstance(choices[0], of.LambdaGA):  # the theory has only its moments
        assert_moments(1 - total, runtime.mean, runtime.std)
    else:
        assert_follows(1 - total, runtime)


@pytest.mark.parametrize(
    "problem, algorithm",
    [
        (of.Jump(8, 2), of.StaticEA()),
        (of.LeadingOnes(8), of.LambdaEA(6, comma=True)),
        (of.Linear([1e-30, 3, -1e10, 2.5, 1, 1]), of.LambdaGA(2, prefer_new=True)),
    ],
)
def test_one_choice_is_that_algorithm(problem, algorithm):
    total = returns(VectorEnv(problem, [algorithm], 2000), np.zeros_like)
    assert_same_distribution(1 - total, of.batch(problem, algorithm, runs=4000, seed=1).evaluations)


def test_each_field_and_the_progress_on_a_minimised_function():
    values = iter([10, 10, 12, 7.5, 9, 1])
    problem = of.Function(lambda x: next(values), 6, maximize=False)
    env = Env(problem, RLS, observe=FIELDS, reward="progress", target=1)
    assert env.reset()[0].tolist() == [6, 10, 0, 0, 0, 0, 1, 0]
    assert [(seen.tolist(), *rest) for seen, *rest in map(env.step, [0] * 5)] == [
        ([6, 10, 0, 1, 0, 1, 2, 1], -1, False, False, {"evaluations": 2}),
        ([6, 10, 0, 0, 1, 2, 3, 2], -1, False, False, {"evaluations": 3}),
        ([6, 7.5, 1, 0, 0, 0, 4, 3], 1.5, False, False, {"evaluations": 4}),
        ([6, 7.5, 0, 0, 1, 1, 5, 4], -1, False, False, {"evaluations": 5}),
        ([6, 1, 1, 0, 0, 0, 6, 5], 5.5, True, False, {"evaluations": 6}),
    ]


@pytest.mark.parametrize(
    "switches, limits, expected",
    [
        ({}, {"target": 5}, ([5, 1, 0, 0], 5 - 2, True, False)),
        ({"finish_generation": True}, {"target": 5}, ([6, 1, 0, 0], 6 - 4, True, False)),
        ({}, {"budget": 4}, ([0, 0, 0, 0], -3, False, True)),
        ({}, {"budget": 5}, ([6, 1, 0, 0], 6 - 4, False, True)),
        ({}, {"budget": 3, "target": 5}, ([5, 1, 0, 0], 5 - 2, True, False)),
        ({}, {"target": 0}, ([0, 0, 0, 0], 0, True, False)),
        ({}, {"budget": 1}, ([0, 0, 0, 0], 0, False, True)),
    ],
)
def test_an_episode_may_end_inside_a_generation_or_before_it(switches, limits, expected):
    values = iter([0, 1, 5, 6, 2])
    problem, choice = of.Function(lambda x: next(values), 50), of.LambdaEA(4, flips=1, **switches)
    env = Env(problem, [choice], observe=FIELDS[1:5], reward="progress", **limits)
    env.reset()
    seen, *rest, _ = env.step(0)
    assert (seen.tolist(), *rest) == expected
    with pytest.raises(ResetNeeded):
        env.step(0)


@pytest.mark.parametrize(
    "problem",
    [
        of.LeadingOnes(4, solution=[0, 1, 1, 0], order=[3, 1, 2, 0]),
        of.QUBO(np.diag([0.5, -0.25, 3, -9])),
        of.Linear([2**70, -(2**70), 1, 2]),
        of.Linear([1e200, 1e-200, 1, 2]),
        of.MaxSAT([[1], [-2], [3, 4]]),
        of.Function(lambda x: Fraction(int(x[1]), 3), 4, maximize=False),
        of.Function(COMPILED(lambda x, n: x[1] / 4), 4, maximize=False),
    ],
    ids=repr,
)
def test_observations_and_gains_are_in_the_users_terms(problem):
    env = Env(problem, [of.RLS(4)], reward="progress", budget=2, start="0100")
    before, after = problem("0100"), problem("1011")
    kept = (max if problem.maximize else min)(before, after)
    assert env.reset()[0].tolist() == [float(before)]
    seen, reward, *_ = env.step(0)
    assert (seen.tolist(), reward) == ([float(kept)], float(abs(kept - before)) - 1)


def test_a_small_gain_on_a_large_value_is_not_rounded_away():
    env = Env(
        of.Function(lambda x: 2**70 + 3 * int(x[0]), 1),
        RLS[:1],
        reward="progress",
        budget=9,
        start="0",
    )
    env.reset()
    assert env.step(0)[1] == 2


def test_an_ioh_problem_ends_at_its_optimum_and_is_reset_with_the_episode():
    ioh = pytest.importorskip("ioh")
    problem = ioh.get_problem(1, 2, 8, ioh.ProblemClass.PBO)
    env = Env(problem, RLS)
    for seed in (1, 2):
        env.reset(seed=seed)
        while not (last := env.step(0))[2]:
            pass
        assert last[0][0] == pytest.approx(problem.optimum.y)
        assert last[4]["evaluations"] == problem.state.evaluations


def test_a_vector_begins_the_next_episode_on_the_next_step():
    envs = VectorEnv(of.OneMax(4), RLS, 2, start="0000", budget=4)
    envs.reset()
    steps = [envs.step([2, 0]) for _ in range(4)]
    assert [[np.ravel(part).tolist() for part in step[:4]] for step in steps] == [
        [[4, 1], [-1, -1], [True, False], [False, False]],
        [[0, steps[1][0][1, 0]], [0, -1], [False, False], [False, False]],
        [[4, steps[2][0][1, 0]], [-1, -1], [True, False], [False, True]],
        [[0, 0], [0, 0], [False, False], [False, False]],
    ]
    assert [step[4]["evaluations"].tolist() for step in steps] == [[2, 2], [1, 3], [2, 4], [1, 1]]


@pytest.mark.parametrize("compiled", [False, True])
def test_an_exception_in_the_function_is_raised_and_a_reset_mends_it(compiled):
    divisors = iter([1, 0, 1, 1])

    def f(*_):
        return 1 / next(divisors)

    env = Env(of.Function(COMPILED(f) if compiled else f, 4), RLS, budget=9)
    env.reset()
    with pytest.raises(ZeroDivisionError):
        env.step(0)
    with pytest.raises(ResetNeeded):
        env.step(0)
    env.reset()
    assert env.step(0)[4] == {"evaluations": 2}


def test_the_function_cannot_reset_its_own_environment():
    env = Env(of.Function(lambda x: env.reset(), 4), RLS, budget=9)
    with pytest.raises(RuntimeError, match="in the middle of a step"):
        env.reset()


@pytest.mark.parametrize(
    "choice", [of.LambdaEA(1e15), of.LambdaGA(1, children=1e15, free_copies=True)]
)
def test_ctrl_c_stops_a_huge_generation(choice):
    env = Env(of.LeadingOnes(1000), [choice])
    env.reset(seed=1)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            env.step(0)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert env.reset()[1] == {"evaluations": 1}
