import json

import numpy as np
import pytest

import onefifth as of

inspector = pytest.importorskip("iohinspector")


def loaded(folder):
    manager = inspector.DataManager()
    manager.add_folder(str(folder))
    return manager


def test_iohinspector_reads_our_runs(tmp_path):
    problems = [
        of.LeadingOnes(1),  # half of the runs are solved by their first string
        of.LeadingOnes(20),  # some are unfinished
        of.LeadingOnes(20, solution=[0] * 20),
        of.QUBO(np.random.default_rng(1).normal(size=(9, 9))),
    ]
    algorithms = [of.SelfAdjustingEA(), of.SelfAdjustingEA(max_rate=1e-10, resample=True)]
    study = of.sweep(problems, algorithms, runs=12, seed=1, budget=250, trace=True)
    of.write_ioh(study, tmp_path / "out")
    manager = loaded(tmp_path / "out")
    ids = {function.name: function.id for function in manager.functions}
    assert (manager.n_runs, ids["LeadingOnes"], len(set(ids.values()))) == (96, 2, 3)
    names = ["LeadingOnes", "LeadingOnes", "LeadingOnes_2", "QUBO"]
    for problem, name in zip(problems, names, strict=True):
        for algorithm in algorithms:
            ours = study[problem, algorithm]
            theirs = manager.select(
                function_ids=[ids[name]], algorithms=[repr(algorithm)], dimensions=[problem.n]
            )
            assert theirs.overview["evals"].to_list() == ours.evaluations.tolist()
            assert theirs.overview["best_y"].to_list() == ours.fitness.tolist()
            assert theirs.functions[0].maximization == problem.maximize
            rows = theirs.load(monotonic=False)
            assert rows["rate"][0] == ours.traces[0].rate[0]
            ends = rows.group_by("run_id").max().sort("run_id")["evaluations"]
            assert ends.to_list() == ours.evaluations.tolist()
            curve = of.analysis.fixed_target(ours)
            for target, ert in zip(curve.x, curve.y, strict=True):
                good = rows["raw_y"] >= target if problem.maximize else rows["raw_y"] <= target
                hits = dict(
                    rows.filter(good).group_by("run_id").min()["run_id", "evaluations"].rows()
                )
                spent = sum(hits.get(run, end) for run, end in enumerate(ends, 1))
                assert ert == (spent / len(hits) if hits else np.inf)


def test_its_fixed_target_analysis_gives_our_ert(tmp_path):
    runs = of.batch(of.LeadingOnes(20), runs=30, seed=1, budget=280, trace=True)
    of.write_ioh(runs, tmp_path)
    theirs = inspector.metrics.aggregate_running_time(
        loaded(tmp_path).load(monotonic=False, include_meta_data=True),
        f_min=0,
        f_max=20,
        scale_f_log=False,
        maximization=True,
        eval_max=280,
    )
    assert 0 < runs.solved.sum() < 30
    assert theirs["ERT"].tolist() == pytest.approx(
        of.analysis.fixed_target(runs, theirs["raw_y"]).y
    )


def test_a_users_text_makes_no_path_and_no_attribute(tmp_path):
    problem = of.Function(sum, 3, key="../../__import__('os')")
    of.write_ioh(of.batch(problem, runs=1, budget=5, trace=True), tmp_path)
    (path,) = tmp_path.glob("*/*.json")
    record = json.loads(path.read_text())
    assert (record["function_name"], "experiment_attributes" in record) == ("import_os", False)


def test_earlier_output_and_untraced_runs_are_refused(tmp_path):
    with pytest.raises(ValueError, match="trace=True"):
        of.write_ioh(of.batch(of.OneMax(3), runs=1), tmp_path / "new")
    assert not any(tmp_path.iterdir())
    runs = of.batch(of.OneMax(3), runs=1, trace=True)
    of.write_ioh(runs, tmp_path)
    with pytest.raises(FileExistsError, match="would mix"):
        of.write_ioh(runs, tmp_path)


def test_look_alikes_in_a_list_of_batches_stay_apart(tmp_path):
    problems = [of.QUBO([[1]]), of.QUBO([[2]]), *(of.Function(lambda x, k=k: k, 1) for k in (1, 2))]
    of.write_ioh([of.batch(p, runs=1, budget=1, trace=True) for p in problems], tmp_path)
    assert len({function.id for function in loaded(tmp_path).functions}) == 4


@pytest.mark.parametrize("name", ["budget", "patience", "restart_after"])
def test_batches_with_other_limits_are_other_algorithms(tmp_path, name):
    settings = [{"budget": "9*n", name: value} for value in (10, 20)]
    sizes = [of.OneMax(9), of.OneMax(12)]
    batches = [of.batch(p, of.RLS(), runs=2, trace=True, **s) for p in sizes for s in settings]
    of.write_ioh(batches, tmp_path)
    names = [json.loads(path.read_text())["algorithm"]["name"] for path in tmp_path.rglob("*.json")]
    assert sorted(names) == [f"RLS(), {name}=10", f"RLS(), {name}=20"]
