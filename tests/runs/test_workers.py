"""What a function sees on the workers, under `run` and `sweep` alike."""

import pytest

pytestmark = pytest.mark.parametrize("call", ["run", "sweep"])


def prelude(call):
    return f"""
        import multiprocessing, threading, time, warnings
        from concurrent.futures import ProcessPoolExecutor
        import numpy as np
        import onefifth as of

        def best(f, executor):
            given = of.Function(f, 8), of.RLS()
            settings = dict(budget=100, seed=1, executor=executor)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                if "{call}" == "run":
                    found = of.run(*given, **settings)
                else:
                    found = [*of.sweep(*given, runs=4, **settings).values()][0].best
            return found.fitness, sum("initializer" in str(w.message) for w in caught)

        def pool_of(method="fork", **more):
            return ProcessPoolExecutor(2, multiprocessing.get_context(method), **more)
    """


@pytest.mark.slow
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_function_sees_what_the_initializer_loaded(python, call, method):
    printed = python(f"""{prelude(call)}
        WEIGHTS = np.zeros(8, int)

        def load():
            global WEIGHTS
            WEIGHTS = np.arange(1, 9)

        def value(x):
            return int(WEIGHTS @ x)

        if __name__ == "__main__":
            with pool_of("{method}", initializer=load) as pool:
                print(best(value, pool))
                load()
                print(best(value, pool))
    """)
    assert printed.splitlines() == ["(36, 1)", "(36, 0)"]


def test_a_function_may_use_a_global_lock(python, call):
    printed = python(f"""{prelude(call)}
        LOCK, WEIGHT = threading.Lock(), 1

        def value(x):
            with LOCK:
                return WEIGHT * int(x.sum())

        with pool_of() as pool:
            print(best(value, pool))
            WEIGHT = 2
            try:
                best(value, pool)
            except ValueError as error:
                print(error)
    """)
    assert printed.startswith("(8, 0)\na worker has other code or data")


@pytest.mark.slow
@pytest.mark.parametrize("initializer, warnings", [("None", 0), ("int", 1)])
def test_lambdas_and_functions_newer_than_the_pool_are_copied(python, call, initializer, warnings):
    pytest.importorskip("cloudpickle")
    printed = python(f"""{prelude(call)}
        def edited(x):
            return 0

        with pool_of(initializer={initializer}) as pool:
            pool.submit(int).result()

            def edited(x):
                return 2 * x.sum()

            def new(x):
                return 3 * x.sum()

            print([best(f, pool) for f in (lambda x: x.sum(), edited, new)])
    """)
    assert printed == f"{[(fitness, warnings) for fitness in (8, 16, 24)]}\n"


@pytest.mark.slow
def test_a_dask_worker_with_threads_makes_one_call_at_a_time(python, call):
    pytest.importorskip("distributed")
    printed = python(f"""{prelude(call)}
        calls = []

        def alone(x):
            calls.append(x)
            time.sleep(0.002)
            assert len(calls) == 1
            return int(calls.pop().sum())

        if __name__ == "__main__":
            from distributed import Client

            options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=3)
            with Client(n_workers=1, **options) as client:
                print(best(alone, client))
    """)
    assert printed == "(8, 0)\n"


@pytest.mark.slow
def test_a_worker_that_cannot_see_our_files_gets_a_large_function_with_a_task(python, call):
    printed = python(f"""{prelude(call)}
        from onefifth._runs.workers.pool import Pool

        class Large:
            def __init__(self):
                self.weights = np.ones(9000, int)

            def __call__(self, x):
                return int(self.weights[:8] @ x)

        Pool.deliver = lambda *_: "nowhere"
        with pool_of() as pool:
            print(best(Large(), pool))
    """)
    assert printed == "(8, 0)\n"
