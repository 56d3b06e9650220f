"""A user's rule in studies."""

import pickle
from functools import partial

import pytest

import onefifth as of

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


def test_a_parameter_hides_no_other_column():
    pytest.importorskip("pandas")
    frame = sweep(constant(0.1)).to_frame()
    assert (frame.k[0], frame.algorithm_k[0]) == (2, 0.1)


def test_two_rules_never_share_a_cell():
    rules = [lambda rate, step: 0.1, lambda rate, step: 0.2]
    assert len(sweep([of.CustomEA(rule, jit=False) for rule in rules])) == 2
    with pytest.raises(ValueError, match="of its own"):
        sweep([of.CustomEA(rule, key="a") for rule in rules])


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
