"""Pictures, sized for one column of a paper.

Each function takes an optional `ax`, returns the axes, and never calls `show`.
"""

from .._base.names import publish as _publish
from ._runs import histogram, rates
from ._studies import ecdf, fixed_budget, fixed_target, mean_against
from ._theory import resampling_bound, runtime_constant, theory_by_target, update_strength

__all__ = [
    "ecdf",
    "fixed_budget",
    "fixed_target",
    "histogram",
    "mean_against",
    "rates",
    "resampling_bound",
    "runtime_constant",
    "theory_by_target",
    "update_strength",
]

_publish(__name__)
