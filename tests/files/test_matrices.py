import json
import pickle
import subprocess
import sys

import pytest

import onefifth as of
from fuzz_readers import MATRICES, attempt
from onefifth._cli.strings import bits

pytestmark = pytest.mark.filterwarnings("error")
MEANING = of.QUBO([[-1, 4.5], [0, -6]])


@pytest.mark.parametrize(
    "text, labels",
    [
        ("My model;;\n;;\n;p;q\np;-1;4,5\nq;0;-6\n", ("p", "q")),
        (",cafe\u0301,b\nb,4.5,-1\ncaf\u00e9,-6,0\n", ("b", "caf\u00e9")),
        (",7,3\n3,4.5,-1\n7,-6,0\n", (3, 7)),
        (",1,0\n0,4.5,-1\n1,-6,0\n", (0, 1)),
        ("# Q\n-1 4.5\n0 -6\n", (0, 1)),
    ],
)
def test_a_matrix_keeps_its_names(read, text, labels):
    problem = pickle.loads(pickle.dumps(read(text, format="matrix")))
    assert (problem, tuple(problem.labels)) == (MEANING, labels)


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "empty"),
        ("1 2 3\n4 5 6\n", "not square: .* 3 fields, .* 2 rows"),
        ("1 2\n3 4\n5 6\n", "not square"),
        ("1 2\n3 4\n5 6\n7 8\n", "not square"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2: .*empty cell"),
        ("1,2\n,4\n", "line 2: .*number"),
        ("1 2\nnan 4\n", "line 2: .*number"),
        (",a,b\na,1,2\nc,3,4\n", "unknown name 'b'"),
        (",a,a\na,1,2\na,3,4\n", "twice"),
        ("x\n1 2 3\n4 5 6\n7 8 9\n1 1 1\n", "not square"),
        ("nan 2\n3 4\n", "name|number"),
        ("%%MatrixMarket matrix array real symetric\n1 1\n1\n", "symetric"),
        ("%%MatrixMarket matrix array complex general\n1 1\n1 1\n", "complex"),
    ],
)
def test_what_is_no_matrix_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, format="matrix")


def test_a_symmetric_entry_counts_twice_however_large(read):
    text = f"%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 {2**62 + 1}\n"
    assert read(text, format="matrix")([1, 1]) == 2**63 + 2


def test_coo_has_a_bit_for_each_number_up_to_the_largest(read):
    problem = read("0 3 2\n3 0 1\n3 3 -1\n", format="coo", maximize=True)
    assert (problem.n, problem([1, 0, 0, 1]), problem.maximize) == (4, 2, True)


def test_damaged_matrices_give_a_problem_or_a_clear_error(tmp_path):
    outcomes = {attempt(tmp_path, seed, MATRICES, [None, "matrix"]) for seed in range(500)}
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    "format, text", [("matrix", ",q,p\nq,-6,0\np,4,-1\n"), ("coo", "0 0 -6\n0 1 4\n1 1 -1\n")]
)
def test_the_command_line_reads_them(tmp_path, format, text):
    (tmp_path / "q").write_text(text)
    command = f"-m onefifth run q --format {format} --start 10 --budget 1 --json"
    out = subprocess.check_output([sys.executable, *command.split()], cwd=tmp_path)
    assert json.loads(out)["fitness"] == -6


def test_a_start_in_a_file_is_matched_by_label(read, tmp_path):
    problem = read(",=q,p\n=q,-6,0\np,4,-1\n", format="matrix")
    (path := tmp_path / "x").write_text("label,bit\np,0\n'=q,1\n")
    assert problem(bits(str(path))) == -6
    path.write_text("label,bit\n2,0\n1,1\n")
    assert of.MaxSAT([[1], [-2]])(bits(str(path))) == 0
