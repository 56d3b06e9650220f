"""Each in an interpreter of its own, which the worker processes can import."""

import pytest

GRID = """
        import os, pickle, signal, time
        from concurrent.futures import *
        import numpy as np
        import onefifth as of

        def ones(x):
            return int(x.sum())

        def grid():
            large = of.QUBO(np.random.default_rng(1).integers(-9, 9, (200, 200)))
            problems = [of.LeadingOnes(30), large, of.Function(ones, 9)]
            algorithms = [of.RLS(), of.SelfAdjustingEA()]
            return dict(problems=problems, algorithms=algorithms, runs=60, seed=1, budget=500)
"""


@pytest.mark.slow
@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
def test_any_executor_gives_the_same_study(python, pool):
    printed = python(f"""{GRID}
        if __name__ == "__main__":
            with {pool}(2) as pool:
                print(of.sweep(**grid(), executor=pool) == of.sweep(**grid()))
    """)
    assert printed == "True\n"


@pytest.mark.slow
@pytest.mark.parametrize("shared_disk, copies", [(True, 0), (False, 1)])
def test_a_large_problem_does_not_travel_with_every_chunk(python, shared_disk, copies):
    printed = python(f"""{GRID}
        class Counting(ProcessPoolExecutor):
            large = 0

            def submit(self, function, chunk):
                self.large += len(pickle.dumps(chunk)) > 100_000
                if chunk.problem.path and not {shared_disk} and os.path.exists(chunk.problem.path):
                    os.remove(chunk.problem.path)
                return super().submit(function, chunk)

        if __name__ == "__main__":
            with Counting(1) as pool:
                print(of.sweep(**grid(), executor=pool) == of.sweep(**grid()), pool.large)
    """)
    same, large = printed.split()
    assert same == "True"
    assert copies <= int(large) <= 2 * copies  # two chunks are under way at a time


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_study(python):
    pytest.importorskip("distributed")
    printed = python(f"""{GRID}
        if __name__ == "__main__":
            from distributed import Client, LocalCluster
            from onefifth._runs.workers import sending
            from onefifth._studies import schedule

            options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
            with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
                victim = min(client.run(os.getpid).values())
                learn, chunks, enclosed = schedule._Backlog.learn, [], []
                mend = sending.Sender.mend

                def kill_midway(self, done):
                    chunks.append(done)
                    if len(chunks) == 14:
                        os.kill(victim, signal.SIGKILL)
                    learn(self, done)

                def note(self, error):
                    enclosed.append(True)
                    mend(self, error)

                expected = of.sweep(**grid())
                schedule._Backlog.learn, sending.Sender.mend = kill_midway, note
                study = of.sweep(**grid(), executor=client, store="study.db")
                print(study == expected == of.load("study.db"), len(chunks) > 20, any(enclosed))
                print(victim in client.run(os.getpid).values())
    """)
    assert printed.split() == ["True", "True", "False", "False"]


def test_a_worker_with_stale_data_or_an_odd_exception_spoils_no_other_cell(python, tmp_path):
    (tmp_path / "users.py").write_text(
        "K = 1\n"
        "def score(x): return K\n"
        "class Odd(Exception):\n"
        "    def __init__(self, a, b): super().__init__(a)\n"
        "def odd(x): raise Odd('no value', 2)\n"
    )
    printed = python("""
        from concurrent.futures import ProcessPoolExecutor
        import onefifth as of, users
        if __name__ == "__main__":
            problems = [of.Function(users.score, 3), of.Function(users.odd, 3), of.OneMax(3)]
            with ProcessPoolExecutor(1) as pool:
                for users.K in (1, 2):
                    study = of.sweep(problems, of.RLS(), runs=2, budget=9, executor=pool, store="s")
                    print(len(study), *study.failures.values())
    """)
    first, second = printed.splitlines()
    assert first == "2 RuntimeError: Odd: no value"
    assert second.startswith("1 ValueError: a worker has other code or data")


CLASSES = """
        import time, warnings
        from concurrent.futures import *
        import onefifth as of

        class Refusal(Exception):
            pass

        class Model:
            busy = False

            def __call__(self, x):
                if WEIGHT < 0:
                    raise Refusal
                assert not self.busy
                self.busy = True
                time.sleep(0.001)
                self.busy = False
                return WEIGHT * int(x.sum())

        def check(executor):
            global WEIGHT
            before, settings = dict(vars(Model)), dict(runs=9, budget=5, seed=1)
            for WEIGHT in (1, 10, 1):
                given = of.Function(Model(), 8), of.RLS()
                there = of.sweep(*given, executor=executor, **settings)
                print([*there.values()] == [*of.sweep(*given, **settings).values()])
            WEIGHT = -1
            try:
                of.sweep(of.Function(Model(), 8), of.RLS(), executor=executor, **settings)
            except Refusal:
                print(before["__call__"] is Model.__call__)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "executor",
    [
        "ThreadPoolExecutor(3)",
        "ProcessPoolExecutor(1)",
        "Client(n_workers=1, threads_per_worker=3, host='127.0.0.1', dashboard_address=None)",
        "Client(processes=False, protocol='tcp', host='127.0.0.1', dashboard_address=None)",
    ],
)
def test_workers_run_the_callers_class_one_call_at_a_time_and_leave_it_alone(python, executor):
    pytest.importorskip("distributed")
    printed = python(f"""{CLASSES}
        if __name__ == "__main__":
            from distributed import Client
            with {executor} as executor:
                check(executor)
    """)
    assert printed.split() == ["True"] * 4


@pytest.mark.parametrize("where", ["True", "x.all()"])
def test_a_worker_whose_values_differ_is_refused_with_no_store(python, tmp_path, where):
    (tmp_path / "users.py").write_text(f"K = 1\ndef f(x): return x.sum() + K * {where}\n")
    printed = python("""
        from concurrent.futures import ProcessPoolExecutor
        import onefifth as of, users
        if __name__ == "__main__":
            with ProcessPoolExecutor(1) as pool:
                for users.K in (1, 2):
                    try:
                        problem = of.Function(users.f, 12)
                        of.sweep(problem, of.RLS(), runs=2, budget=999, executor=pool)
                    except ValueError as error:
                        print(users.K, error)
    """)
    assert printed.startswith("2 a worker has other code or data")


def test_a_dead_pool_is_named_and_carries_all_that_finished(python):
    printed = python(f"""{GRID}
        def fatal(x, caller=os.getpid()):
            return 0 if os.getpid() == caller else os._exit(1)

        if __name__ == "__main__":
            settings = dict(algorithms=of.RLS(), runs=9, budget=50, seed=1)
            with ProcessPoolExecutor(1) as pool:
                try:
                    of.sweep([of.OneMax(9), of.Function(fatal, 9)], executor=pool, **settings)
                except BrokenExecutor as error:
                    print(error.partial_result == of.sweep(of.OneMax(9), **settings))
    """)
    assert printed == "True\n"


@pytest.mark.slow
def test_an_adaptive_cluster_sees_enough_work_to_grow(python):
    pytest.importorskip("distributed")
    printed = python(f"""{GRID}
        def slow(x):
            time.sleep(0.05)
            return 0

        if __name__ == "__main__":
            from distributed import Client
            from onefifth._base.progress import Progress

            def show(self, done):
                if client.sync(client.scheduler.adaptive_target) > 1:
                    raise KeyboardInterrupt

            Progress.show = show
            options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
            with Client(n_workers=1, **options) as client:
                try:
                    of.sweep(of.Function(slow, 9), of.RLS(), runs=60, budget=10, executor=client)
                except KeyboardInterrupt:
                    print("it would grow")
    """)
    assert printed == "it would grow\n"


def test_a_copy_with_tables_and_classes_has_the_hash_that_a_store_expects(python):
    pytest.importorskip("pandas")
    printed = python(f"""{GRID}
        import dataclasses
        import pandas, scipy.sparse

        n = 4
        TABLE = pandas.DataFrame(dict(a=[1, 2, 3, 4], b=list("wxyz")))
        TABLE["c"] = TABLE.a / 2
        MATRIX = scipy.sparse.eye(n, format="csr")

        @dataclasses.dataclass
        class Model:
            n: int

            def __call__(self, x):
                return float(TABLE.c @ (MATRIX @ x)) + self.n

        def rule(rate, step):
            return 1 / step.n

        given = of.Function(Model(n), n), of.CustomEA(rule, jit=False)
        with ProcessPoolExecutor(1) as pool:
            pool.submit(int).result()
            print(len(of.sweep(*given, runs=2, budget=9, executor=pool, store="s")))
    """)
    assert printed == "1\n"
