"""Ask and tell."""

import math
import threading
import warnings
from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._algorithms.base import Algorithm, check_algorithm
from .._algorithms.self_adjusting import DEFAULT
from .._base import check
from .._base.foreign import foreign_errors
from .._base.stored import require_format
from .._base.types import Ints, Number, Quantity, Seed
from .doubts import noisy
from .limits import Limits
from .plan import CoreSettings, require_level
from .results import Result

FORMAT = 3


def _with_generations(run: dict[str, Any]) -> dict[str, Any]:
    """Format 2 counted none, and kept a GA's mutants and then its children in one place."""
    counts = {"ended_generations": 0, "evaluations_before_start": 0}
    run = {**run, **counts, "generation_began_at": run["evaluations"]}
    run["counts_generations"] = run["evaluations"] == 0
    if "brood_size" in run:
        offspring = [run[f"brood_{name}"] for name in ("size", "has_best", "best", "best_fitness")]
        mutants = [0, False, [], 0]
        if run.get("crossing"):
            mutants = [math.floor(run["lambda"] + 0.5), True, run["mutant"], 0]
        elif "crossing" in run:
            offspring, mutants = mutants, offspring
        for index, name in enumerate(("made", "has_best", "best", "best_fitness")):
            run |= {f"offspring_{name}": offspring[index], f"mutants_{name}": mutants[index]}
    return run


class Optimizer:
    """For objectives that you evaluate yourself, such as experiments or remote jobs.

    It takes the same steps as `run(Function(f, n), algorithm, ...)` with the same arguments. It
    can be pickled at any moment, also between `ask` and `tell`, and goes on as if it had not
    stopped.

    >>> optimizer = Optimizer(10, seed=1)
    >>> for _ in range(300):
    ...     optimizer.tell(optimizer.ask().sum())
    >>> optimizer.result.fitness
    10
    """

    def __init__(
        self,
        n: int,
        algorithm: Algorithm = DEFAULT,
        *,
        seed: Seed = None,
        start: ArrayLike | None = None,
        maximize: bool = True,
        restart_after: Quantity | None = None,
    ) -> None:
        self._n = check.size(n)
        self._algorithm = check_algorithm(algorithm)
        require_level(self._algorithm, False, "an Optimizer")
        self._maximize = check.flag("maximize", maximize)
        first = None if start is None else check.bits("start", start, self._n)
        self._seed = check.seed(seed)
        self._limits = Limits(restart_after=restart_after).checked().at(self._n)
        settings = CoreSettings(None, self._limits, first, False)
        compiled = algorithm._compile_for(self._n, (1 if self._maximize else -1, 0))
        self._core = _core.Optimizer(self._n, compiled, settings, self._seed)
        self._lock = threading.RLock()  # comparing fractions lets other threads run
        self._has_warned = False
        self._counts_generations = True

    def ask(self) -> Ints:
        """The next string to evaluate. Until `tell`, it is the same one."""
        with self._lock, foreign_errors():
            x: Ints = self._core.ask()
        return x

    def tell(self, value: Number) -> None:
        """Takes the value of the string that `ask` gave. A refused value changes nothing."""
        fitness = self._directed(check.lone_number("value", value))
        with self._lock, foreign_errors():
            is_noisy = self._core.tell(fitness)
        if is_noisy and not self._has_warned:
            self._has_warned = True
            warnings.warn(noisy("the objective"), stacklevel=2)

    @property
    def result(self) -> Result | None:
        """The best string so far, or None before the first `tell`."""
        with self._lock:
            raw = self._core.result()
        if raw is None:
            return None
        x, fitness, evaluations, solved, rate, *_, generations = raw
        rest = rate, self._seed, None, generations if self._counts_generations else None
        return Result(x, self._directed(fitness), evaluations, solved, *rest)

    def _directed(self, value: Number) -> Number:
        return value if self._maximize else -value

    def __getstate__(self) -> dict[str, Any]:
        arguments = {
            "n": self._n,
            "algorithm": self._algorithm,
            "seed": self._seed,
            "maximize": self._maximize,
            "restart_after": self._limits.restart_after,
        }
        with self._lock:
            run = {**self._core.save(), "counts_generations": self._counts_generations}
        return {"format": FORMAT, "arguments": arguments, "run": run}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_format("this pickled Optimizer", state.get("format"), FORMAT)
        Optimizer.__init__(self, **state["arguments"])
        run = state["run"]
        if state["format"] == 1:  # it knew no restarts
            starting = run["evaluations"] == 0
            run = {**run, "restart_at": check.MAX_BUDGET, "starting": starting, "restarted": False}
        run = _with_generations(run) if state["format"] < 3 else run
        self._core.restore(run)
        self._counts_generations = run["counts_generations"]

    def __repr__(self) -> str:
        result = self.result
        progress = (
            f"best fitness {check.show(result.fitness)} after {result.evaluations:,} evaluations"
            if result
            else "nothing told yet"
        )
        return f"Optimizer(n={self._n}, {self._algorithm!r}: {progress})"
