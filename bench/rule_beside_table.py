"""What a short run of a Python rule costs beside a table of 80 MB, against one of 80 bytes."""

import time

import numpy as np

import onefifth as of


def seconds(entries: int, calls: int = 20) -> float:
    table = np.full(entries, 0.1)
    algorithm = of.CustomEA(lambda rate, step: table[step.stalled % 10], jit=False)
    of.run(of.OneMax(20), algorithm, budget=10)
    start = time.process_time()
    for _ in range(calls):
        of.run(of.OneMax(20), algorithm, budget=10)
    return (time.process_time() - start) / calls


if __name__ == "__main__":
    small, large = seconds(10), seconds(10**7)
    print(f"{1e3 * large:.2f} ms against {1e3 * small:.2f} ms: {large / small:.1f} times")
