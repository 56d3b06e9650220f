"""Gymnasium's tools, seeds, copies and bad input."""

import copy
import pickle

import gymnasium
import numpy as np
import pytest
from gymnasium import wrappers
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env, data_equivalence

import onefifth as of
from onefifth.control import Env, VectorEnv, schedule

NAME = "onefifth/Control-v0"
PROBLEM, RLS = of.LeadingOnes(10), [of.RLS(k) for k in (1, 2, 4)]
FIELDS = ("n", "fitness", "better", "equal", "worse", "stalled", "evaluations", "generations")
RNG = np.random.default_rng(1)
calls = []


def counted(x):
    calls.append(x)
    return int(x @ np.arange(len(x))) % 17


def play(env, steps):
    seen = []
    for _ in range(steps):
        seen.append(env.step(env.action_space.sample()))
        if isinstance(env.unwrapped, Env) and any(seen[-1][2:4]):
            seen.append(env.reset())
    return tuple(seen)


def begun(env, seed=1):
    env.reset(seed=seed)
    env.action_space.seed(1)
    return env


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("choices", [RLS, [of.LambdaGA(2), of.LambdaGA(3)]])
def test_gymnasiums_checker_passes_without_a_warning(choices):
    check_env(gymnasium.make(NAME, problem=PROBLEM, choices=choices, observe=FIELDS).unwrapped)


@pytest.mark.filterwarnings("error")
def test_the_wrappers_of_one_environment():
    env = wrappers.RecordEpisodeStatistics(gymnasium.make(NAME, problem=PROBLEM, choices=RLS))
    env = begun(wrappers.NormalizeReward(wrappers.NormalizeObservation(env)))
    ends = [step[-1] for step in play(env, 2000) if "episode" in step[-1]]
    assert len(ends) > 3
    assert all(info["episode"]["r"] == 1 - info["evaluations"] for info in ends)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("mode", [None, "sync"])
def test_the_wrappers_of_a_vector(mode):
    envs = gymnasium.make_vec(NAME, 4, mode, problem=PROBLEM, choices=RLS, observe=FIELDS)
    assert isinstance(envs, VectorEnv) == (mode is None)
    assert all(step[0] in envs.observation_space for step in play(begun(envs), 200))
    vector = wrappers.vector
    envs = vector.NormalizeReward(vector.NormalizeObservation(vector.RecordEpisodeStatistics(envs)))
    ends = [step[4] for step in play(begun(envs), 500) if "episode" in step[4]]
    assert len(ends) > 3
    for info in ends:
        assert (info["episode"]["r"] == 1 - info["evaluations"])[info["_episode"]].all()
        assert info["_evaluations"].all()


@pytest.mark.slow
def test_gymnasium_is_imported_only_for_control_and_its_absence_names_the_extra(python):
    printed = python("""
        import sys
        from onefifth import *
        import onefifth as of
        print("gymnasium" in sys.modules)
        sys.modules["gymnasium"] = None
        try:
            of.control
        except ImportError as error:
            print(error)
    """)
    assert printed.startswith("False")
    assert "onefifth[control]" in printed


each_kind = pytest.mark.parametrize(
    "make", [Env, lambda *given, **named: VectorEnv(*given, 3, **named)], ids=["one", "vector"]
)


@each_kind
def test_one_seed_gives_one_sequence_of_episodes(make):
    env = make(PROBLEM, RLS, budget=20)
    first, other, again = (play(begun(env, seed), 200) for seed in (1, 2, 1))
    assert data_equivalence(first, again, exact=True)
    assert not data_equivalence(first, other)


@each_kind
@pytest.mark.parametrize(
    "problem, choices",
    [
        (of.OneMax(6, solution=[0, 1] * 3), [of.LambdaGA(2), of.LambdaGA(3)]),
        (of.OneMax(6), [of.LambdaEA(3, finish_generation=True)]),
        (of.QUBO(RNG.normal(size=(12, 12))), [of.LambdaEA(2, comma=True)]),
        (of.MaxSAT(RNG.integers(1, 13, (60, 3)) * RNG.choice([-1, 1], (60, 3))), RLS),
        (of.Linear([1e100, 1e-100, -3, 4, 5]), RLS),
        (of.Function(counted, 12), [of.LambdaGA(2)]),
    ],
)
def test_a_copy_goes_on_as_the_original_from_any_step(make, problem, choices):
    env = begun(make(problem, choices, observe=FIELDS, reward="progress", budget=30))
    for steps in range(12):
        play(env, steps)
        calls.clear()
        twins = copy.deepcopy(env), pickle.loads(pickle.dumps(env))
        assert not calls
        expected = play(env, 20)
        assert all(data_equivalence(play(twin, 20), expected, exact=True) for twin in twins)


def test_a_copy_keeps_its_spec_and_attributes_and_the_need_for_a_reset():
    env = gymnasium.make(NAME, problem=PROBLEM, choices=RLS, budget="2*n").unwrapped
    env.note, env.action_space = "mine", gymnasium.spaces.Discrete(2)
    twin = pickle.loads(pickle.dumps(env))
    assert (twin.spec, twin.note, twin.action_space.n) == (env.spec, "mine", 2)
    assert repr(twin) == "Env(LeadingOnes(10), [RLS(), RLS(flips=2), RLS(flips=4)], budget=20)"
    with pytest.raises(ResetNeeded):
        twin.step(0)


@pytest.mark.parametrize(
    "name, value",
    [
        ("x", "01"),
        ("x", "2" * 10),
        ("fitness", 99),
        ("fitness", "1"),
        ("observed_fitness", 99),
        ("generator", [0] * 4),
        ("next_exponential", float("nan")),
        ("evaluations", 0),
        ("evaluations", 51),
        ("generations", -1),
        ("solved", True),
        ("seed", None),
    ],
)
def test_a_damaged_episode_is_refused(name, value):
    state = begun(Env(PROBLEM, RLS, budget=50, start=[0] * 10)).__getstate__()
    state["episodes"][0][name] = value
    with pytest.raises(ValueError, match=f"damaged at {name}"):
        Env.__new__(Env).__setstate__(state)


@pytest.mark.parametrize(
    "change, named",
    [({"format": 2}, "upgrade"), ({"episodes": []}, "damaged"), ({"arguments": {}}, "damaged")],
)
def test_a_damaged_or_later_pickle_is_refused(change, named):
    with pytest.raises(ValueError, match=named):
        Env.__new__(Env).__setstate__({**begun(Env(PROBLEM, RLS)).__getstate__(), **change})


@pytest.mark.parametrize("action", [3, -1, 0.5, np.nan, 2**70, np.int64(3), True, "1", [0], None])
def test_a_bad_action_leaves_the_episode_as_it_was(action):
    env = begun(Env(PROBLEM, RLS))
    with pytest.raises((ValueError, TypeError), match="action must be a whole number from 0 to 2"):
        env.step(action)
    assert data_equivalence(play(env, 50), play(begun(Env(PROBLEM, RLS)), 50))


@pytest.mark.parametrize(
    "actions, named",
    [
        (np.array([0, 3]), r"actions\[1\] must be a whole number from 0 to 2, got 3"),
        (np.array([0, -1]), r"actions\[1\]"),
        ([0, 0.5], r"actions\[1\]"),
        ([np.nan, 0], r"actions\[0\]"),
        ([True, False], "whole number"),
        (["0", "1"], "whole number"),
        (np.zeros((2, 1), int), r"shape \(2,\), got shape \(2, 1\)"),
        (np.zeros(0, int), "shape"),
        (0, "shape"),
    ],
)
def test_bad_actions_leave_all_episodes_as_they_were(actions, named):
    envs = begun(VectorEnv(PROBLEM, RLS, 2))
    with pytest.raises((ValueError, TypeError), match=named):
        envs.step(actions)
    assert data_equivalence(play(envs, 50), play(begun(VectorEnv(PROBLEM, RLS, 2)), 50))


@pytest.mark.parametrize("action", [2, 2.0, np.int32(2), np.array(2), np.uint8(2)])
def test_an_action_may_have_any_numeric_type(action):
    assert begun(Env(of.OneMax(4), RLS, start="0000")).step(action)[2]


@each_kind
def test_a_step_before_a_reset_and_options_are_refused(make):
    env = make(PROBLEM, RLS)
    with pytest.raises(ResetNeeded, match="call reset before step"):
        play(env, 1)
    with pytest.raises(ValueError, match="options"):
        env.reset(options={"reset_mask": [True]})


@each_kind
@pytest.mark.parametrize(
    "problem, choices, options, named",
    [
        (PROBLEM, [], {}, "at least one algorithm"),
        (PROBLEM, [of.RLS(), of.StaticEA()], {}, "one class"),
        (PROBLEM, [of.SelfAdjustingEA()], {}, r"choices\[0\]"),
        (PROBLEM, [of.LambdaEA([1] * 10)], {}, "constant numbers"),
        (PROBLEM, [of.RLS(11)], {}, "at most n = 10"),
        (PROBLEM, RLS, {"observe": ["level"]}, "observe must be one of 'n'.*'level'"),
        (PROBLEM, RLS, {"observe": "fitness"}, "observe must be a sequence"),
        (PROBLEM, RLS, {"observe": []}, "at least one name"),
        (PROBLEM, RLS, {"reward": "gain"}, "reward"),
        (PROBLEM, RLS, {"budget": 0}, "budget"),
        (PROBLEM, RLS, {"start": "01"}, "start"),
        (PROBLEM, RLS, {"target": 11}, "never end"),
        (of.Function(counted, 9), RLS, {}, "never end"),
        (counted, RLS, {}, "problem"),
    ],
)
def test_a_bad_argument_is_named(make, problem, choices, options, named):
    with pytest.raises((ValueError, TypeError), match=named):
        make(problem, choices, **options)


@pytest.mark.parametrize("n, count", [(10, 0), (10, 1.5), (10, 10**6), (10**8, 11)])
def test_the_number_of_environments_is_limited(n, count):
    with pytest.raises(ValueError, match="num_envs"):
        VectorEnv(of.OneMax(n), RLS, count)


@pytest.mark.parametrize("actions", [[], [[0] * 4], [0, 0, 0, 3], [0, 0, 0, -1], [0.5] * 4, 0])
def test_a_schedule_needs_an_action_for_each_level(actions):
    with pytest.raises(ValueError, match="actions"):
        schedule(RLS, actions)


@pytest.mark.parametrize("make", [gymnasium.make, gymnasium.make_vec])
@pytest.mark.filterwarnings("ignore:.*render_mode")
def test_the_only_render_mode_is_none(make):
    assert make(NAME, problem=PROBLEM, choices=RLS, render_mode=None).render_mode is None
    with pytest.raises(TypeError, match="render_mode must be None"):
        make(NAME, problem=PROBLEM, choices=RLS, render_mode="rgb_array")
