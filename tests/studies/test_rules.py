"""A user's rule in studies."""

import pickle
from functools import partial

import numpy as np
import pytest

import onefifth as of
from onefifth._base.fingerprint import Encoder

PROBLEM = of.Jump(12, 2)
sweep = partial(of.sweep, PROBLEM, runs=5, budget=99, seed=1)


def constant(k, **settings):
    return of.CustomEA(lambda rate, step, k: k, parameters={"k": k}, **{"jit": False, **settings})


@pytest.mark.filterwarnings("error")
def test_a_store_tells_an_edited_rule_by_its_answers(tmp_path):
    (data := tmp_path / "rate").write_text("0.1")
    ea = of.CustomEA(lambda rate, step: float(data.read_text()), jit=False)
    first = sweep(ea, store=tmp_path / "s")
    data.write_text("0.3")
    with pytest.raises(KeyError):
        of.load(tmp_path / "s")[PROBLEM, ea]
    with pytest.warns(UserWarning, match="other content"):
        assert sweep(ea, store=tmp_path / "s")[PROBLEM, ea].best.rate == 0.3
    data.write_text("0.1")
    assert sweep(ea, store=tmp_path / "s") == first
    assert len(of.load(tmp_path / "s")) == 2


def test_a_study_opens_without_the_rules_code(tmp_path, python):
    study = sweep([constant(0.1), constant("2/n", key="mine")], store=tmp_path / "s")
    assert pickle.loads(pickle.dumps(study)) == study == of.load(tmp_path / "s")
    assert [algorithm for _, algorithm in of.load(tmp_path / "s")] == [a for _, a in study]
    assert (
        of.load(tmp_path / "s")[PROBLEM, constant(0.1, jit=None)] == study[PROBLEM, constant(0.1)]
    )
    printed = python("""
        import onefifth as of
        for problem, algorithm in of.load("s"):
            try:
                of.run(of.OneMax(9), algorithm)
            except ValueError as error:
                print(algorithm, "only describes" in str(error))
    """)
    assert printed == "CustomEA(<lambda>, k=0.1) True\nCustomEA(mine, k='2/n') True\n"


@pytest.mark.filterwarnings("error")
def test_a_rule_that_reads_step_n_does_not_follow_the_scripts_n(tmp_path):
    exec("def rule(rate, step): return 2 / step.n", script := {"__name__": "__main__"})
    ea = of.CustomEA(script["rule"], jit=False)
    for script["n"] in (10, 20):
        of.sweep(of.OneMax(script["n"]), ea, runs=2, store=tmp_path / "s")
    study = of.load(tmp_path / "s")
    assert len({algorithm for _, algorithm in study}) == 1
    assert len(study[of.OneMax(10), ea]) == 2


def beside(table, rate=0.1):
    script = {"__name__": "__main__", "TABLE": table, "RATE": rate}
    exec("def rule(rate, step): return RATE if len(TABLE) else rate", script)
    return of.CustomEA(script["rule"], jit=False), script


@pytest.mark.parametrize("kind", [np.array, list, set, dict.fromkeys, str])
def test_a_run_reads_none_of_a_large_table_and_a_batch_only_a_sample(kind, monkeypatch):
    ea, _ = beside(kind(list(range(10**5))))
    sizes, write = [], Encoder._write
    monkeypatch.setattr(Encoder, "_write", lambda *a: sizes.append(len(a[2])) or write(*a))
    of.run(PROBLEM, ea, budget=5)
    assert sizes == []
    of.batch(PROBLEM, ea, runs=1, budget=5)
    assert 0 < sum(sizes) < 20_000


def test_batches_beside_a_large_table_keep_their_rules_apart():
    def ran(ea):
        return of.batch(PROBLEM, ea, runs=1, budget=5)._origin.algorithm

    (ea, script), edited = beside(np.zeros(10**5)), np.zeros(10**5)
    edited[1] = 1
    first = ran(ea)
    assert first == ran(ea) != ran(beside(edited)[0])
    assert of.run(PROBLEM, first, budget=5).rate == 0.1
    script["RATE"] = 0.2
    second = ran(ea)
    script["TABLE"] = np.ones(10**5)
    assert len({first, second, ran(ea)}) == 3
    with pytest.raises(ValueError, match="has changed"):
        of.run(PROBLEM, first, budget=5)


def test_a_store_reads_all_of_a_large_table(tmp_path):
    ea, script = beside(np.zeros(10**5))
    sweep(ea, store=tmp_path / "s")
    script["TABLE"][1] = 1
    with pytest.warns(UserWarning, match="other content"):
        sweep(ea, store=tmp_path / "s")


def test_a_parameter_hides_no_other_column():
    pytest.importorskip("pandas")
    frame = sweep(constant(0.1)).to_frame()
    assert (frame.k[0], frame.algorithm_k[0]) == (2, 0.1)


def test_two_rules_never_share_a_cell():
    rules = [lambda rate, step: 0.1, lambda rate, step: 0.2]
    assert len(sweep([of.CustomEA(rule, jit=False) for rule in rules])) == 2
    with pytest.raises(ValueError, match="of its own"):
        sweep([of.CustomEA(rule, key="a") for rule in rules])


@pytest.mark.slow
@pytest.mark.parametrize(
    "executor",
    [
        "ProcessPoolExecutor(1)",
        "Client(n_workers=1, threads_per_worker=2, host='127.0.0.1', dashboard_address=None)",
    ],
)
def test_workers_run_the_callers_rule_or_refuse(python, tmp_path, executor):
    pytest.importorskip("distributed")
    (tmp_path / "users.py").write_text("K = 0.1\ndef rule(rate, step): return K\n")
    printed = python(f"""
        from concurrent.futures import ProcessPoolExecutor
        from distributed import Client
        import onefifth as of, users
        if __name__ == "__main__":
            eas = [of.CustomEA(users.rule), of.CustomRLS(lambda flips, step: 1 + step.equal)]
            with {executor} as executor:
                for users.K in (0.1, 0.2):
                    there = of.sweep(of.OneMax(9), eas, runs=9, seed=1, executor=executor)
                    here = of.sweep(of.OneMax(9), eas, runs=9, seed=1)
                    print(there == here, *there.failures.values())
    """)
    assert printed.startswith("True\nFalse ValueError: a worker has other code")
