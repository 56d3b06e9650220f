"""The instructions for an evaluation, which unlike its time ignore the caches. Needs valgrind.

Arguments: as for problems.py.
"""

import ctypes
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from problems import cases, load
from timing import print_table

EVALUATIONS_A_BIT = 30

if __name__ == "__main__":
    large = [case for case in cases(Path(sys.argv[2])) if case[2] >= 10**4]
    if sys.argv[3:] == ["counted"]:
        for _, kind, n, numbers in large:
            climb = load(ctypes.CDLL(sys.argv[1]), kind, n, numbers)
            os.getppid()  # a call that marks where counting starts and ends
            climb(False, EVALUATIONS_A_BIT * n, 1)
            os.getppid()
        sys.exit()
    with tempfile.TemporaryDirectory() as folder:
        options = ["--dump-before=getppid", f"--callgrind-out-file={folder}/n"]
        command = ["valgrind", "--tool=callgrind", *options, sys.executable, *sys.argv, "counted"]
        subprocess.run(command, check=True, capture_output=True)
        rows = []
        for index, (name, _, n, _) in enumerate(large, 1):
            total = re.findall(r"summary: (\d+)", Path(folder, f"n.{2 * index}").read_text())[0]
            rows.append([name, f"{n:,}", f"{int(total) / (EVALUATIONS_A_BIT * n):.0f}"])
    print_table(["problem", "n", "instructions an evaluation"], rows)
