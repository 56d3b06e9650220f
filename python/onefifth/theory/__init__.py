"""The theory of the (1+1) EA on LeadingOnes: the paper's formulas, and exact runtimes.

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
from ._tune import tune

__all__ = [
    "Runtime",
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
