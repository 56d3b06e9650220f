"""Signals, forks and exits, each in an interpreter of its own."""

import sys

import pytest

ENDLESS = [
    "of.run(of.LeadingOnes(10**6))",
    "of.batch(of.LeadingOnes(10**6), runs=8, threads=4)",
    "of.batch(of.LeadingOnes(100), runs=10**7)",
    "of.run(of.OneMax(10**6), of.StaticEA(0.5))",
    "of.theory.runtime(of.OneMax(10**5), of.SelfAdjustingEA())",
    "of.batch(of.LeadingOnes(10**6), runs=50, engine='chain')",
    "of.sweep(of.LeadingOnes(10**6), [of.RLS(), of.StaticEA()], runs=9, store='study.db')",
    "of.run(of.Function(len, 10), budget=1e15)",
    "of.run(of.Function(len, 3, cache=True), budget=1e15)",
    "of.run(of.LeadingOnes(10**6), time_limit=1e9, restart_after=1)",
    "of.run(of.LeadingOnes(10**6), callback=lambda best: time.sleep(9))",
    "of.batch(of.LeadingOnes(10**6), of.CustomEA(lambda rate, step: rate, jit=False), runs=4)",
]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c_stops_the_core_and_joins_its_threads(python, call):
    delay, leftover = python(f"""
        import os, signal, time
        import onefifth as of
        import onefifth.theory
        threads = len(os.listdir("/proc/self/task"))
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        due = time.monotonic() + 0.6
        signal.setitimer(signal.ITIMER_REAL, 0.6)
        try:
            {call}
        except KeyboardInterrupt:
            delay = time.monotonic() - due
            time.sleep(0.05)  # the kernel lists a joined thread for a moment longer
            print(delay, len(os.listdir("/proc/self/task")) - threads)
    """).split()
    assert float(delay) < 0.25
    assert leftover == "0"


@pytest.mark.slow
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes_give_the_same_batch(python, method):
    printed = python(f"""
        import functools, multiprocessing
        import onefifth as of
        if __name__ == "__main__":
            work = functools.partial(of.batch, runs=8, seed=1, threads=2, progress=True)
            here = work(of.LeadingOnes(40))
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                print(pool.map(work, [of.LeadingOnes(40)] * 2) == [here, here])
    """)
    assert printed == "True\n"


def test_other_threads_run_meanwhile_and_exit_is_clean(python):
    printed = python("""
        import threading, time
        import onefifth as of
        threading.Thread(target=of.run, args=[of.LeadingOnes(10**6)], daemon=True).start()
        time.sleep(0.3)
        print("alive")
    """)
    assert printed == "alive\n"


def test_heavy_libraries_load_only_when_needed(python):
    printed = python("""
        import sys
        import onefifth as of
        of.batch(of.OneMax(5), runs=2).mean
        print(sorted({"scipy", "matplotlib", "pandas", "tqdm", "sqlite3"} & set(sys.modules)))
    """)
    assert printed == "[]\n"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("engine", ["bits", "chain"])
def test_a_million_runs_fit_in_100_mb(python, engine):
    printed = python(f"""
        import onefifth as of
        assert of.batch(of.LeadingOnes(10), runs=10**6, engine="{engine}").solved.all()
        print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """)
    assert int(printed) * 1024 < 100e6


@pytest.mark.slow
@pytest.mark.parametrize("wrap", ["signature", "numba.cfunc('f8(CPointer(i8), i8)')", ""])
def test_exit_is_clean_while_a_daemon_thread_is_in_a_users_function(python, wrap):
    if "numba" in wrap:
        pytest.importorskip("numba")
    printed = python(f"""
        import ctypes as c, threading, time{", numba" * ("numba" in wrap)}
        import onefifth as of
        signature = c.CFUNCTYPE(c.c_double, c.POINTER(c.c_int64), c.c_int64)
        problem = of.Function({wrap}(lambda x, n=0: x[0]), 99)
        threading.Thread(target=lambda: of.run(problem, budget=1e15), daemon=True).start()
        time.sleep(0.3)
        print("alive")
    """)
    assert printed == "alive\n"
