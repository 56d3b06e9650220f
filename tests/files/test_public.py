"""Files that others wrote."""

import os
from pathlib import Path

import numpy as np
import pytest

import onefifth as of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def instances():
    if not os.environ.get("ONEFIFTH_INSTANCES"):
        pytest.skip("ONEFIFTH_INSTANCES names no folder of public instances")
    return Path(os.environ["ONEFIFTH_INSTANCES"])


@pytest.mark.parametrize(
    "name, pattern, value",
    [
        ("uf20-01.cnf", [1], 11),
        ("uf50-01.cnf", [1], 30),
        ("uuf50-01.cnf", [1], 28),
        ("uf250-01.cnf", [1], 129),
        ("brock200_4.clq.wcnf.xz", [1], 200),
        ("brock200_4.clq.wcnf.xz", [0], 6811 * 201),
        ("wqueens8_6.wcsp.dir.wcnf", [0], 8 * 49),
        ("g1.rud", [0, 1], 9602),
        ("g11.rud", [0, 1], 2),
        ("g14.rud", [0, 1], 2368),
        ("g22.rud", [0, 1], 10_075),
        ("pret60_25.cnf", [1], 39),
        ("karate.mtx", [0, 1], 39),
        ("pm1s_40.0.wel", [0, 1], -6),
        ("pw01_100.0.el", [0, 1], 260),
    ],
)
def test_public_files_have_their_known_values(instances, name, pattern, value):
    problem = of.read_problem(instances / name)
    assert problem(np.resize(pattern, problem.n)) == value


@pytest.mark.parametrize(
    "name, best", [("uf20-01.cnf", 0), ("uf50-01.cnf", 0), ("uuf50-01.cnf", 1)]
)
def test_a_few_runs_find_the_best_known_cost(instances, name, best):
    runs = of.batch(of.read_problem(instances / name), runs=30, seed=1, budget=1e6, target=best)
    assert runs.best.fitness == best


@pytest.mark.parametrize(
    "name, options, all_ones, best",
    [
        ("bqp50.txt", {"instance": 1}, -3199, 2098),
        ("bqp50-1.sparse", {}, 3199, -2098),
        ("gka1a.sparse", {}, -169, -3414),
        ("bqp100-1.qpbo", {}, 3834, -7970),
        ("sampleQUBO.txt", {"maximize": True}, -5, 6),
        ("bqp100_1.qubo", {"maximize": True}, -3834, 7970),
    ],
)
def test_public_qubos_have_their_known_values(instances, name, options, all_ones, best):
    problem = of.read_problem(instances / name, **options)
    assert problem([1] * problem.n) == all_ones
    assert of.batch(problem, runs=300, seed=1, budget=2e4).best.fitness == best


def test_spins_are_refused_by_name(instances):
    with pytest.raises(ValueError, match="spins"):
        of.read_problem(instances / "haplotype.qpbo")
