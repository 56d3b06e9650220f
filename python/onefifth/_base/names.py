"""The names that pickles, tracebacks and stores know our classes and functions by."""

import sys
from types import ModuleType
from typing import Any

# Pickles of version 0.1.0 name these modules, and stores have hashed them. Never change the table.
FIRST_HOMES = {
    "_algorithms": "SelfAdjustingEA StaticEA ScheduledEA OptimalEA RLS OptimalRLS FastEA",
    "_files": "read_problem",
    "_files.iohprofiler": "write_ioh",
    "_optimizer": "Optimizer",
    "_populations": "OnePlusLambdaEA OnePlusLambdaLambdaGA",
    "_problems.base": "_Description",
    "_problems.benchmarks": "OneMax LeadingOnes Jump",
    "_problems.function": "Function",
    "_problems.linear": "Linear",
    "_problems.max_sat": "MaxSAT _Clauses",
    "_problems.quadratic": "QUBO MaxCut _Entries",
    "_results": "Trace Result Batch _Origin",
    "_running": "run batch",
    "_studies.study": "Study",
    "_studies.sweep": "sweep load",
    "analysis._curves": "Curve ecdf fixed_budget fixed_target",
    "analysis._tests": "Comparison Fit compare goodness_of_fit",
    "plot._runs": "histogram rates",
    "plot._studies": "ecdf fixed_budget fixed_target mean_against",
    "plot._theory": "resampling_bound runtime_constant theory_by_target update_strength",
    "theory._limits": "best_success_ratio cutoff_level runtime_constant target_rate_bounds",
    "theory._rates": "improvement_probability optimal_flips optimal_rate success_probability "
    "target_rate",
    "theory._runtime": "Runtime bound rate_quantiles runtime",
    "theory._tune": "tune",
}


def _public_module(home: str) -> str:
    return "onefifth" if home.startswith("_") else f"onefifth.{home.partition('.')[0]}"


def first_name(thing: Any) -> tuple[str, str]:
    """The module and the name that a class or function had first."""
    for home, names in FIRST_HOMES.items():
        if _public_module(home) == thing.__module__ and thing.__qualname__ in names.split():
            return f"onefifth.{home}", thing.__name__
    return thing.__module__, thing.__qualname__


def publish(module: str, *private: type) -> None:
    """What the module exports reports it as its own. So do `private` classes that pickles hold."""
    space = vars(sys.modules[module])
    for kind in private:
        kind.__qualname__ = f"_{kind.__name__}"
    for thing in [*map(space.get, space["__all__"]), *private]:
        if callable(thing):
            thing.__module__ = module
    for home, names in FIRST_HOMES.items():
        if _public_module(home) == module:
            first = sys.modules.setdefault(f"onefifth.{home}", ModuleType(f"onefifth.{home}"))
            vars(first).update({name.lstrip("_"): space[name] for name in names.split()})
