import bz2
import gzip
import lzma
import os
import random
from pathlib import Path

import numpy as np
import pytest

import onefifth as of

CNF = "c a formula\np cnf 5 4\n1 -2 0\n2 2 3 0\n-4 4 0\n0\n"
OLD = f"p wcnf 3 3 {2**61}\n{2**61} 1 2 0\n{2**60 + 1} -1 0\n{2**60 - 1} -2 3 0\n"
NEW = f'c{{"a": 1}}\nh 1 2 0\n{2**60 + 1} -1 0\n{2**60 - 1} -2 3 0\n'
GSET = "4 3\n1 2 1\n2 3 -7\n3 3 1\n"
WEIGHTED = of.MaxSAT([[-1], [-2, 3]], weights=[2**60 + 1, 2**60 - 1], hard=[[1, 2]])
MEANINGS = {
    CNF: of.MaxSAT([[1, -2], [2, 2, 3], [-4, 4], []], n=5),
    OLD: WEIGHTED,
    NEW: WEIGHTED,
    GSET: of.MaxCut([(0, 1), (1, 2, -7), (2, 2)], n=4),
}
FORMS = {
    "clean": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blanks": lambda text: text.replace(" ", " \t ").replace("\n", " \n\n ").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "comments": lambda text: text.replace("\n", f"\nc {'é 0 ' * 30_000}\n").encode("latin-1"),
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]
    },
    **{
        module.__name__: lambda text, module=module: module.compress(text.encode("utf-16"))
        for module in [gzip, lzma, bz2]
    },
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="instance", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return of.read_problem(tmp_path / name, **options)

    return read


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("text", MEANINGS, ids=["cnf", "old", "new", "gset"])
def test_every_ordinary_form_gives_the_same_problem(read, text, form):
    assert read(FORMS[form](text)) == MEANINGS[text]


@pytest.mark.parametrize(
    "text, meaning",
    [
        ("p cnf 5 4\n1\n-2 0 2 2\nc between\n3 0 -4 4 0 0\n%\n0\n\n", MEANINGS[CNF]),
        ("p wcnf 2 2\n9\n1\n0 0 -2 0\n", of.MaxSAT([[1], [-2]], weights=[9, 0])),
        ("p wcnf 2 2 5\n6 1 0\n4 2 0\n", of.MaxSAT([[2]], weights=[4], hard=[[1]])),
        ("5 0\n3 -7 0 h 1 0\n", of.MaxSAT([[], [-7]], weights=[5, 3], hard=[[1]])),
        ("5 0\n", of.MaxCut([], n=5)),
        ("# a graph\n2 2\n1 2 0\n2 1 -.5e1\n", of.MaxCut([(0, 1, 0), (1, 0, -5.0)])),
    ],
)
def test_layouts(read, text, meaning):
    assert read(text) == meaning


@pytest.mark.parametrize(
    "content, message",
    [
        ("", ": the file holds no problem"),
        ("c\np cnf 2 2\n1 0\n", ", line 3: .*1 of the 2 clauses.*broken download"),
        ("p cnf 2 1\n1 0\n2 0\nc\n", ", line 3: .*more clauses"),
        ("p cnf 2 1\n1 2\n", ", line 2: .*does not end with 0"),
        ("p cnf 2 1\n1 -3 0\n", ", line 2: literal -3"),
        ("p cnf 20 1\n1_0 0\n", ", line 2: .*'_'"),
        ("p cnf 2 1\n1 2.0 0\n", ", line 2: .*integer.*'2.0'"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", ", line 4: .*after `%`"),
        ("p cnf 2\n", ", line 1: .*p cnf variables clauses"),
        ("p cnf 99999999999 1\n1 0\n", ", line 1: .*number of variables"),
        ("p wcnf 1 99999999999999 2\n", ", line 1: .*number of clauses"),
        ("p edge 3 2\n", ", line 1: .*p edge"),
        ("p wcnf 2 1 5\n-1 1 0\n", ", line 2: .*weight.*-1"),
        ("p wcnf 2 2 5\n1 1 0\n", ", line 2: .*broken download"),
        ("h 1 0\n3 1 2\n4 1 0\n", ", line 2: .*end its clause"),
        ("h 1 h 2 0\n", ", line 1: .*`h`"),
        ("h 99999999999 0\n", ", line 1: literal"),
        ("3 2\n1 2 1\n", ", line 2: .*broken download"),
        ("3 1\n0 2 1\n", ", line 2: .*vertex.*got 0"),
        ("3 1\n1 2\n", ", line 2: .*u v weight"),
        ("3 1\n1 2 nan\n", ", line 2: .*weight"),
        ("1 2 1\n2 3 1\n", ", line 1: expected"),
        ("<html>\n", ", line 1: expected.*html"),
        (b"PK\x03\x04....", ": .*zip"),
        (gzip.compress(CNF.encode(), mtime=0)[:-5], ".*cut short"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"instance{message}"):
        read(content)


def test_a_cnf_that_lost_its_header_is_not_taken_for_weighted(read):
    with pytest.raises(ValueError, match="no `p cnf` line"):
        read("1 2 0\n", "a.cnf")
    assert read("1 2 0\n", "a.cnf", format="wcnf") == of.MaxSAT([[2]])


def test_format_insists(read):
    with pytest.raises(ValueError, match="vertices edges"):
        read(CNF, format="gset")


def test_mutated_files_give_a_problem_or_a_clear_error(read):
    rng, messages = random.Random(1), []
    pieces = [b"", b" ", b"\n", b"0", b"-", b"h", b"p", b"%", b"\0", b"\xff", b"9" * 30, b"1e5"]
    for _ in range(3000):
        content = FORMS[rng.choice(["clean", "clean", "utf-16", "gzip", "lzma", "bz2"])](
            rng.choice(list(MEANINGS))
        )
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(content) + 1)
            content = content[:at] + rng.choice(pieces) + content[at + rng.randrange(3) :]
        try:
            problem = read(content)
        except ValueError as error:
            messages.append(str(error))
        else:
            result = of.run(problem, budget=20, seed=1)
            assert result.fitness == problem(result.x)
    assert 1000 < len(messages) < 2950
    assert all("instance" in message and "\n" not in message for message in messages)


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


def test_a_few_runs_find_the_best_known_value_of_bqp50(instances):
    numbers = np.array((instances / "bqp50.txt").read_text().split(), dtype=int)
    i, j, q = numbers[3 : 3 + 3 * numbers[2]].reshape(-1, 3).T
    matrix = np.zeros((50, 50), int)
    matrix[i - 1, j - 1] = matrix[j - 1, i - 1] = q
    problem = of.QUBO(matrix, maximize=True)
    assert problem([1] * 50) == -3199
    assert of.batch(problem, runs=30, seed=1, budget=1e5).best.fitness == 2098
