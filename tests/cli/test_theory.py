import json

import pytest

import onefifth as of


def test_theory_prints_the_exact_mean_beside_the_bound(cli):
    out = cli("theory -n 100 --quantiles")[1]
    assert "6,980.1" in out
    assert "bound" in out
    assert "95% quantile" in out
    assert json.loads(cli("theory -n 100 --algorithm rls --target 10 --json")[1])["mean"] == 501
    assert "inf" in cli("theory -n 9 --algorithm rls --flips 2")[1]


def test_tune_prints_parameters_that_give_its_mean(cli):
    tuned = json.loads(cli("tune -n 30 --json")[1])
    ea = of.SelfAdjustingEA(
        update_strength=tuned["update_strength"], success_ratio=tuned["success_ratio"]
    )
    assert of.theory.runtime(30, ea).mean == tuned["mean"] < tuned["default"]["mean"]
    assert "tuned" in cli("tune -n 1")[1]


def test_run_prints_the_exact_mean_only_where_it_applies(cli):
    assert "6,980.1" in cli("run leadingones -n 100 --runs 3")[1]
    assert "exact" not in cli("run leadingones -n 3 --runs 3 --start 000")[1]


@pytest.mark.slow
def test_reproduce_writes_one_page_and_finds_the_misprints(cli, tmp_path):
    printed = json.loads(cli("reproduce -n 300 --runs 50 --json --out", tmp_path / "report")[1])
    verdicts = {row["printed"]: row["agrees"] for row in printed["numbers"]}
    assert all(verdicts[number] for number in ["0.6796", "0.85914", "1.285", "3.92", "7,357"])
    assert not any(verdicts[number] for number in ["0.77201", "0.403792", "6,436", "4,809"])
    for row in printed["simulations"]:
        assert row["mean"] == pytest.approx(row["exact"], rel=0.1)
    assert not printed["claims"][0]["holds"]  # 50 runs cannot show agreement within 2%
    page = (tmp_path / "report/index.html").read_text(encoding="utf-8")
    assert page.count('src="data:image/png') == len(list(tmp_path.glob("report/*.pdf"))) == 6
    assert "EA&gt;0, s = 4" in page


def test_theory_and_tune_take_other_problems(cli):
    assert "19,174" in cli("theory jump -n 20 -k 3 --algorithm static")[1]
    needle = json.loads(cli("theory unitation --values 0,0,7 --algorithm rls --json")[1])
    assert (needle["targets"], needle["mean"]) == ([0, 7], pytest.approx(3.5))
    tuned = json.loads(cli("tune onemax -n 20 --json")[1])
    assert (
        tuned["mean"]
        < tuned["default"]["mean"]
        == of.theory.runtime(of.OneMax(20), of.SelfAdjustingEA()).mean
    )


def test_theory_takes_generations_a_start_and_a_unit(cli):
    ea = "onemax -n 100 --algorithm lambda-ea --offspring 9"
    assert "139.0" in cli(f"theory {ea} --unit generations --quantiles")[1]
    assert "1,248.2" in cli(f"run {ea} --runs 3")[1]
    printed = json.loads(cli("theory onemax -n 4 --algorithm rls --start 0111 --json")[1])
    assert (printed["mean"], printed["unit"]) == (5, "evaluations")
    printed = json.loads(cli("theory onemax -n 2000 --algorithm lambda-ga --offspring 2 --json")[1])
    assert printed["mean"] > 2000
    assert printed["by_target"] is None
