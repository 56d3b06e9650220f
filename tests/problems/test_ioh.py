import itertools
import json

import numpy as np
import pytest

import onefifth as of
from onefifth._plan import check_problem

ioh = pytest.importorskip("ioh")


def pbo(function, instance=1, n=25):
    return ioh.get_problem(function, instance, n, problem_class=ioh.ProblemClass.PBO)


@pytest.mark.parametrize("instance", [1, 2, 55])
@pytest.mark.parametrize("function", range(1, 26))
def test_every_pbo_problem_runs_as_it_is(function, instance):
    problem = pbo(function, instance)
    runs = of.batch(problem, runs=2, seed=1, budget=400)
    assert problem.state.evaluations == runs.evaluations[-1]
    assert problem.state.current_best.y == runs.fitness[-1]
    assert problem(runs.best.x.tolist()) == runs.best.fitness
    assert np.array_equal(runs.solved, runs.fitness == problem.optimum.y)


@pytest.mark.parametrize("function, ours", [(1, of.OneMax(25)), (2, of.LeadingOnes(25))])
def test_our_benchmarks_have_the_values_of_ioh(function, ours):
    theirs, rng = pbo(function), np.random.default_rng(1)
    for density in np.linspace(0, 1, 300):
        x = (rng.random(25) < density).astype(int).tolist()
        assert ours(x) == theirs(x)
    assert of.run(theirs, seed=1).fitness == 25


def test_an_unknown_optimum_needs_a_budget():
    with pytest.raises(ValueError, match=r"LABS.*budget"):
        of.run(pbo(18))


@pytest.mark.parametrize("function, instance, n", [(22, 2, 4), (23, 1, 9), (24, 1, 7), (24, 2, 10)])
def test_the_optimum_is_the_true_one_or_unknown(function, instance, n):
    problem = pbo(function, instance, n)
    best = max(problem(list(x)) for x in itertools.product([0, 1], repeat=n))
    assert check_problem(problem).optimum in (None, best)


def test_the_direction_is_the_problems():
    problem = ioh.wrap_problem(
        sum, "fewest", ioh.ProblemClass.INTEGER, 12, 1, ioh.OptimizationType.MIN, lb=0, ub=1
    )
    assert of.run(problem, budget=2000, seed=1).fitness == 0


def test_a_logger_sees_every_evaluation_of_every_run(tmp_path):
    problem = pbo(1)
    logger = ioh.logger.Analyzer([ioh.logger.trigger.ALWAYS], root=str(tmp_path))
    problem.attach_logger(logger)
    runs = of.batch(problem, runs=3, seed=1)
    logger.close()
    logged = json.loads(next(tmp_path.rglob("*.json")).read_text())["scenarios"][0]["runs"]
    assert [run["evals"] for run in logged] == runs.evaluations.tolist()
    rows = next(tmp_path.rglob("*.dat")).read_text().splitlines()
    assert len(rows) == runs.evaluations.sum() + 3
