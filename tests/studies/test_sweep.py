import pickle
import sys
import threading
from functools import partial

import numpy as np
import pytest

import onefifth as of

PROBLEMS = [of.LeadingOnes(20), of.Jump(12, 2), of.Linear([0.5, -2, 3, 1e30])]
ALGORITHMS = [of.SelfAdjustingEA(), of.RLS()]
SETTINGS = {"runs": 40, "budget": 300, "trace": True}


def broken(x):
    raise RuntimeError("no value")


def test_a_cell_is_the_batch_of_its_seed_wherever_it_stands():
    study = of.sweep(PROBLEMS, ALGORITHMS, seed=0, threads=3, **SETTINGS)
    assert len({batch.seed for batch in study.values()}) == len(study) == 6
    for problem in PROBLEMS:
        for algorithm in ALGORITHMS:
            cell = study[problem, algorithm]
            assert cell == of.batch(problem, algorithm, seed=cell.seed, **SETTINGS)
    assert of.sweep(PROBLEMS[::-1], ALGORITHMS[::-1], seed=0, threads=1, **SETTINGS) == study
    alone = of.sweep(of.Jump(12, 2), of.RLS(), seed=0, **SETTINGS)
    assert list(alone.values()) == [study[of.Jump(12, 2), of.RLS()]]
    assert pickle.loads(pickle.dumps(study))[PROBLEMS[2], of.RLS()] == study[PROBLEMS[2], of.RLS()]


def test_the_chain_is_cut_into_chunks_without_a_trace():
    (cell,) = of.sweep(PROBLEMS[0], ALGORITHMS[0], runs=999, seed=1, engine="chain").values()
    assert cell == of.batch(PROBLEMS[0], runs=999, seed=cell.seed, engine="chain")


def test_a_python_function_stays_on_the_callers_thread_and_is_found_though_it_changed():
    threads = []
    problem = of.Function(lambda x: threads.append(threading.get_ident()) or 0, 5)
    study = of.sweep(problem, ALGORITHMS, runs=3, budget=4)
    assert threads == [threading.get_ident()] * 24
    assert len(study[problem, of.RLS()]) == 3


def test_a_failing_cell_loses_no_other():
    problem = of.Function(broken, 5)
    with pytest.warns(UserWarning, match="broken.*no value"):
        study = of.sweep([problem, of.OneMax(5)], of.RLS(), runs=3, budget=99)
    assert (len(study), list(study.failures.values())) == (1, ["RuntimeError: no value"])
    assert "failed" in repr(study)
    with pytest.raises(KeyError, match="no value"):
        study[problem, of.RLS()]
    with pytest.raises(RuntimeError, match="no value"):
        of.sweep(problem, ALGORITHMS, runs=3, budget=99)


def test_a_failure_keeps_the_best_of_earlier_chunks():
    values = [5, 5, 1000]
    with pytest.raises(IndexError) as caught:
        of.sweep(of.Function(lambda x: values.pop(), 5), of.RLS(), runs=9, budget=1)
    assert caught.value.partial_result.fitness == 1000


def test_ctrl_c_carries_the_finished_cells():
    def interrupt(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        of.sweep([of.Function(sum, 5), of.Function(interrupt, 5)], of.RLS(), runs=3, budget=9)
    assert [repr(problem) for problem, _ in caught.value.partial_result] == ["Function(sum, n=5)"]


def test_frames_have_a_row_a_run_and_settled_parameters():
    pytest.importorskip("pandas")
    study = of.sweep(PROBLEMS, ALGORITHMS, seed=0, **SETTINGS)
    frame = study.to_frame()
    rows = frame[(frame.k == 2) & (frame.update_strength == 1 + 0.5 / np.sqrt(12))]
    cell = study[PROBLEMS[1], ALGORITHMS[0]]
    assert (len(frame), rows.seed.tolist()) == (240, cell.seeds.tolist())
    assert rows.evaluations.tolist() == cell.to_frame().evaluations.tolist()
    assert rows.solved.tolist() == cell.solved.tolist()


def test_without_pandas_the_error_names_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        of.batch(of.OneMax(3), runs=1).to_frame()


def test_a_fitness_past_the_floats_can_be_shown():
    study = of.sweep(of.Function(lambda x: 2**1100, 3), of.RLS(), runs=2, budget=1, trace=True)
    assert "inf" in repr(study)


def test_look_alikes_are_told_apart_and_text_stays_text():
    pytest.importorskip("pandas")
    problems = [of.Function(lambda x: 1, 3), of.Function(lambda x: 2, 3)]
    study = of.sweep(problems, of.RLS(), runs=1, budget=1)
    assert study.to_frame().problem.nunique() == 2
    assert "&lt;lambda&gt;" in study._repr_html_()


sweep = partial(of.sweep, runs=1)


@pytest.mark.parametrize(
    "call, named",
    [
        (lambda: sweep([], ALGORITHMS), "problems"),
        (lambda: sweep(PROBLEMS, ["rls"]), "algorithm.*'rls'"),
        (lambda: sweep(PROBLEMS, ALGORITHMS, executor=4), "executor"),
        (lambda: sweep(PROBLEMS, ALGORITHMS, store=4), "store"),
        (lambda: sweep(PROBLEMS, of.OptimalEA()), "level"),
        (lambda: sweep([of.Function(f, 3, key="a") for f in (min, max)], of.RLS()), "of its own"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()
