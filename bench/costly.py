"""Costly functions: on four workers, with the cache, and with several strings in each call."""

import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np

import onefifth as of
from timing import print_table, race

MATRIX = np.random.default_rng(1).integers(-9, 10, (40, 40))
QUBO = of.QUBO(MATRIX)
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


def in_bulk(algorithm: object, size: int) -> list[str]:
    """A call takes 1 ms, and 10 microseconds more for each string."""
    calls = []

    def several(strings: np.ndarray) -> np.ndarray:
        calls.append(len(strings))
        time.sleep(0.001 + 1e-5 * len(strings))
        return (strings @ MATRIX * strings).sum(axis=1)

    def one(x: np.ndarray) -> int:
        time.sleep(0.00101)
        return x @ MATRIX @ x

    def run(f: object, batch_size: int | None, seed: int) -> int:
        problem = of.Function(f, 40, maximize=False, batch_size=batch_size)
        result = of.run(problem, algorithm, budget=600, seed=seed)
        assert result == of.run(QUBO, algorithm, budget=600, seed=seed)
        return 1

    rivals = {"one": partial(run, one, None), "several": partial(run, several, size)}
    alone, together = race(rivals, 5).values()
    figures = f"{len(calls) / 5:.0f}", f"{sum(calls) / 5:.0f}", f"{alone.ns / together.ns:.1f}"
    return [f"`{algorithm!r}`", str(size), *figures]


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
    header = ["Algorithm", "`batch_size`", "Calls", "Values", "Times as fast"]
    cases = [(ALGORITHMS[0], 4), *((each, 16) for each in ALGORITHMS), (ALGORITHMS[0], 64)]
    print_table(header, (in_bulk(*case) for case in cases))
