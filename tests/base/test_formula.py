import json
import math

import pytest

import onefifth as of


@pytest.mark.parametrize(
    "text, value",
    [
        ("1 + 1/sqrt(n)", 1.25),
        ("2^-1 * log2(n)", 2),
        ("-n**2 + ln(exp(300))", 44),
        ("e*1e0*n/n", math.e),
    ],
)
def test_a_formula_is_its_value_at_n(text, value):
    given, number = (of.SelfAdjustingEA(update_strength=f) for f in (text, value))
    runs = of.batch(of.OneMax(16), given, runs=3, seed=1)
    assert runs == of.batch(of.OneMax(16), number, runs=3, seed=1)
    assert of.theory.bound(16, given).mean == of.theory.bound(16, number).mean
    pytest.importorskip("pandas")
    assert runs.to_frame().update_strength[0] == pytest.approx(value)


def test_spelling_makes_no_other_algorithm():
    assert of.StaticEA(" 1 / n ^ 2") == of.StaticEA("1/n**2") != of.StaticEA("1/n")
    assert (of.StaticEA("1/50"), of.RLS("5/2")) == (of.StaticEA(0.02), of.RLS(3))


def test_every_runner_and_the_theory_take_one():
    text, number = of.SelfAdjustingEA(min_rate="1/n"), of.SelfAdjustingEA(min_rate=1 / 20)
    problem = of.LeadingOnes(20)
    for engine in ("bits", "chain"):
        ours = of.run(problem, text, seed=1, budget="n**2/3", engine=engine)
        assert ours == of.run(problem, number, seed=1, budget=133, engine=engine)
    assert of.theory.runtime(20, text).mean == of.theory.runtime(20, number).mean
    assert of.theory.runtime(20, of.FastEA("40/n")).mean == of.theory.runtime(20, of.FastEA(2)).mean
    assert of.Optimizer(20, text).ask().shape == (20,)


def test_one_algorithm_and_budget_span_a_stored_sweep(tmp_path, cli):
    line = "sweep onemax -n 10,40 --algorithm rls --flips n/10 --budget n/2 --runs 2 --json --store"
    cells = json.loads(cli(line, tmp_path / "s")[1])["cells"]
    assert [(cell["flips"], cell["budget"]) for cell in cells] == [(1, 5), (4, 20)]
    problems = [of.OneMax(10), of.OneMax(40)]
    study = of.sweep(problems, of.RLS("n / 10"), runs=2, budget="n / 2", store=tmp_path / "s")
    with pytest.raises(ValueError, match="budget=n/2"):
        of.sweep(problems, of.RLS(), runs=2, budget=5, store=tmp_path / "s")
    pytest.importorskip("pandas")
    assert study.to_frame().equals(of.load(tmp_path / "s").to_frame())


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n +",
        "1 0",
        "2n",
        "m",
        "n.real",
        "__import__('os')",
        "log(n, 2)",
        "n//2",
        "9**9**9**n",
        "1/(n-5)",
        "sqrt(-n)",
        "(-n)**.5",
        "-" * 199 + "n",
        "(" * 9999,
        "10/n",
        "1e999*n",
        "1j",
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_is_named_before_any_work(text):
    calls = []
    problems = [of.Function(calls.append, n) for n in (20, 5)]
    with pytest.raises(ValueError, match="min_rate"):
        of.sweep(problems, of.SelfAdjustingEA(min_rate=text), runs=1, budget=1)
    assert not calls


def test_parameters_are_checked_against_each_other_at_each_n():
    with pytest.raises(ValueError, match=r"n = 3: min_rate .* max_rate"):
        of.run(of.OneMax(3), of.SelfAdjustingEA(min_rate="2/n"))
