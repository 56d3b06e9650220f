import math

import numpy as np

from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base import check
from .._base.progress import Progress
from .._base.types import Floats
from ._solver import Task


def tune(n: int, *, resample: bool = False, progress: bool | None = None) -> SelfAdjustingEA:
    """The `SelfAdjustingEA` whose F and s minimise `runtime(n, ...).mean`.

    It searches s from 0.1 to 100 and F from 1 + 0.001/n to 3. The minimum is flat, so other
    values near the result are as good.
    """
    from scipy.optimize import minimize

    n = check.size(n)
    resample = check.flag("resample", resample)

    def candidate(point: Floats) -> SelfAdjustingEA:
        return SelfAdjustingEA(
            update_strength=1 + float(f"{math.exp(point[0]):.4g}"),
            success_ratio=float(f"{math.exp(point[1]):.4g}"),
            resample=resample,
        )

    default = SelfAdjustingEA(resample=resample)._settle(n)
    if n == 1:  # the limits leave the rate no room
        return SelfAdjustingEA(resample=resample)
    # For n from 100 to 1,000 the best F - 1 lies near these multiples of ln(n)/n.
    start = np.log([(1.5 if resample else 0.35) * math.log(n) / n, default.success_ratio])
    solves = 0

    with Progress(progress, None, "solves") as bar:

        def log_mean(point: Floats) -> float:
            nonlocal solves
            solves += 1
            bar.show(solves)
            rule = candidate(point)._settle(n)
            return math.log(1 + Task(n, rule, n, False).first_pass().mean)

        found = minimize(
            log_mean,
            start,
            method="Nelder-Mead",
            bounds=[(math.log(0.001 / n), math.log(2)), (math.log(0.1), math.log(100))],
            options={
                "initial_simplex": start + np.array([[0, 0], [-0.5, 0], [0, 0.15]]),
                "xatol": 0.05,
                "fatol": 2e-5,
            },
        )
    return candidate(found.x)
