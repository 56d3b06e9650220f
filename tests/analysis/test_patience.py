import pytest

import onefifth as of
from onefifth.analysis import ecdf, fixed_budget


def impatient(**limits):
    return of.batch(of.Jump(30, 9), runs=5, patience=200, seed=1, trace=True, **limits)


@pytest.mark.parametrize("time_limit", [None, 1e6])
def test_a_run_that_lost_patience_keeps_its_value_up_to_the_budget(time_limit):
    runs = impatient(budget=10_000, time_limit=time_limit)
    assert runs.evaluations.max() < 5000
    assert list(fixed_budget(runs, [5000, 10_000]).y) == [runs.fitness.mean()] * 2
    assert fixed_budget(runs).x[-1] == ecdf(runs).x[-1] == 10_000
    with pytest.raises(ValueError, match="cut off"):
        fixed_budget(runs, [10_001])


def test_with_no_budget_it_keeps_its_value_for_ever():
    runs = impatient()
    assert fixed_budget(runs, [10**9]).y[0] == runs.fitness.mean()
    assert fixed_budget(runs).x[-1] == runs.evaluations.max()


def test_a_run_that_ran_out_of_time_has_no_value_to_keep():
    runs = of.batch(of.Jump(99, 20), runs=2, patience=1e14, time_limit=0.01, trace=True)
    with pytest.raises(ValueError, match="cut off"):
        fixed_budget(runs, [runs.evaluations.min() + 1])
