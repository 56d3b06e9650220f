import itertools
import json
import signal
import subprocess
import sys

import pytest

import onefifth as of
from onefifth._runs.chain import vector_width


def test_a_batch_is_summarised(cli):
    code, out, err = cli("run leadingones -n 40 --runs 20 --seed 1")
    assert (code, err) == (0, "")
    assert f"{of.batch(of.LeadingOnes(40), runs=20, seed=1).mean:,.1f} evaluations" in out


@pytest.mark.parametrize(
    "options, algorithm",
    [
        ("fast --beta 2", of.FastEA(2)),
        ("one-plus-lambda --max-offspring 4", of.OnePlusLambdaEA(max_offspring=4)),
        ("one-plus-lambda-lambda --success-ratio 3", of.OnePlusLambdaLambdaGA(success_ratio=3)),
    ],
)
def test_the_rivals_have_names(cli, options, algorithm):
    printed = json.loads(cli(f"run jump -n 9 -k 2 --seed 1 --json --algorithm {options}")[1])
    assert printed["evaluations"] == of.run(of.Jump(9, 2), algorithm, seed=1).evaluations


def test_json_has_the_attributes_of_a_batch(cli):
    printed = json.loads(
        cli("run onemax -n 40 --runs 5 --seed 0 --success-ratio 4 --resample --json")[1]
    )
    runs = of.batch(
        of.OneMax(40), of.SelfAdjustingEA(success_ratio=4, resample=True), runs=5, seed=0
    )
    assert printed["evaluations"] == runs.evaluations.tolist()
    assert printed["seeds"] == runs.seeds.tolist()
    assert (printed["mean"], printed["best"]["x"]) == (runs.mean, [1] * 40)


def test_json_has_the_attributes_of_a_result(cli):
    printed = json.loads(cli("run onemax -n 3 --algorithm rls --start 000 --trace --json")[1])
    assert printed["trace"]["fitness"] == [0, 1, 2, 3]


def test_unsolved_runs_get_no_mean_time_and_valid_json(cli):
    line = "run leadingones -n 1000 --runs 2 --budget 1e2"
    assert "0 solved" in cli(line)[1]
    assert "evaluations" not in cli(line)[1]
    assert json.loads(cli(line, "--json")[1])["ert"] is None


@pytest.mark.parametrize(
    "line, named",
    [
        ("", "command"),
        ("run leadingones", "needs -n"),
        ("run nothing -n 5", "nothing"),
        ("run onemax -n five", "five"),
        ("run onemax -n 5 --budget 0", "budget"),
        ("run onemax -n 5 --rate 0.1", "--rate does not apply"),
        ("run onemax -n 5 --algorithm scheduled", "needs --rates"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_2(cli, line, named):
    code, out, err = cli(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert named in err


def test_it_runs_as_a_module():
    out = subprocess.check_output([sys.executable, "-m", "onefifth", "--version"], text=True)
    assert out == f"onefifth {of.__version__} (vector width: {vector_width()})\n"


@pytest.mark.parametrize("hard, verdict", [("h 2 0", "all hold"), ("h 2 0\nh -2 0", "1 violated")])
def test_a_file_is_run_and_its_best_string_written(cli, tmp_path, hard, verdict):
    (tmp_path / "f").write_text(f"{hard}\n3 -1 0\n1 2 0\n")
    code, out, _ = cli("run --budget 99 --runs 2 --seed 1 --out", tmp_path / "x", tmp_path / "f")
    assert (code, (tmp_path / "x").read_text()) == (0, "01\n")
    assert verdict in out
    assert verdict in cli("run --budget 1 --start", tmp_path / "x", tmp_path / "f")[1]


@pytest.mark.parametrize("out", ["f", "missing/x", "."])
def test_a_bad_place_for_the_best_string_is_refused_before_the_run(cli, tmp_path, out):
    (tmp_path / "f").write_text("h 1 0\n")
    code, _, err = cli("run --budget 1e18 --out", tmp_path / out, tmp_path / "f")
    assert (code, (tmp_path / "f").read_text()) == (2, "h 1 0\n")
    assert "--out" in err


@pytest.mark.slow
@pytest.mark.parametrize("more", ["", "--runs 5", "--runs 5 --engine chain"])
def test_ctrl_c_prints_the_best_so_far(cli, tmp_path, monkeypatch, more):
    calls = itertools.count()

    def interrupt(self, done):
        if next(calls) == 10:
            raise KeyboardInterrupt

    monkeypatch.setattr("onefifth._base.progress.Progress.show", interrupt)
    code, out, _ = cli(f"run leadingones -n 100000 --json {more} --out", tmp_path / "x")
    printed = json.loads(out)
    assert (code, "interrupted" in printed) == (130, True)
    assert printed["fitness"] == (tmp_path / "x").read_text().index("0")


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_to_end_does_what_ctrl_c_does(cli, tmp_path, monkeypatch, name):
    number = getattr(signal, name)
    before = signal.signal(number, signal.SIG_DFL)
    monkeypatch.setattr(
        "onefifth._base.progress.Progress.show",
        lambda _, done: done and signal.raise_signal(number),
    )
    code, out, _ = cli("run leadingones -n 100000 --json --out", tmp_path / "x")
    assert (code, signal.signal(number, before)) == (128 + number, signal.SIG_DFL)
    assert json.loads(out)["fitness"] == (tmp_path / "x").read_text().index("0")


def test_a_qubo_file_takes_a_direction_and_an_instance(cli, tmp_path):
    (tmp_path / "q").write_text("2\n1 1\n1 1 5\n2 1\n1 2 -1000\n")
    line = "run --instance 2 --minimize --target -2e3 --seed 1 --json"
    assert json.loads(cli(line, tmp_path / "q")[1])["fitness"] == -2000
    cells = json.loads(cli("sweep --instance 1,2 --runs 1 --budget 99 --json", tmp_path / "q")[1])
    assert [cell["file"] for cell in cells["cells"]] == ["q#1", "q#2"]


def test_the_best_string_is_written_by_its_labels(cli, tmp_path):
    (graph := tmp_path / "g.csv").write_text("=a,b\n")
    cli("run --start 01 --budget 1 --labels --out", tmp_path / "x", graph)
    assert (tmp_path / "x").read_text() == "label,bit\n'=a,0\nb,1\n"
    assert json.loads(cli("run --budget 1 --json --start", tmp_path / "x", graph)[1])["x"] == [0, 1]


def test_limits_and_restarts(cli):
    code, out, _ = cli("run jump -n 40 -k 9 --seed 1 --patience 5*n --restart-after n --json")
    expected = of.run(of.Jump(40, 9), seed=1, patience=200, restart_after=40)
    assert (code, json.loads(out)["evaluations"]) == (0, expected.evaluations)
    code, out, _ = cli("run leadingones -n 1e5 --time-limit 0.01 --runs 2")
    assert (code, "of which 0 solved" in out) == (0, True)


def test_tables_show_the_limits_that_are_used(cli, tmp_path):
    cli("sweep onemax -n 8,9 --runs 1 --patience 2*n --csv", table := tmp_path / "runs.csv")
    header, *rows = (line.split(",") for line in table.read_text().splitlines())
    assert [row[header.index("patience")] for row in rows] == ["16", "18"]
    assert "time_limit" not in header
