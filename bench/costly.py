"""One run with a function that waits 5 ms: alone, and on four workers."""

import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np

import onefifth as of
from timing import print_table, race

QUBO = of.QUBO(np.random.default_rng(1).integers(-9, 10, (40, 40)))
ALGORITHMS = [
    of.SelfAdjustingEA(resample=True, min_rate="1/n"),
    of.SelfAdjustingEA(),
    of.OneCommaLambdaEA(),
    of.OnePlusLambdaLambdaGA(),
]


def waiting(x: np.ndarray) -> int:
    time.sleep(0.005)
    return QUBO(x)


def play(algorithm: object, executor: Executor | None, cache: bool, seed: int) -> int:
    arguments = {"seed": seed, "budget": 400}
    problem = of.Function(waiting, 40, maximize=False, cache=cache)
    result = of.run(problem, algorithm, executor=executor, **arguments)
    assert result == of.run(QUBO, algorithm, **arguments)
    return result.evaluations


def row(algorithm: object, threads: Executor, processes: Executor) -> list[str]:
    ways = [(None, False), (threads, False), (processes, False), (None, True), (threads, True)]
    rivals = {str(way): partial(play, algorithm, *way) for way in ways}
    alone, *others = race(rivals, 3).values()
    return [f"`{algorithm!r}`", *(f"{alone.ns / other.ns:.1f}" for other in others)]


if __name__ == "__main__":
    with ProcessPoolExecutor(4) as processes, ThreadPoolExecutor(4) as threads:
        list(processes.map(waiting, np.zeros((8, 40), int)))
        header = [
            "Times as fast with",
            "4 threads",
            "4 processes",
            "the cache",
            "cache and threads",
        ]
        print_table(header, (row(algorithm, threads, processes) for algorithm in ALGORITHMS))
