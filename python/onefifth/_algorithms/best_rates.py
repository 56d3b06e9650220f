"""The rate that is likeliest to improve on each level of LeadingOnes."""

from collections.abc import Callable

import numpy as np

from .._base.types import Floats


def rate_at_root(equation: Callable[..., Floats], upper: Floats, *arguments: Floats) -> Floats:
    """The rate at which `equation(-ln(1 - rate), ...)` changes sign, below `upper`."""
    from scipy.optimize.elementwise import find_root

    bracket = (upper * 1e-30, upper * (1 + 1e-9))
    found = find_root(equation, bracket, args=arguments, tolerances={"xrtol": 1e-14, "fatol": 0})
    # No sign change means a root within rounding of zero.
    return np.where(found.status == -1, 0.0, -np.expm1(-found.x))


def _bernoulli_rest(x: Floats) -> Floats:
    """1/(e^x - 1) - 1/x + 1/2, without cancellation near 0."""
    series = x * (1 / 12 + x * x * (-1 / 720 + x * x * (1 / 30240 - x * x / 1209600)))
    return np.where(x < 0.1, series, 1 / np.expm1(x) - 1 / x + 1 / 2)


def best_rate(level: Floats, n: Floats, resample: bool) -> Floats:
    rate = np.array(1 / (level + 1))
    if resample:
        room = (n - 1) / 2 - level
        rate[(room <= 0) & (level > 0)] = 0
        open_ = (room > 0) & (n < 45 * level)

        # At the best rate, the mean position of the first flip is the level.
        def equation(x: Floats, n: Floats, room: Floats) -> Floats:
            return room + _bernoulli_rest(x) - n * _bernoulli_rest(n * x)

        rate[open_] = rate_at_root(equation, np.log1p(1 / level[open_]), n[open_], room[open_])
    return rate
