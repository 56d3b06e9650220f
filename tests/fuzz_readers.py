"""Damaged files give a problem or a `ValueError`. As a script, it goes on for some seconds."""

import gzip
import itertools
import random
import sys
import tempfile
import time
import warnings
from pathlib import Path

import onefifth as of
from onefifth._files import READERS

SAMPLES = [
    "c a formula\np cnf 5 4\n1 -2 0\n2 2 3 0\n-4 4 0\n0\n%\n0\n",
    f"p wcnf 3 3 {2**61}\n{2**61} 1 2 0\n0 -1 0\n0.5 -2 3 0\n",
    "h 1 2 0\n3 -1 0\n5 -2 3 0\n",
    "4 3\n1 2 1\n2 3 -7.5\n3 3 1\n",
    "2\n2 1\n1 2 5\n2 2\n1 1 1\n1 2 -3\n",
    "p qubo 0 3 1 1\n0 0 1.5\n0 2 -1\n",
    "p edge 3 2\nn 1 4\ne 1 2\ne 2 3 5\n",
    "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 1 1\n",
    "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    'Title\n;Source;Target;Weight\n0;"a ""b""";c;1,5\n1;c;d;2\n',
    "(0, 1) (1, 1) {'weight': 3}\n(1, 1) x {} # note\n",
    "1,2,3\n2,30,4\n",
]
MATRICES = [
    ",b,a\na,1.5,2\nb,0,-3\n",
    "1 2 3 4\n0 -1 0 2\n0 0 5 6\n0 0 0 7\n",
    "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n",
    "# vartype=BINARY\n0 0 -1.000000\n0 2 4.500000\n",
]
PIECES = [
    *(bytes([byte]) for byte in b' \n\r\t\0\xff0123-+.,;"(){}#%chpe'),
    *(b"", b"9" * 18, b"9" * 30, b"9" * 400, b"1e5", b"1e999", b" 0 ", b"99999999", b"nan"),
]
NAMES = ["a", "a.csv", "a.el", "a.rud", "a.sparse", "a.mtx", "a.wcnf", "a.cnf"]


def attempt(folder, seed, samples=SAMPLES, usual=(None,)):
    """Whether the file that this seed makes is read."""
    rng = random.Random(seed)
    content = rng.choice(samples).encode(rng.choice(["utf-8"] * 9 + ["utf-16"]))
    content = gzip.compress(content, mtime=0) if rng.random() < 0.03 else content
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at, other = (rng.randrange(len(content) + 1) for _ in range(2))
        piece = rng.choice([rng.choice(PIECES)] * 5 + [content[other : other + 9]])
        content = content[:at] + piece + content[at + rng.choice([0, 0, 1, 1, 2, 5, 99]) :]
    (path := folder / rng.choice(NAMES)).write_bytes(content)
    format_, instance = rng.choice([*usual] * 20 + [*READERS]), rng.choice([None, 1])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            problem = of.read_problem(path, format=format_, instance=instance)
    except ValueError as error:
        message = str(error)
    else:
        if problem.n < 10**4:
            result = of.run(problem, budget=20, seed=1)
            assert result.fitness == problem(result.x), content
        return True
    assert message.startswith(str(path)), content
    assert "\n" not in message, content
    return False


if __name__ == "__main__":
    warnings.simplefilter("error")
    end, read = time.monotonic() + float(sys.argv[1]), 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
            read += attempt(Path(folder), seed, *(() if seed % 3 else (MATRICES, [None, "matrix"])))
    print(f"{seed + 1:,} files, of which {read:,} were read")
