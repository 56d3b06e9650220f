"""Pictures, sized for one column of a paper.

Each function takes an optional `ax`, returns the axes, and never calls `show`.
"""

from ._runs import histogram, rates
from ._theory import resampling_bound, runtime_constant, theory_by_target, update_strength

__all__ = [
    "histogram",
    "rates",
    "resampling_bound",
    "runtime_constant",
    "theory_by_target",
    "update_strength",
]
