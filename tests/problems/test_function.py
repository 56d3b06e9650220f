import math
import threading
import weakref
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import onefifth as of


@pytest.mark.parametrize("stop", [{"budget": 1}, {"budget": 777}, {"target": 20}])
def test_evaluations_are_the_calls_that_the_function_saw(stop):
    calls = []
    runs = of.batch(of.Function(lambda x: calls.append(x) or x.sum(), 20), runs=3, seed=1, **stop)
    assert len(calls) == runs.evaluations.sum()
    assert {(x.dtype, x.shape) for x in calls} == {(np.dtype(np.int64), (20,))}


@pytest.mark.parametrize(
    "value", [math.nan, np.float32("nan"), None, np.ones(3), (1, 2), [], np.ma.masked, "1", 1j]
)
def test_a_value_that_is_no_real_number_is_refused(value):
    with pytest.raises(
        (ValueError, TypeError), match=r"function's value must (be a real number|not be masked)"
    ):
        of.run(of.Function(lambda x: value, 5), budget=10)


@pytest.mark.parametrize(
    "kind",
    [
        int,
        float,
        np.uint8,
        np.int64,
        np.float32,
        np.array,
        Fraction,
        Decimal,
        np.atleast_2d,
        lambda value: (value,),
    ],
)
@pytest.mark.parametrize("maximize", [False, True])
def test_every_kind_of_real_number_is_optimised(kind, maximize):
    problem = of.Function(lambda x: kind(int(x.sum()) + 1), 9, maximize=maximize)
    best = 10 if maximize else 1
    result = of.run(problem, target=best, seed=1, trace=True)
    assert result.fitness == problem(result.x) == result.trace.fitness[-1] == best


def test_infinity_is_a_value():
    problem = of.Function(lambda x: math.inf if x.all() else -math.inf, 3)
    result = of.run(problem, target=math.inf, seed=1)
    assert (result.solved, result.fitness) == (True, math.inf)


def test_large_integers_are_compared_exactly():
    runs = of.batch(of.Function(lambda x: 10**40 + int(x.sum()), 30), runs=2, budget=3000, seed=1)
    assert runs.fitness.tolist() == [10**40 + 30] * 2


def test_the_functions_own_exception_comes_out():
    def broken(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as caught:
        of.batch(of.Function(broken, 5), runs=4, budget=10)
    assert caught.traceback[-1].name == "broken"


def test_keeping_or_changing_x_has_no_effect():
    kept = []

    def keeps(x):
        kept.append((x, x.copy()))
        return x.sum()

    def scribbles(x):
        value = x.sum()
        x[:] = 7
        return value

    results = [of.run(of.Function(f, 40), budget=500, seed=1) for f in (np.sum, keeps, scribbles)]
    assert results[0] == results[1] == results[2]
    assert all(np.array_equal(x, copy) for x, copy in kept)


@pytest.mark.parametrize(
    "meddle",
    [
        lambda x: x.setflags(write=False),
        lambda x: x.resize(3, refcheck=False),
        lambda x: x.resize((2, 20), refcheck=False),
        lambda x: x.__setstate__(np.zeros(40, np.int8).__reduce__()[2]),
    ],
)
def test_reshaping_or_locking_x_has_no_effect(meddle):
    def meddles(x):
        assert (x.shape, x.dtype, x.flags.writeable) == ((40,), np.int64, True)
        return (x.sum(), meddle(x))[0]

    assert of.run(of.Function(meddles, 40), budget=99, seed=1) == of.run(
        of.Function(np.sum, 40), budget=99, seed=1
    )


@pytest.mark.parametrize("keep", [lambda x: lambda view=x[:]: view, weakref.ref])
def test_a_view_or_weak_reference_never_sees_x_change(keep):
    kept = []

    def keeps(x):
        assert all(get() is None or np.array_equal(get(), copy) for get, copy in kept)
        kept.append((keep(x), x.copy()))
        return x.sum()

    assert of.run(of.Function(keeps, 40), budget=30, seed=1).evaluations == len(kept)


def test_a_batch_calls_the_function_on_the_callers_thread():
    callers = set()
    problem = of.Function(lambda x: callers.add(threading.get_ident()) or x.sum(), 10)
    runs = of.batch(problem, runs=8, threads=4, target=10, seed=1)
    assert callers == {threading.get_ident()}
    assert runs.best.evaluations == runs.evaluations.min()


def test_a_function_may_start_runs_of_its_own():
    problem = of.Function(lambda x: of.run(of.OneMax(5), start=x, budget=1).fitness, 5)
    assert of.run(problem, target=5, seed=1).x.all()
