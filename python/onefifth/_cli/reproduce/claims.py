"""The paper's headline claims, put to real runs."""

from collections.abc import Callable
from dataclasses import dataclass

from ... import theory
from ..._algorithms.base import Algorithm
from ..._algorithms.fixed_rates import OptimalEA, StaticEA
from ..._algorithms.local_search import RLS
from ..._algorithms.self_adjusting import SelfAdjustingEA
from ..._problems.benchmarks import LeadingOnes
from ..._runs.running import batch


@dataclass(frozen=True)
class Simulation:
    """Times are divided by n²."""

    algorithm: str
    mean: float
    ci: tuple[float, float]
    exact: float


@dataclass(frozen=True)
class Claim:
    claim: str
    holds: bool


def algorithms(n: int) -> dict[str, Algorithm]:
    return {
        "EA, s = e - 1": SelfAdjustingEA(),
        "EA, s = 4": SelfAdjustingEA(success_ratio=4),
        "EA, optimal rates": OptimalEA(),
        "EA, best static rate": StaticEA(1.5936 / n),
        "EA, rate 1/n": StaticEA(),
        "EA>0, s = 1.285": SelfAdjustingEA(resample=True),
        "EA>0, s = 4": SelfAdjustingEA(success_ratio=4, resample=True),
        "EA>0, optimal rates": OptimalEA(resample=True),
        "RLS": RLS(),
    }


def simulate(n: int, runs: int, seed: int, step: Callable[[], None]) -> list[Simulation]:
    simulations = []
    for index, (name, algorithm) in enumerate(algorithms(n).items()):
        done = batch(
            LeadingOnes(n),
            algorithm,
            runs=runs,
            seed=(seed + index) % 2**64,
            engine="chain",
            progress=False,
        )
        low, high = done.ci()
        exact = theory.runtime(n, algorithm, progress=False).mean
        simulations.append(
            Simulation(name, done.mean / n**2, (low / n**2, high / n**2), exact / n**2)
        )
        step()
    return simulations


def judge(simulations: list[Simulation]) -> list[Claim]:
    """A claim holds only if it does for all values in the confidence intervals."""
    ci = {simulation.algorithm: simulation.ci for simulation in simulations}

    def beats(a: str, b: str) -> Claim:
        return Claim(f'"{a}" beats "{b}"', ci[a][1] < ci[b][0])

    def matches(a: str, b: str) -> Claim:
        close = ci[a][1] < 1.02 * ci[b][0] and ci[b][1] < 1.02 * ci[a][0]
        return Claim(f'"{a}" is within 2% of "{b}"', close)

    return [
        matches("EA, s = e - 1", "EA, optimal rates"),
        beats("EA, s = e - 1", "EA, s = 4"),
        beats("EA, s = e - 1", "EA, best static rate"),
        beats("EA, s = 4", "EA, rate 1/n"),
        matches("EA>0, s = 1.285", "EA>0, optimal rates"),
        beats("EA>0, s = 1.285", "EA>0, s = 4"),
        beats("EA>0, s = 4", "RLS"),
    ]
