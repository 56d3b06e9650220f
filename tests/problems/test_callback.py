import ctypes
import math
import sys
import threading

import numpy as np
import pytest

import onefifth as of

SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_int64), ctypes.c_int64)
WEIGHTS = np.sqrt(np.arange(1, 21))


def weighted(x, n=20):
    total = 0.0
    for i in range(n):
        total += WEIGHTS[i] * x[i]
        x[i] = 7  # its own copy
    return total


def with_numba(f):
    return pytest.importorskip("numba").cfunc("float64(CPointer(int64), int64)")(f)


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize("compile_", [SIGNATURE, with_numba])
def test_a_compiled_function_runs_like_the_python_one(compile_, maximize):
    compiled = of.Function(compile_(weighted), 20, maximize=maximize)
    settings = {"runs": 6, "seed": 1, "budget": 60, "target": 55 if maximize else 9, "trace": True}
    runs = of.batch(compiled, threads=3, **settings)
    assert runs == of.batch(of.Function(weighted, 20, maximize=maximize), **settings)
    assert compiled(runs.best.x) == runs.best.fitness


def test_it_is_called_on_several_threads_at_once():
    meeting, met = threading.Barrier(3), []

    @SIGNATURE
    def meet(x, n):
        met.append(meeting.wait(timeout=30))
        return 0

    of.batch(of.Function(meet, 5), runs=3, threads=3, budget=1)
    assert sorted(met) == [0, 1, 2]


def test_nan_is_an_error_that_carries_the_best_so_far():
    values = iter([1, 5, 2])
    with pytest.raises(ValueError, match="NaN") as caught:
        of.run(of.Function(SIGNATURE(lambda x, n: next(values, math.nan)), 9), budget=10)
    assert (caught.value.partial_result.fitness, caught.value.partial_result.evaluations) == (5, 3)


@pytest.mark.parametrize(
    "f, named",
    [
        (ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int)(abs), "const int64_t"),
        (ctypes.PYFUNCTYPE(SIGNATURE._restype_, *SIGNATURE._argtypes_)(weighted), "GIL"),
        (SIGNATURE(), "null"),
    ],
)
def test_a_function_that_would_crash_is_refused(f, named):
    with pytest.raises((TypeError, ValueError), match=named):
        of.Function(f, 5)


def divides_by_zero(x, n):
    return 1 // (x[0] * 0)


@pytest.mark.parametrize("compile_", [SIGNATURE, with_numba])
@pytest.mark.parametrize("ending", [{"target": 0, "budget": 1}, {"budget": 1e15}])
def test_an_exception_in_it_comes_out_and_is_no_success(compile_, ending):
    hook = sys.unraisablehook
    with pytest.raises(ZeroDivisionError) as caught:
        of.run(of.Function(compile_(divides_by_zero), 3), **ending)
    assert (caught.value.partial_result, sys.unraisablehook) == (None, hook)


@pytest.mark.parametrize("compile_", [SIGNATURE, with_numba])
def test_its_exception_fails_no_other_cell_and_passes_for_no_value(compile_):
    good, bad = (of.Function(compile_(f), 20) for f in (weighted, divides_by_zero))
    with pytest.warns(UserWarning, match="ZeroDivisionError"):
        study = of.sweep([good, bad], of.RLS(), runs=1, budget=20_000, threads=2)
    assert study[good, of.RLS()].evaluations.tolist() == [20_000]
    with pytest.raises(ZeroDivisionError):
        bad([0] * 20)
