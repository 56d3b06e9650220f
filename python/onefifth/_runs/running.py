"""`run` and `batch`."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._algorithms.base import Algorithm
from .._algorithms.self_adjusting import DEFAULT
from .._base import check
from .._base.progress import Progress
from .._base.types import Number, Quantity, Seed
from .._problems.base import Problem
from .._problems.ioh import Foreign
from .engines import execute, execute_one, to_result
from .limits import Limits
from .plan import Plan, Report, make_plan
from .results import Batch, Result


def run(
    problem: Problem | Foreign,
    algorithm: Algorithm = DEFAULT,
    *,
    seed: Seed = None,
    budget: Quantity | None = None,
    max_generations: Quantity | None = None,
    time_limit: float | None = None,
    patience: Quantity | None = None,
    restart_after: Quantity | None = None,
    target: Number | None = None,
    start: ArrayLike | None = None,
    trace: bool = False,
    engine: str = "bits",
    callback: Callable[[Result], object] | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """Runs the algorithm once, until the target or a limit.

    If the function raises or Ctrl-C comes, the exception's `partial_result` is the best `Result`
    so far, or None if nothing was evaluated.

    Args:
        seed: An integer from 0 to 2**64 - 1, a NumPy `Generator` or `SeedSequence`, or None for
            fresh entropy. The integer used is in the result.
        budget: The most evaluations, the initial string's included. Like the next three counts, it
            may be a formula in n.
        max_generations: The run ends after this many whole generations.
        patience: The run ends after this many evaluations in a row with no new best.
        restart_after: After this many in a row that do not beat the best since the last start,
            the algorithm starts afresh from a uniform string. The result is the best of all.
        time_limit: Seconds. `budget=result.evaluations` with the seed repeats the run.
        target: The fitness that ends the run. Default: the problem's optimum.
        start: The initial string. Default: uniform.
        trace: Record each strict improvement.
        engine: "bits" runs on real bit strings. "chain" samples the same distribution with no
            strings, and is far quicker. It serves many algorithms on LeadingOnes, OneMax, Jump and
            `Unitation`.
        callback: Gets the `Result` so far, for the first string and each new best. Returning True
            or raising `StopIteration` ends the run.
        executor: A `concurrent.futures.Executor` or a Dask `Client`, which gets a `Function`'s
            calls, several at a time. It changes no result.
        progress: Show a bar. Default: on a terminal or in a notebook, after a second.

    >>> import onefifth as of
    >>> of.run(of.OneMax(1000), budget=50, seed=1).evaluations
    50
    """
    limits = Limits(budget, patience, restart_after, time_limit, max_generations)
    plan = make_plan(problem, algorithm, limits, target, start, trace, engine)
    seeds = _core.RunSeeds(check.seed(seed), 1, None)
    report = None if callback is None else _reporter(callback, plan, seeds.seed)
    with Progress(progress, plan.settings.limits.budget, "evaluations") as bar:
        return execute_one(plan, seeds, lambda _, done: bar.show(done), report, executor)


def _reporter(callback: Callable[[Result], object], plan: Plan, seed: int) -> Report:
    if not callable(callback):
        raise TypeError(check.refusal("callback", "a function of a Result", callback))
    if plan.engine == "chain":
        raise ValueError('engine="chain" has no strings to show a callback: use engine="bits"')

    def report(raw: tuple[Any, ...]) -> bool:
        try:
            answer = callback(to_result(plan, raw, seed))
        except StopIteration:
            return True
        if answer and not isinstance(answer, bool | np.bool_):
            warnings.warn(
                f"the callback returned {check.show(answer)}, which counts as true and ends the "
                "run: return None to go on, or True if that is meant",
                stacklevel=1,
            )
        return bool(answer)

    return report


def batch(
    problem: Problem | Foreign,
    algorithm: Algorithm = DEFAULT,
    *,
    runs: int,
    threads: int | None = None,
    seed: Seed = None,
    budget: Quantity | None = None,
    max_generations: Quantity | None = None,
    time_limit: float | None = None,
    patience: Quantity | None = None,
    restart_after: Quantity | None = None,
    target: Number | None = None,
    start: ArrayLike | None = None,
    trace: bool = False,
    engine: str = "bits",
    progress: bool | None = None,
) -> Batch:
    """Makes independent runs. The other arguments are those of `run`, and hold for each.

    Args:
        runs: How many. The first k runs do not depend on it.
        threads: Default: the CPUs that this process may use. It changes no result. A Python
            function is always called on the caller's thread.

    >>> import onefifth as of
    >>> int(of.batch(of.LeadingOnes(30), runs=10, seed=1).solved.sum())
    10
    """
    limits = Limits(budget, patience, restart_after, time_limit, max_generations)
    plan = make_plan(problem, algorithm, limits, target, start, trace, engine)
    runs = check.integer("runs", runs, 1, check.MAX_RUNS)
    threads = check.threads(threads)
    seeds = _core.RunSeeds(check.seed(seed), runs, 0)
    with Progress(progress, runs, "runs") as bar:
        return execute(plan, seeds, threads, lambda done, _: bar.show(done))
