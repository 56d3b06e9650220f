"""The (1+1) EA with success-based mutation rates: fast, exact runs beside the theory.

>>> import onefifth as of
>>> of.run(of.LeadingOnes(50), seed=1).fitness
50
"""

from ._algorithms import RLS, OptimalEA, OptimalRLS, ScheduledEA, SelfAdjustingEA, StaticEA
from ._problems.benchmarks import LeadingOnes, OneMax
from ._problems.function import Function
from ._results import Batch, Result, Trace
from ._running import batch, run
from ._version import VERSION as _VERSION

__version__ = _VERSION

__all__ = [
    "RLS",
    "Batch",
    "Function",
    "LeadingOnes",
    "OneMax",
    "OptimalEA",
    "OptimalRLS",
    "Result",
    "ScheduledEA",
    "SelfAdjustingEA",
    "StaticEA",
    "Trace",
    "batch",
    "run",
]
