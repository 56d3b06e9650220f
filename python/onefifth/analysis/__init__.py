"""Statistics on runs. An unfinished run never counts as finished, and is never left out.

Examples:
    >>> import onefifth as of
    >>> rls, ea = (of.batch(of.OneMax(50), a, runs=99, seed=1) for a in (of.RLS(), of.StaticEA()))
    >>> of.analysis.compare(rls, ea).ci[1] < 1
    True
"""

from .._base.names import publish as _publish
from ._curves import Curve, ecdf, fixed_budget, fixed_target
from ._tests import Comparison, Fit, compare, goodness_of_fit

__all__ = [
    "Comparison",
    "Curve",
    "Fit",
    "compare",
    "ecdf",
    "fixed_budget",
    "fixed_target",
    "goodness_of_fit",
]

_publish(__name__)
