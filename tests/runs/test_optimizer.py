import copy
import math
import pickle
from dataclasses import dataclass

import numpy as np
import pytest

import onefifth as of
from every_algorithm import each_algorithm, rugged


@each_algorithm
@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize("start", [None, [1] * 70])
def test_it_takes_the_steps_of_run_though_pickled_at_every_moment(algorithm, maximize, start):
    seen = []
    problem = of.Function(lambda x: seen.append(x) or rugged(x), 70, maximize=maximize)
    result = of.run(problem, algorithm, seed=3, start=start, budget=150)
    optimizer = of.Optimizer(70, algorithm, seed=3, start=start, maximize=maximize)
    for x in seen:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        assert np.array_equal(optimizer.ask(), x)
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(rugged(x))
    assert optimizer.result == result


@each_algorithm
def test_asking_twice_gives_the_same_string_whatever_became_of_the_first(algorithm):
    optimizer = of.Optimizer(30, algorithm, seed=1)
    assert optimizer.result is None
    for _ in range(20):
        x = optimizer.ask()
        kept = x.copy()
        x[:] = 9
        assert np.array_equal(optimizer.ask(), kept)
        optimizer.tell(kept.sum())


@pytest.mark.parametrize("told", [0, 5])
def test_a_bad_tell_changes_nothing(told):
    optimizer = of.Optimizer(30, seed=1)
    for _ in range(told):
        optimizer.tell(optimizer.ask().sum())
    before = pickle.dumps(optimizer)
    with pytest.raises(ValueError, match="ask first"):
        optimizer.tell(1)
    assert pickle.dumps(optimizer) == before
    optimizer.ask()
    before = pickle.dumps(optimizer)
    for value in [math.nan, None, "3", np.ones(2)]:
        with pytest.raises((ValueError, TypeError), match="value must be"):
            optimizer.tell(value)
    assert pickle.dumps(optimizer) == before


def test_a_copy_goes_its_own_way():
    optimizer = of.Optimizer(30, seed=1)
    optimizer.ask()
    twin = copy.copy(optimizer)
    optimizer.tell(1)
    twin.tell(2)
    assert (optimizer.result.fitness, twin.result.fitness) == (1, 2)


@pytest.mark.parametrize("name, value", [("offspring", [30]), ("x", [1]), ("rate", 2.0)])
def test_a_damaged_state_is_refused(name, value):
    state = of.Optimizer(30).__getstate__()
    state["run"][name] = value
    with pytest.raises(ValueError, match=f"damaged at {name}"):
        of.Optimizer(30).__setstate__(state)


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match=r"version 99.*upgrade"):
        of.Optimizer(3).__setstate__({"format": 99})


@dataclass(frozen=True)
class FrozenError(Exception):
    pass


def failing_after(values, error):
    def f(x):
        if not values:
            raise error
        return values.pop(0)

    return of.Function(f, 20, maximize=False)


@pytest.mark.parametrize("error", [KeyError(), KeyboardInterrupt(), FrozenError()])
@pytest.mark.parametrize("values, evaluations", [([9, 1, 7, 5], 3), ([9, 8, 7, 5, 1], 2)])
def test_an_exception_carries_the_best_run_of_a_batch(error, values, evaluations):
    with pytest.raises(type(error)) as caught:
        of.batch(failing_after(list(values), error), runs=5, budget=3, seed=1)
    best = caught.value.partial_result
    assert (caught.value, best.fitness, best.evaluations) == (error, 1, evaluations)


def test_with_nothing_evaluated_the_partial_result_is_none():
    with pytest.raises(KeyError) as caught:
        of.run(failing_after([], KeyError()), budget=3)
    assert caught.value.partial_result is None
