import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import by_definition as plain
import onefifth as of


@given(st.integers(1, 200), st.integers(0, 2**32))
def test_values_follow_the_definitions(n, seed):
    rng = np.random.default_rng(seed)
    solution, order = rng.integers(0, 2, n), rng.permutation(n)
    x = solution ^ (rng.random(n) < 2 / n)
    agree = x == solution
    assert of.LeadingOnes(n)(agree) == plain.leading_ones(agree)
    assert of.LeadingOnes(n, solution=solution, order=order)(x) == plain.leading_ones(agree[order])
    assert of.OneMax(n, solution=solution)(x) == agree.sum()


def test_runs_start_and_end_in_the_users_coordinates():
    rng = np.random.default_rng(1)
    solution, start = rng.integers(0, 2, (2, 70))
    problem = of.LeadingOnes(70, solution=solution, order=rng.permutation(70))
    assert np.array_equal(of.run(problem, seed=1).x, solution)
    assert np.array_equal(of.run(problem, start=start, budget=1).x, start)


def test_a_problem_keeps_its_own_copy():
    solution = np.zeros(3, dtype=np.int64)
    problem = of.OneMax(3, solution=solution)
    solution[:] = 1
    assert problem([0, 0, 0]) == 3


@pytest.mark.parametrize(
    "make, named",
    [
        (lambda: of.LeadingOnes(0), "n must"),
        (lambda: of.LeadingOnes(2.5), "n must"),
        (lambda: of.OneMax(10**12), "100,000,000"),
        (lambda: of.LeadingOnes(3, order=[0, 1, 1]), "order"),
        (lambda: of.OneMax(3, solution=[0, 1]), "solution"),
        (lambda: of.OneMax(3)([0, 1, 2]), r"x\[2\]"),
        (lambda: of.OneMax(3)("1a1"), "x must"),
    ],
)
def test_bad_arguments_are_named(make, named):
    with pytest.raises((ValueError, TypeError), match=named):
        make()
