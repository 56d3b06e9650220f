"""`run` and `batch`."""

from numpy.typing import ArrayLike

from .. import _core
from .._algorithms.base import Algorithm
from .._algorithms.self_adjusting import DEFAULT
from .._base import check
from .._base.progress import Progress
from .._base.types import Number, Quantity, Seed
from .._problems.base import Problem
from .._problems.ioh import Foreign
from .engines import execute
from .limits import Limits
from .plan import Plan
from .results import Batch, Result


def run(
    problem: Problem | Foreign,
    algorithm: Algorithm = DEFAULT,
    *,
    seed: Seed = None,
    budget: Quantity | None = None,
    target: Number | None = None,
    start: ArrayLike | None = None,
    trace: bool = False,
    engine: str = "bits",
    progress: bool | None = None,
) -> Result:
    """Runs the algorithm once, until the target or the budget.

    If the function raises or Ctrl-C comes, the exception's `partial_result` is the best `Result`
    so far, or None if nothing was evaluated.

    Args:
        seed: An integer from 0 to 2**64 - 1, a NumPy `Generator` or `SeedSequence`, or None for
            fresh entropy. The integer used is in the result.
        budget: The most evaluations, the initial string's included. It may be a formula in n.
        target: The fitness that ends the run. Default: the problem's optimum.
        start: The initial string. Default: uniform.
        trace: Record each strict improvement.
        engine: "bits" runs on real bit strings. "chain", for LeadingOnes from a uniform start,
            samples the same distribution from the level and the rate alone, and is far quicker.
        progress: Show a bar. Default: on a terminal or in a notebook, after a second.

    >>> import onefifth as of
    >>> of.run(of.OneMax(1000), budget=50, seed=1).evaluations
    50
    """
    plan = Plan.check(problem, algorithm, Limits(budget), target, start, trace, engine)
    seeds = _core.RunSeeds(check.seed(seed), 1, None)
    with Progress(progress, plan.budget, "evaluations") as bar:
        return execute(plan, seeds, 1, lambda _, evaluations: bar.show(evaluations)).best


def batch(
    problem: Problem | Foreign,
    algorithm: Algorithm = DEFAULT,
    *,
    runs: int,
    threads: int | None = None,
    seed: Seed = None,
    budget: Quantity | None = None,
    target: Number | None = None,
    start: ArrayLike | None = None,
    trace: bool = False,
    engine: str = "bits",
    progress: bool | None = None,
) -> Batch:
    """Makes independent runs. The other arguments are those of `run`.

    Args:
        runs: How many. The first k runs do not depend on it.
        threads: Default: the CPUs that this process may use. It changes no result. A Python
            function is always called on the caller's thread.

    >>> import onefifth as of
    >>> int(of.batch(of.LeadingOnes(30), runs=10, seed=1).solved.sum())
    10
    """
    plan = Plan.check(problem, algorithm, Limits(budget), target, start, trace, engine)
    runs = check.integer("runs", runs, 1, check.MAX_RUNS)
    threads = check.threads(threads)
    seeds = _core.RunSeeds(check.seed(seed), runs, 0)
    with Progress(progress, runs, "runs") as bar:
        return execute(plan, seeds, threads, lambda done, _: bar.show(done))
