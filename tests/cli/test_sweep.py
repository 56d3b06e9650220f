import csv
import json
import math

import pytest

import onefifth as of


def test_options_apply_where_they_fit_and_the_store_can_be_read_again(cli, tmp_path):
    store, table = tmp_path / "s.db", tmp_path / "s.csv"
    line = "sweep onemax jump -n 8,9 -k 2 --algorithm self-adjusting,rls --success-ratio 1,4"
    code, out, _ = cli(line, "--runs", 3, "--budget", 99, "--trace", "--store", store)
    study = of.load(store)
    assert (code, len(study), out) == (0, 12, f"{study}\n")
    code, out, _ = cli("sweep --json --store", store, "--csv", table, "--ioh", tmp_path / "ioh")
    cell = study[of.Jump(9, 2), of.RLS()]
    assert json.loads(out)["cells"][-1]["evaluations"] == cell.evaluations.tolist()
    with table.open() as file:
        rows = list(csv.DictReader(file))
    assert [int(row["seed"]) for row in rows[-3:]] == cell.seeds.tolist()
    assert len(list(tmp_path.glob("ioh/*/*.json"))) == 6
    pytest.importorskip("pandas")
    assert list(rows[0]) == list(study.to_frame())


def test_a_files_name_is_no_formula_in_the_csv(cli, tmp_path):
    (tmp_path / "=1+1").write_text("2 1\n1 2 -3\n")
    cli("sweep --runs 1 --budget 1 --start 01 --csv", tmp_path / "s.csv", tmp_path / "=1+1")
    with (tmp_path / "s.csv").open() as file:
        (row,) = csv.DictReader(file)
    assert (row["file"], row["fitness"]) == ("'=1+1", "-3")


def test_a_failed_cell_is_reported_with_exit_1(cli):
    code, out, err = cli("sweep onemax -n 2,9 --algorithm rls --flips 3 --runs 2 --budget 9")
    assert (code, "failed" in out, err.count("\n")) == (1, True, 1)


@pytest.mark.parametrize(
    "line, named",
    [
        ("sweep onemax -n 5", "--runs"),
        ("sweep onemax -n 5 -k 2 --runs 1", "-k does not apply"),
        ("sweep onemax -n 5 --runs 1 --algorithm rls,none", "none"),
        ("sweep onemax -n 5 --runs 1 --ioh new", "--trace"),
        ("sweep --store a --csv a", "overwrite"),
        ("sweep --store a --budget 5", "--budget does not apply"),
        ("sweep onemax -n 5 --runs 1 --trace --ioh new --store new/a", "folder of its own"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_2(cli, line, named):
    code, out, err = cli(line)
    assert (code, out, err.count("\n"), named in err) == (2, "", 1, True)


def test_repeats_commas_and_fractions_add_to_the_grid(cli):
    line = "sweep onemax,leadingones -n 4 -n 5 --algorithm rls --algorithm self-adjusting --runs 1"
    cells = json.loads(cli(line, "--success-ratio", "e-1,1/2", "--json")[1])["cells"]
    assert len(cells) == 12
    assert {cell.get("success_ratio") for cell in cells} == {None, 0.5, math.e - 1}
