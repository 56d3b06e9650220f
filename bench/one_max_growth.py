"""Evaluations over n on OneMax: level for the (1+(λ,λ)) GA, and like ln n for the static EA."""

import math

import onefifth as of
from timing import print_table


def row(n: int) -> list[str]:
    runs = max(10**6 // n // 5, 20)
    cells = []
    for algorithm in (of.OnePlusLambdaLambdaGA(), of.StaticEA()):
        batch = of.batch(of.OneMax(n), algorithm, runs=runs, seed=1)
        cells.append(f"{batch.mean / n:.2f} ± {(batch.ci()[1] - batch.mean) / n:.2f}")
    return [f"{n:,}", f"{runs:,}", *cells, f"{batch.mean / n / math.log(n):.2f}"]


if __name__ == "__main__":
    header = ["n", "runs", "GA / n", "static EA / n", "static EA / (n ln n)"]
    print_table(header, (row(10**k) for k in range(2, 7)))
