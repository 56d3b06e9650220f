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


@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
def test_any_executor_gives_the_same_study(python, pool):
    printed = python(f"""{GRID}
        if __name__ == "__main__":
            with {pool}(2) as pool:
                print(of.sweep(**grid(), executor=pool) == of.sweep(**grid()))
    """)
    assert printed == "True\n"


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


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_study(python):
    pytest.importorskip("distributed")
    printed = python(f"""{GRID}
        if __name__ == "__main__":
            from distributed import Client, LocalCluster
            from onefifth._studies import chunk, schedule

            options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
            with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
                victim = min(client.run(os.getpid).values())
                learn, chunks, enclosed = schedule._Backlog.learn, [], []
                launch = schedule.Schedule._launch

                def kill_midway(self, done):
                    chunks.append(done)
                    if len(chunks) == 14:
                        os.kill(victim, signal.SIGKILL)
                    learn(self, done)

                def note(self, backlog, chunk, enclose):
                    enclosed.append(enclose)
                    launch(self, backlog, chunk, enclose)

                expected = of.sweep(**grid())
                schedule._Backlog.learn, schedule.Schedule._launch = kill_midway, note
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
