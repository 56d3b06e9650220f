"""What `Env` and `VectorEnv` share: their episodes, their seeding and their pickles."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gymnasium import Space
from gymnasium.error import ResetNeeded

from .._base import check
from .._base.foreign import foreign_errors
from .._base.stored import require_format
from ._task import Task

FORMAT = 1
_REBUILT = ("_task", "_count", "_episodes", "_step", "_spaces", "_np_random")


def _listening(call: Callable[[Any], Any], argument: Any) -> Any:
    with foreign_errors():
        return call(argument)


def reset_needed() -> ResetNeeded:
    return ResetNeeded(
        "call reset before step: no episode has begun, or the last one has ended, or an exception "
        "has interrupted it"
    )


def _generator_state(owner: Any) -> Any:
    return owner._np_random and owner._np_random.bit_generator.state


def _generator(state: Any) -> np.random.Generator | None:
    if state is None:
        return None
    bits = getattr(np.random, state["bit_generator"])()
    bits.state = state
    return np.random.Generator(bits)


class Episodic:
    _np_random: np.random.Generator | None

    def _set_up(self, task: Task, count: int, step: str, **spaces: Space[Any]) -> None:
        self._task, self._count, self._spaces = task, len(task.choices), spaces
        self._episodes = task.compile(count)
        self._step: Callable[[Any], Any] = getattr(self._episodes, step)
        if task.calls_compiled_code:
            self._step = partial(_listening, self._step)
        vars(self).update(spaces)

    def _build(self, task: Task) -> None:
        """Calls `_set_up`."""
        raise NotImplementedError

    def _reset(self: Any, base: Any, seed: Any, options: Any) -> Any:
        """`base` is Gymnasium's class, which seeds `np_random`."""
        if options:
            raise ValueError(check.refusal("options", "empty or None", options))
        base.reset(self, seed=None if seed is None else check.seed(seed))
        self._task.before_reset()
        return _listening(self._episodes.reset, check.seed(self.np_random))

    def _shown(self, *more: str) -> str:
        problem, choices, *options = vars(self._task).items()
        defaults = {"observe": ("fitness",), "reward": "time"}
        changed = [f"{name}={check.show(v)}" for name, v in options if v != defaults.get(name)]
        parts = [repr(problem[1]), check.show(list(choices[1])), *more, *changed]
        return f"{type(self).__name__}({', '.join(parts)})"

    def __getstate__(self) -> dict[str, Any]:
        spaces = {name: s for name, s in self._spaces.items() if s is getattr(self, name)}
        return {
            "format": FORMAT,
            "arguments": dict(vars(self._task)),
            "episodes": self._episodes.save(),
            "generator": _generator_state(self),
            "spaces": {name: _generator_state(space) for name, space in spaces.items()},
            "attributes": {k: v for k, v in vars(self).items() if k not in (*_REBUILT, *spaces)},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_format(f"this pickled {type(self).__name__}", state.get("format"), FORMAT)
        try:
            vars(self).update(state["attributes"])
            self._build(Task(**state["arguments"]))
            vars(self).update(state["attributes"])  # a space may have been replaced
            self._np_random = _generator(state["generator"])
            for name, generator in state["spaces"].items():
                vars(self._spaces[name])["_np_random"] = _generator(generator)
            if state["episodes"] is not None:
                self._episodes.restore(state["episodes"])
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError(f"this environment's state is damaged: {error!r:.200}") from error
