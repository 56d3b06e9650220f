"""The cache, and one run's calls on an executor."""

import ctypes
import sys
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np
import pytest

import onefifth as of
from every_algorithm import each_algorithm, rugged
from onefifth import _core
from onefifth._runs.ahead import guesses

RESAMPLING = of.SelfAdjustingEA(resample=True, min_rate="1/n")
ARGUMENTS = {"seed": 1, "budget": 300, "restart_after": 40, "trace": True}


class Logged:
    def __init__(self, f=rugged):
        self.f, self.seen = f, []

    def __call__(self, x):
        self.seen.append(x.tobytes())
        return self.f(x)


class Rounds(Executor):
    """Answers all its calls whenever the run waits."""

    _max_workers = 4

    def __init__(self):
        self.rounds, self.pending = 0, []

    def submit(self, call):
        self.pending.append((future := Future(), call))
        return future

    def answer(self, *waited):
        self.rounds += 1
        while self.pending:
            future, call = self.pending.pop()
            future.set_result(call())


@each_algorithm
def test_a_cache_saves_the_repeated_calls_and_changes_no_run(algorithm):
    plain, cached = Logged(), Logged()
    expected = of.run(of.Function(plain, 9), algorithm, **ARGUMENTS)
    problem = of.Function(cached, 9, cache=True)
    for _ in range(2):  # each run has its own
        assert of.run(problem, algorithm, **ARGUMENTS) == expected
    assert cached.seen == [*dict.fromkeys(plain.seen)] * 2


def test_a_c_function_has_the_cache_and_the_executor_too():
    seen = []

    @ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_int64), ctypes.c_int64)
    def f(x, n):
        seen.append(tuple(x[:n]))
        return sum(x[:n]) / 3

    result = of.run(of.Function(f, 9, maximize=False, cache=True), **ARGUMENTS)
    assert len(seen) == len(set(seen))
    with ThreadPoolExecutor(3) as pool:
        assert of.run(of.Function(f, 9, maximize=False), executor=pool, **ARGUMENTS) == result


@pytest.mark.slow
def test_the_cache_forgets_what_it_has_not_met_for_long():
    n = 2**21  # a generation is 127 strings
    cache, x = _core.Cache(n), np.zeros(n, np.int64)

    def string(number):
        x[:9] = number >> np.arange(9) & 1
        return x

    for number in range(260):
        cache.add(string(number), number)
        if number % 100 == 0:
            assert cache.find(string(0)) == 0
    assert [cache.find(string(number)) for number in (0, 1, 259)] == [0, None, 259]


@each_algorithm
@pytest.mark.parametrize("cache", [False, True])
def test_an_executor_changes_no_run(algorithm, cache):
    f, told = Logged(), [[], []]
    problem = of.Function(f, 12, maximize=False, cache=cache)
    expected = of.run(problem, algorithm, callback=told[0].append, **ARGUMENTS)
    f.seen.clear()
    with ThreadPoolExecutor(4) as pool:
        result = of.run(problem, algorithm, callback=told[1].append, executor=pool, **ARGUMENTS)
    assert (result, told[1]) == (expected, told[0])
    assert len(set(f.seen)) == len(f.seen) if cache else len(f.seen) >= 300


@pytest.mark.parametrize(
    "algorithm", [RESAMPLING, of.SelfAdjustingEA(), of.TwoRateEA(8), of.OnePlusLambdaLambdaGA()]
)
def test_four_workers_need_under_a_third_of_the_rounds(algorithm, monkeypatch):
    monkeypatch.setattr("onefifth._runs.workers.overlap.wait", (pool := Rounds()).answer)
    qubo = of.QUBO(np.random.default_rng(1).integers(-9, 10, (40, 40)))
    of.run(of.Function(qubo, 40), algorithm, budget=1000, seed=1, executor=pool)
    assert 250 <= pool.rounds < 333


def test_only_an_error_on_a_string_that_the_run_reaches_counts():
    plain = Logged(np.sum)
    expected = of.run(of.Function(plain, 40), RESAMPLING, **ARGUMENTS)
    values = {x: int(np.frombuffer(x, np.int64).sum()) for x in plain.seen}
    picky = Logged(lambda x: values[x.tobytes()])
    with ThreadPoolExecutor(4) as pool:
        assert of.run(of.Function(picky, 40), RESAMPLING, executor=pool, **ARGUMENTS) == expected
        assert set(picky.seen) - set(values)
        del values[plain.seen[20]]
        with pytest.raises(KeyError) as caught:
            of.run(of.Function(picky, 40), RESAMPLING, executor=pool, **ARGUMENTS)
    assert caught.value.partial_result.evaluations == plain.seen.index(plain.seen[20])


def test_a_time_limit_does_not_wait_for_a_call_that_hangs():
    release, start = threading.Event(), np.ones(30)
    problem = of.Function(lambda x: 1 if x.all() else release.wait(60), 30)
    arguments = {"seed": 1, "start": start}
    with ThreadPoolExecutor(2) as pool:
        ea = of.FastEA(resample=True)
        result = of.run(problem, ea, time_limit=0.05, executor=pool, **arguments)
        release.set()
    assert result == of.run(problem, ea, budget=1, **arguments)


def test_a_warm_cache_on_an_executor_still_ends():
    with ThreadPoolExecutor(2) as pool:
        problem = of.Function(np.sum, 2, cache=True)
        assert of.run(problem, time_limit=0.1, executor=pool).evaluations > 4


def test_a_rule_may_fail_on_steps_that_never_come():
    ea = of.CustomEA(lambda rate, step: 1 / (not step.worse) / 3, resample=True, jit=False)
    with ThreadPoolExecutor(4) as pool:
        assert of.run(of.Function(len, 30), ea, budget=50, executor=pool).evaluations == 50


def test_what_an_executor_cannot_serve_is_refused():
    rates = iter(np.linspace(0.1, 0.9, 999))
    forgetful = of.CustomEA(lambda rate, step: next(rates), jit=False)
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(ValueError, match=r"executor.*OneMax"):
            of.run(of.OneMax(5), executor=pool)
        with pytest.raises(ValueError, match="different answers"):
            of.run(of.Function(len, 5), forgetful, budget=9, executor=pool)
    with pytest.raises(TypeError, match="executor"):
        of.run(of.Function(len, 5), budget=9, executor=4)


PRELUDE = """
        import os, signal, time
        from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
        import numpy as np
        import onefifth as of

        class Model:
            def __init__(self):
                self.weights = np.arange(9000) % 7 - 2
            def __call__(self, x):
                return int(x @ self.weights[:30])

        def attempt(f, executor, budget=60):
            try:
                return of.run(of.Function(f, 30), seed=1, executor=executor, budget=budget)
            except BaseException as error:
                return type(error).__name__, error.partial_result and error.partial_result.fitness
"""


def test_dropping_the_guesses_calls_nothing_that_could_swallow_ctrl_c():
    ahead, calls = guesses(of.Optimizer(9, seed=1)._core, lambda run, x: None), []
    next(ahead)
    sys.setprofile(lambda frame, event, _: calls.append(frame.f_code.co_name))
    ahead.close()
    sys.setprofile(None)
    assert set(calls) <= {"guesses", sys._getframe().f_code.co_name}


def test_processes_give_the_same_run_or_keep_the_best_so_far(python, tmp_path):
    (tmp_path / "mine.py").write_text("SCALE = 1\ndef f(x):\n    return SCALE * x.sum()\n")
    printed = python(f"""{PRELUDE}
        import mine

        def dying(x):
            return os._exit(1) if x.sum() > 24 else x.sum()

        # Ctrl-C comes while the run waits. Inside `concurrent.futures` it can leave a lock held.
        def stalling(x, calls=iter(range(20))):
            time.sleep(0.6 * (next(calls, None) is None))
            return len(x)

        if __name__ == "__main__":
            with ProcessPoolExecutor(2) as pool:
                print([attempt(f, pool) == attempt(f, None) for f in (Model(), mine.f)])
                mine.SCALE = 2
                print(attempt(mine.f, pool))
                name, best = attempt(dying, pool, budget=9999)
                print(name, 20 < best <= 24)
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            with ThreadPoolExecutor(2) as pool:
                print(attempt(stalling, pool, budget=1e15))
    """)
    assert printed.splitlines() == [
        "[True, True]",
        "('ValueError', None)",
        "BrokenProcessPool True",
        "('KeyboardInterrupt', 30)",
    ]


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_run(python):
    pytest.importorskip("distributed")
    printed = python(f"""{PRELUDE}
        if __name__ == "__main__":
            from distributed import Client, LocalCluster

            options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=3)
            with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
                print(attempt(Model(), client) == attempt(Model(), None))
    """)
    assert printed == "True\n"
