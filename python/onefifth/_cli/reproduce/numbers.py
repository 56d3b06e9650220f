"""Every number that the paper states, beside ours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ... import theory
from ..._algorithms.base import Algorithm
from ..._algorithms.fixed_rates import OptimalEA, StaticEA
from ..._algorithms.local_search import RLS, OptimalRLS
from ..._algorithms.self_adjusting import SelfAdjustingEA

N = 10_000
_LARGE = 10**6  # stands for the limit where the paper gives a constant
_LEVEL_N = "The printed sum has a level n, of cost n, which adds 1/(2n)."


@dataclass(frozen=True)
class Comparison:
    quantity: str
    printed: str
    ours: str
    agrees: bool
    cause: str


def compare(quantity: str, printed: str, value: float, cause: str = "") -> Comparison:
    """They agree if our value, rounded or cut off at the last printed digit, is the printed one."""
    stated = Decimal(printed.replace(",", ""))
    places = -int(stated.as_tuple().exponent)
    scaled = value * 10**places
    agrees = stated.scaleb(places) in (round(scaled), math.trunc(scaled))
    ours = (
        f"{value:,}"
        if isinstance(value, int)
        else f"{round(value, places + 2) + 0.0:,.{places + 2}f}"
    )
    return Comparison(quantity, printed, ours, agrees, "" if agrees else cause or "Not known.")


def _exact(algorithm: Algorithm, n: int = N) -> float:
    return theory.runtime(n, algorithm).mean / n**2


def _bound(ratio: float, resample: bool, n: int = N) -> theory.Runtime:
    return theory.bound(n, SelfAdjustingEA(success_ratio=ratio, resample=resample))


def _plain_rule() -> Iterator[Comparison]:
    def constant(ratio: float) -> float:
        return float(theory.runtime_constant(ratio))

    best = minimize_scalar(constant, bounds=(1, 3), options={"xatol": 1e-8})
    yield compare("EA: best success ratio, e - 1", "1.71828", best.x)
    yield compare("EA, s = e - 1: time / n²", "0.6796", best.fun)
    yield compare("EA, s = 4: time / n²", "0.7767", constant(4))
    static = minimize_scalar(lambda c: _exact(StaticEA(c / _LARGE), _LARGE), bounds=(1, 2))
    usual = _exact(StaticEA(), _LARGE)
    yield compare("Static EA, rate 1/n: time / n²", "0.85914", usual)
    yield compare("Best static rate, times n", "1.5936", static.x)
    yield compare("Best static EA: time / n²", "0.77201", static.fun)
    for name, time, low, high in [
        ("the best static rate", static.fun, "0.78", "3.92"),
        ("rate 1/n", usual, "0.59", "5.35"),
    ]:
        for end, printed, bracket in [
            ("Least", low, (0.1, best.x)),
            ("Greatest", high, (best.x, 10)),
        ]:
            ratio = brentq(lambda s, time=time: constant(s) - time, *bracket)
            yield compare(f"{end} s that beats {name}", printed, ratio)
    yield compare(
        "Static EA>0 over static EA", "0.632", _exact(StaticEA(resample=True)) / _exact(StaticEA())
    )


def _resampling_rule() -> Iterator[Comparison]:
    for n, printed in [(N, "0.403792"), (50_000, "0.40375375")]:
        best = minimize_scalar(lambda s, n=n: _bound(s, True, n).mean, bounds=(1.2, 1.4))
        yield compare(f"EA>0, n = {n:,}: best success ratio", "1.285", best.x)
        yield compare(
            f"EA>0, s = 1.285, n = {n:,}: time / n²",
            printed,
            _bound(1.285, True, n).mean / n**2,
            _LEVEL_N,
        )
    ours = _bound(1.285, True).mean / N**2
    limit = float(theory.runtime_constant(1.285, resample=True))
    yield compare("EA>0, s = 1.285: time / n², in the introduction", "0.404", ours)
    yield compare(
        "EA>0, s = 1.285: time / n², in the conclusion",
        "0.40375",
        limit,
        "Rounded from the printed 0.40375375.",
    )
    optimal = OptimalEA(resample=True)
    for n, printed, cause in [(100, "0.4077", _LEVEL_N), (1000, "0.4026", ""), (N, "0.4027", "")]:
        yield compare(f"Optimal EA>0, n = {n:,}: time / n²", printed, _exact(optimal, n), cause)
    best_ea, best_rls = _exact(optimal), _exact(OptimalRLS())
    yield compare(
        "EA>0, s = 1.285, above the optimal EA>0, %",
        "0.26",
        100 * (ours / best_ea - 1),
        "Follows from the printed times.",
    )
    yield compare("Optimal RLS: time / n²", "0.3884", best_rls)
    yield compare("Optimal EA>0 above optimal RLS, %", "3.7", 100 * (best_ea / best_rls - 1))
    yield compare(
        "Optimal EA above optimal RLS, %", "75", 100 * (_exact(OptimalEA()) / best_rls - 1)
    )
    levels = np.arange(N // 2)
    gaps = theory.optimal_rate(levels, N) - theory.optimal_rate(levels, N, resample=True)
    coarse = "The paper's optimal rates are numerical approximations."
    yield compare("Largest 1/(level + 1) - optimal EA>0 rate", "0.0001741", gaps.max(), coarse)
    yield compare("Smallest 1/(level + 1) - optimal EA>0 rate", "-0.0000382", gaps.min(), coarse)


def _fixed_targets() -> Iterator[Comparison]:
    def last_win(winner: np.ndarray, loser: np.ndarray) -> int:
        return int(np.flatnonzero(winner < loser)[-1])

    def first_zero(rates: np.ndarray) -> int:
        return int(np.argmax(rates == 0))

    rls, static = (theory.runtime(N, rival).by_target for rival in (RLS(), StaticEA(1.5936 / N)))
    fifth, best = _bound(4, False).by_target, _bound(math.e - 1, False).by_target
    yield compare("EA, s = 4, beats RLS up to target", "6,436", last_win(fifth, rls))
    yield compare(
        "EA, s = 4, beats the best static rate up to",
        "9,017",
        last_win(fifth, static),
        "Sensitive to how 1.5936 is rounded.",
    )
    yield compare("EA, s = e - 1, beats RLS up to target", "7,357", last_win(best, rls))
    yield compare(
        "EA, s = e - 1, above RLS at the optimum, %", "36", 100 * (best[-1] / rls[-1] - 1)
    )
    yield compare("EA, s = e - 1, millions to target 5,000", "17", best[5000] / 1e6)
    yield compare(
        "EA, s = e - 1, below RLS at target 5,000, %", "36", 100 * (1 - best[5000] / rls[5000])
    )
    levels = np.arange(N)
    for ratio, printed in [(4, "0.8"), (1.285, "0.56")]:
        level = first_zero(theory.target_rate(levels, N, ratio, resample=True))
        yield compare(f"EA>0, s = {ratio}: target rate 0 from level / n", printed, level / N)
    level = first_zero(theory.optimal_rate(levels, N, resample=True))
    yield compare(
        "Optimal EA>0: rate 0 from level",
        "4,809",
        level,
        "The paper's earlier section has n/2, as we do.",
    )


def _formulas() -> Iterator[Comparison]:
    level = 99
    yield compare(
        "Optimal rate on level 99, printed as n/(level + 1)",
        f"{N / (level + 1):.2f}",
        float(theory.optimal_rate(level, N)),
        "A typo for 1/(level + 1).",
    )
    rate = theory.target_rate(level, N, 1.285, resample=True)
    chance = float(theory.improvement_probability(rate, level, N, resample=True))
    yield compare(
        "Geom parameter of the EA>0 theorem on level 99",
        f"{1 / chance:.3f}",
        chance,
        "A typo: its reciprocal is printed.",
    )


def comparisons() -> list[Comparison]:
    return [*_plain_rule(), *_resampling_rule(), *_fixed_targets(), *_formulas()]
