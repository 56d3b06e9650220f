"""The paper's formulas for LeadingOnes, and exact runtimes there and on functions of the ones.

Examples:
    >>> import onefifth as of
    >>> round(of.theory.runtime(100, of.SelfAdjustingEA()).mean)
    6980
"""

from .._base.names import publish as _publish
from ._limits import best_success_ratio, cutoff_level, runtime_constant, target_rate_bounds
from ._rates import (
    improvement_probability,
    optimal_flips,
    optimal_rate,
    success_probability,
    target_rate,
)
from ._runtime import Runtime, bound, rate_quantiles, runtime
from ._schedules import best_schedule
from ._tune import tune

__all__ = [
    "Runtime",
    "best_schedule",
    "best_success_ratio",
    "bound",
    "cutoff_level",
    "improvement_probability",
    "optimal_flips",
    "optimal_rate",
    "rate_quantiles",
    "runtime",
    "runtime_constant",
    "success_probability",
    "target_rate",
    "target_rate_bounds",
    "tune",
]

_publish(__name__)
