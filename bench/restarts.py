"""What restarts are worth in one second on one thread, beside simulated annealing.

Argument: the instances' folder. Needs dwave-samplers.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

import onefifth as of
from timing import print_table

RUNS, SECONDS = 10, 1.0
RESTARTS = [None, "10*n", "100*n", "1000*n"]
BEST_KNOWN = {
    "gka1a.sparse": -3414,
    "bqp50-1.sparse": -2098,
    "bqp100-1.qpbo": -7970,
    "g1.rud": 11_624,
    "g11.rud": 564,
    "g14.rud": 3_064,
    "g22.rud": 13_359,
    "uf250-01.cnf": 0,
    "brock200_4.clq.wcnf.xz": 183,
    "wqueens8_6.wcsp.dir.wcnf": 1,
}


def model_of(problem: of.QUBO | of.MaxCut) -> dimod.BQM:
    model, entries = dimod.BQM(problem.n, "BINARY"), problem._entries
    for i, j, weight in zip(entries.rows, entries.columns, entries.weights, strict=True):
        if isinstance(problem, of.MaxCut):
            model.add_linear_from([(i, -weight), (j, -weight)])
            weight *= 2
        model.add_linear(i, weight) if i == j else model.add_quadratic(i, j, weight)
    return model


def annealed(problem: of.QUBO | of.MaxCut) -> Iterator[int]:
    """As many sweeps as fit into the time: in one read, or in many where that suits it better."""
    model, sampler, sweeps = model_of(problem), SimulatedAnnealingSampler(), 1000
    reads = 100 if problem.n <= 100 else 1
    for seed in range(-2, RUNS):
        start = time.perf_counter()
        sample = sampler.sample(
            model, num_reads=reads, num_sweeps=sweeps, seed=seed + 3
        ).first.sample
        sweeps = int(sweeps * SECONDS / (time.perf_counter() - start))
        if seed >= 0:
            yield problem([sample[i] for i in range(problem.n)])


def cell(values: np.ndarray, best: int) -> str:
    hits = np.sum(values == best)
    return f"{np.abs(values - best).mean():,.1f}" + (f" ({hits})" if hits else "")


def row(path: Path, best: int) -> list[str]:
    problem, ea = of.read_problem(path), of.SelfAdjustingEA(resample=True, min_rate="1/n")
    settings = {"runs": RUNS, "threads": 1, "seed": 1, "time_limit": SECONDS, "target": best}
    ours = [of.batch(problem, ea, restart_after=r, **settings).fitness for r in RESTARTS]
    peer = "" if isinstance(problem, of.MaxSAT) else cell(np.array([*annealed(problem)]), best)
    return [path.name.split(".")[0], f"{best:,}", *(cell(values, best) for values in ours), peer]


if __name__ == "__main__":
    header = ["Instance", "Best known", "No restarts", *RESTARTS[1:], "Annealing"]
    print_table(header, (row(Path(sys.argv[1], name), best) for name, best in BEST_KNOWN.items()))
