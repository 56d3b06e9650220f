"""(1+1) algorithms with a rule that the user has written."""

import inspect
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import partial
from typing import Any, ClassVar, NamedTuple

from .. import _core
from .._base import check, formula
from .._base.types import Floats, Quantity
from .base import Algorithm, Scale, at_most_n, parameter, resampling
from .helpers import in_python
from .record import RuleRecord, name_of, record_of
from .step import Rule, Step, agree, answer, answers, probes

_LONG = 100_000  # calls of a Python rule, which take about a fifth of a second
_slow_calls: Counter[tuple[str, str]] = Counter()


class CoreRule(NamedTuple):
    """Read by cpp/bindings/custom_rule.cpp. A Python `function` has no `parameters`."""

    name: str
    function: Any
    parameters: list[float] | None
    counts_flips: bool
    initial: float
    resample: bool
    memory: int
    scale: Scale
    draws: bool
    confirm: Callable[..., None] | None


class Custom(Algorithm):
    rule: Any
    parameters: Any
    memory: Quantity
    key: str | None
    jit: bool | None
    _counts_flips: ClassVar[bool]

    def _require_consistency(self: Any) -> None:
        if not (callable(self.rule) or isinstance(self.rule, RuleRecord)):
            raise TypeError(check.refusal("rule", "a function of a rate and a step", self.rule))
        if not (self.key is None or isinstance(self.key, str)):
            raise TypeError(check.refusal("key", "a string or None", self.key))
        if self.jit is not None:
            object.__setattr__(self, "jit", check.flag("jit", self.jit))
        given = {} if self.parameters is None else self.parameters
        if not isinstance(given, Mapping):
            raise TypeError(check.refusal("parameters", "a dict of numbers or formulas", given))
        own = [each.name for each in fields(self)]
        for name in given:
            if not (isinstance(name, str) and name.isidentifier()) or name in own:
                allowed = f"an argument's name other than {', '.join(own)}"
                raise ValueError(check.refusal("each key of parameters", allowed, name))
        checked = {n: formula.number_or_formula(check.finite, n, given[n]) for n in sorted(given)}
        object.__setattr__(self, "parameters", checked)
        try:
            with suppress(ValueError):  # some callables have no signature
                if callable(self.rule):
                    inspect.signature(self.rule).bind(0, 0, **given)
        except TypeError as error:
            call = ", ".join(["rate", "step", *(f"{name}=..." for name in given)])
            raise TypeError(f"the rule cannot be called as {self._name}({call}): {error}") from None

    @property
    def _name(self) -> str:
        return self.key or name_of(self.rule)

    def _function(self) -> Rule:
        if not isinstance(self.rule, RuleRecord):
            function: Rule = self.rule
            return function
        if (kept := self.rule.unchanged()) is None:
            raise ValueError(
                f"this {self!r} only describes a rule, whose code is gone or has changed: make the "
                "algorithm itself again"
            )
        return kept

    def _parameters_at(self, n: int) -> dict[str, Any]:
        return {name: formula.at(check.finite, name, v, n) for name, v in self.parameters.items()}

    def _settled(self, n: int) -> dict[str, Any]:
        values = super()._settled(n)
        return {**self._parameters_at(n), **{name: values[name] for name in self._declared()}}

    def _initial(self, n: int) -> Any:
        values = self._settled(n)
        if self._counts_flips:
            return at_most_n("initial_flips", values["initial_flips"], n)
        return values["initial_rate"]

    def _require_formulas(self, n: int) -> None:
        self._initial(n)

    def _bound(self, n: int) -> Rule:
        rule = self._function()
        return partial(in_python(rule), **self._parameters_at(n))

    def _compile(self, n: int) -> _core.Algorithm:
        return self._compile_for(n, (1, 0))

    def _compile_for(self, n: int, scale: Scale) -> _core.Algorithm:
        from .jit import NotCompiledError, RaisesError, compile_rule, confirming, may_read_uniform

        values, parameters, rule = self._settled(n), self._parameters_at(n), self._function()
        numbers: list[float] | None = None
        function, confirm = self._interpreted(n, None), None
        try:
            if self.jit is not False:
                shape = self._counts_flips, n, values["memory"]
                compiled = compile_rule(rule, parameters, *shape, insist=bool(self.jit))
                confirm = confirming(self._name, function) if compiled.repeats else None
                function, numbers = compiled.entry, list(map(float, parameters.values()))
        except NotCompiledError as why:
            if self.jit and not isinstance(why, RaisesError):
                raise ValueError(
                    f"jit=True, but the rule {self._name} stays Python: {why}"
                ) from None
            function = self._interpreted(n, str(why))
        name = self._name.encode(errors="backslashreplace").decode()
        rest = self._initial(n), values.get("resample", False), values["memory"], scale
        draws = numbers is None or may_read_uniform(rule)
        return _core.custom(
            n, CoreRule(name, function, numbers, self._counts_flips, *rest, draws, confirm)
        )

    def _interpreted(self, n: int, why: str | None) -> Callable[..., float]:
        rule, name, counts_flips = self._bound(n), self._name, self._counts_flips

        def call(
            rate: float,
            n: int,
            outcome: int,
            evaluations: int,
            stalled: int,
            fitness: float,
            uniform: float,
            memory: Floats,
        ) -> float:
            if why:
                _slow_calls[name, why] += 1
                if _slow_calls[name, why] == _LONG:
                    message = f"the rule {name} runs as plain Python, which is slow: {why}"
                    warnings.warn(f"{message}. jit=False accepts that", stacklevel=1)
            step = Step(
                n,
                outcome > 0,
                outcome == 0,
                outcome < 0,
                fitness,
                evaluations,
                stalled,
                memory,
                uniform,
            )
            return answer(name, rule(int(rate) if counts_flips else rate, step))

        return call

    def _hint(self, error: BaseException, n: int) -> str | None:
        """A compiled error has no traceback, so it may be the rule's or the function's."""
        if not isinstance(error, IndexError):
            return None
        length = f"step.memory has length {self._settled(n)['memory']}"
        return f"If this comes from the rule {self._name}, {length}: `memory=` sets that."

    def _answers(self, n: int) -> list[float | None]:
        return answers(self._bound(n), probes(n, self._counts_flips, self._settled(n)["memory"]))

    def _is_repeatable(self, n: int) -> bool:
        return all(map(agree, self._answers(n), self._answers(n)))

    def _recorded(self: Any, *, probed: bool = False, storing: bool = False) -> Any:
        record = record_of(self.rule, self.key, self._answers if probed else None, storing)
        return replace(self, rule=record, jit=None)

    def _changed(self) -> dict[str, Any]:
        own = {name: v for name, v in super()._changed().items() if name in self._declared()}
        return {**self.parameters, **own}

    def _stored(self) -> dict[str, Any]:
        own = {name: v for name, v in super()._changed().items() if name != "jit"}
        return {**own, "rule": self.rule._arguments()}

    @classmethod
    def _from_stored(cls, parameters: dict[str, Any]) -> Algorithm:
        return cls(**{**parameters, "rule": RuleRecord(**parameters["rule"])})

    def _label(self, varied: str | None = None) -> str:
        kind, _, rest = super()._label(varied).partition("(")
        return f"{kind}({self._name}{'' if rest == ')' else ', '}{rest}"

    def _mark(self) -> str:
        return f" #{self.rule.token[:6]}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Custom) or type(other) is not type(self):
            return NotImplemented
        a, b = self.rule, other.rule
        if isinstance(a, RuleRecord) != isinstance(b, RuleRecord):
            a, b = (rule.function if isinstance(rule, RuleRecord) else rule for rule in (a, b))
        return (a, self.key, self._changed()) == (b, other.key, other._changed())

    def __hash__(self) -> int:
        return hash((self.key, *self._changed().items()))


def _memory() -> Any:
    return parameter(check.length, None, 0)


@dataclass(frozen=True, repr=False, eq=False)
class CustomEA(Custom):
    """The (1+1) EA whose next rate is `rule(rate, step, **parameters)`, in (0, 1].

    The rule is called after each offspring's selection. `step` has `n`; `better`, `equal` and
    `worse`; the parent's `fitness`; `evaluations`; `stalled`, the offspring since the last strict
    improvement; `memory`, an array for the rule's own state; and `uniform`, a draw from [0, 1).

    Args:
        parameters: Numbers or formulas in n, by name. They become columns of a study's table.
        initial_rate: Default: 1/n.
        resample: Flip at least one bit.
        memory: How many floats `step.memory` has. They are zero when a run starts.
        key: What a store knows the rule by, instead of its code and its answers.
        jit: Whether to compile it with Numba. Default: where that can be done.

    >>> def cooling(rate, step, decay):
    ...     return 4 / step.n if step.better else max(rate * decay, 1 / step.n)
    >>> run(OneMax(20), CustomEA(cooling, parameters={"decay": 0.9}, jit=False), seed=1).solved
    True
    """

    rule: Any
    _: KW_ONLY
    parameters: Any = None
    initial_rate: Quantity | None = parameter(check.rate, None, None, at=lambda n: 1 / n)
    resample: bool = resampling()
    memory: Quantity = _memory()
    key: str | None = None
    jit: bool | None = None
    _counts_flips = False


@dataclass(frozen=True, repr=False, eq=False)
class CustomRLS(Custom):
    """Local search whose next number of distinct flips is `rule(flips, step, **parameters)`.

    That is a whole number from 1 to n. The rest is as for `CustomEA`.
    """

    rule: Any
    _: KW_ONLY
    parameters: Any = None
    initial_flips: Quantity = parameter(check.bit_count, None, 1)
    memory: Quantity = _memory()
    key: str | None = None
    jit: bool | None = None
    _counts_flips = True
