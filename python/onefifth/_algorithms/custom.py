"""(1+1) algorithms with a rule that the user has written."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from .. import _core
from .._base import check
from .._base.types import Quantity
from .base import Scale, at_most_n, parameter, resampling
from .ruled import Ruled, rule_memory
from .step import Kinds


class Custom(Ruled):
    _counts_flips: ClassVar[bool]

    @property
    def _kinds(self) -> Kinds:
        return ("flips",) if self._counts_flips else ("rate",)

    def _require_consistency(self) -> None:
        self._require_a_rule()

    def _initial(self, n: int) -> Any:
        values = self._settled(n)
        if self._counts_flips:
            return at_most_n("initial_flips", values["initial_flips"], n)
        return values["initial_rate"]

    def _require_formulas(self, n: int) -> None:
        self._initial(n)

    def _compile(self, n: int, scale: Scale = (1, 0)) -> _core.Algorithm:
        resample = getattr(self, "resample", False)
        return _core.custom(n, self._core_rule(n, scale), self._initial(n), resample)

    _compile_for = _compile

    def _label(self, varied: str | None = None) -> str:
        kind, _, rest = super()._label(varied).partition("(")
        return f"{kind}({self._name}{'' if rest == ')' else ', '}{rest}"


@dataclass(frozen=True, repr=False, eq=False)
class CustomEA(Custom):
    """The (1+1) EA whose next rate is `rule(rate, step, **parameters)`, in (0, 1].

    The rule is called after each offspring's selection. `step` has `n`; `better`, `equal` and
    `worse`; the parent's `fitness`; `evaluations`; `generations`; `stalled`, the offspring since
    the last strict improvement;
    `memory`, an array for the rule's own state; and `uniform`, a draw from [0, 1).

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
    memory: Quantity = rule_memory()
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
    memory: Quantity = rule_memory()
    key: str | None = None
    jit: bool | None = None
    _counts_flips = True
