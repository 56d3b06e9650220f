"""One run whose calls overlap.

Most offspring are worse than their parent. A copy of the run that is told so gives the strings that
probably come next, and those are evaluated ahead. The run itself hears true values alone, in order.
"""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Any

from ... import _core
from ..._algorithms.ruled import Ruled
from ..._base.foreign import foreign_errors
from ..._base.progress import POLL_SECONDS
from ..._base.types import Ints, Number
from ..._problems.base import to_values
from ..._problems.function import Function, needs_python
from ..._problems.ioh import IohProblem
from ..doubts import doubts
from ..engines import attach_best, warn_the_caller
from ..plan import Plan, Report
from ..results import Result
from .calls import Answer, Calls
from .connect import check_executor, connect
from .sending import SendAgainError

_WORKERS_IF_UNKNOWN = 8
_STEPS_FOR_EACH_WORKER = 32  # how far to look for strings that need a call


class _Ahead:
    """Values here are the core's, so higher is better."""

    def __init__(self, run: _core.Optimizer, function: Function, calls: Calls) -> None:
        self._run, self._calls = run, calls
        self._sign = 1 if function.maximize else -1
        self._cache = _core.Cache(function.n) if function._cache else None
        self._asked: dict[tuple[int, bytes], Future[Answer]] = {}  # and not yet told
        self._busy: set[Future[Answer]] = set()
        self._recent = _core.Cache(function.n) if self._cache is None else self._cache
        self._best: Number | None = None
        self._next = run.copy().ask()  # a run that ends now must not have drawn it
        self.evaluations = 0

    def _key(self, x: Ints, ahead: int = 0) -> tuple[int, bytes]:
        """With no cache, a string gets a call each time that it comes."""
        return self.evaluations + ahead if self._cache is None else 0, x.tobytes()

    def step(self) -> bool | None:
        """Whether the next string is a new best. None while its value has not come."""
        x = self._next
        if x is None:  # the last generation ends with children that need no value
            self._run.ask()
            return False
        value = None if self._cache is None else self._cache.find(x)
        if value is None:
            future = self._asked.get(self._key(x))
            if future is None or not future.done():
                return None
            del self._asked[self._key(x)]
            if isinstance(error := future.exception(), SendAgainError):
                self._calls.sender.mend(error)
                return None
            answer = future.result()
            value = self._sign * answer.value
            if answer.in_doubt and (self._best is None or value > self._best):
                self._calls.sender.confirm(x, answer.value)
            self._recent.add(x, value)
        self._run.ask()
        self._run.tell(value)
        self._next = self._run.copy().ask()
        self.evaluations += 1
        is_best = self._best is None or value > self._best
        self._best = value if is_best else self._best
        return is_best

    def call_ahead(self, workers: int, seconds: float) -> None:
        """Gives each idle worker a string, and waits for one to be done."""
        self._busy = {future for future in self._busy if not future.done()}
        for x, key in islice(self._guesses(workers), max(workers - len(self._busy), 0)):
            self._asked[key] = future = self._calls.submit(x)
            self._busy.add(future)
        while len(self._asked) > 4 * _STEPS_FOR_EACH_WORKER * workers:
            del self._asked[next(iter(self._asked))]  # wrong guesses, long ago
        next_one = self._asked.get(self._key(self._next))
        if not (next_one and next_one.done()):
            wait(self._busy, seconds, FIRST_COMPLETED)

    def _guesses(self, workers: int) -> Iterator[tuple[Ints, tuple[int, bytes]]]:
        copy = self._run.copy()
        for ahead in range(_STEPS_FOR_EACH_WORKER * workers):
            if (x := copy.ask()) is None:
                return
            key = self._key(x, ahead)
            value, future = self._recent.find(x), self._asked.get(key)
            if future is None and (value is None or self._cache is None):
                yield x, key
            elif future is not None and future.done():
                if future.exception():
                    return
                value = self._sign * future.result().value
            try:
                copy.tell(-math.inf if value is None else value)
            except Exception:  # a user's rule need have no answer to what never happened
                return
            if copy.finished():
                return

    def cancel(self) -> None:
        for future in self._busy:
            with suppress(Exception):  # a cluster may be gone
                future.cancel()


def _function_of(plan: Plan) -> Function:
    problem, algorithm = plan.problem, plan.algorithm
    if not isinstance(problem, Function) or isinstance(problem, IohProblem):
        raise ValueError(
            f"the executor of a run is for a Function's calls, got {problem!r}: leave it out, or "
            "give it to `sweep`"
        )
    if (
        isinstance(algorithm, Ruled)
        and algorithm._has_rule
        and not algorithm._is_repeatable(problem.n)
    ):
        raise ValueError(
            f"an executor needs to try {algorithm!r} on steps that may never come, but it gives "
            "one step different answers: let it use `step.memory` and `step.uniform`"
        )
    return problem


def run_ahead(
    plan: Plan,
    seeds: _core.RunSeeds,
    executor: Any,
    show: Callable[[int], None],
    report: Report | None,
) -> Result:
    check_executor(executor)
    function = _function_of(plan)
    run = _core.Optimizer(function.n, plan.compiled(), plan.core_settings(), seeds.seed)
    try:
        with ExitStack() as cleanup, foreign_errors():
            pool = connect(executor, cleanup)
            ahead = _Ahead(run, function, Calls(function, pool))
            cleanup.callback(ahead.cancel)
            size = pool.python_calls if needs_python(function) else pool.size
            end = time.monotonic() + (plan.limits.time_limit or math.inf)
            while not run.finished() and (not ahead.evaluations or time.monotonic() < end):
                is_best = ahead.step()
                if is_best is None:
                    spare = int(pool.is_processes)  # it hides the time that messages take
                    ahead.call_ahead(size(_WORKERS_IF_UNKNOWN) + spare, POLL_SECONDS)
                    continue
                show(ahead.evaluations)
                if is_best and report and report(run.result()):
                    break
    except BaseException as error:
        attach_best(error, plan, seeds, 0, run.result())
        raise
    result = plan.to_result(raw := run.result(), seeds.seed)
    for message in doubts(function, to_values([result.fitness]), raw[6]):
        warn_the_caller(message)
    return result
