"""Ask and tell."""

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

FORMAT = 2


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

    def ask(self) -> Ints:
        """The next string to evaluate. Until `tell`, it is the same one."""
        with self._lock:
            return self._core.ask()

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
        x, fitness, evaluations, solved, rate, *_ = raw
        return Result(x, self._directed(fitness), evaluations, solved, rate, self._seed, None)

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
            return {"format": FORMAT, "arguments": arguments, "run": self._core.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_format("this pickled Optimizer", state.get("format"), FORMAT)
        Optimizer.__init__(self, **state["arguments"])
        run = state["run"]
        if state["format"] == 1:  # it knew no restarts
            starting = run["evaluations"] == 0
            run = {**run, "restart_at": check.MAX_BUDGET, "starting": starting, "restarted": False}
        self._core.restore(run)

    def __repr__(self) -> str:
        result = self.result
        progress = (
            f"best fitness {check.show(result.fitness)} after {result.evaluations:,} evaluations"
            if result
            else "nothing told yet"
        )
        return f"Optimizer(n={self._n}, {self._algorithm!r}: {progress})"
