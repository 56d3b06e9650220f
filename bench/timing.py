"""Times rivals in turns, so that a change in the machine's speed reaches them all alike."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass
class Tally:
    seconds: float = 0
    work: float = 0

    @property
    def ns(self) -> float:
        return 1e9 * self.seconds / self.work


def race(rivals: dict[str, Callable[[int], float]], rounds: int) -> dict[str, Tally]:
    """Each rival takes the round's number, and returns how much work it did."""
    tallies = {name: Tally() for name in rivals}
    for round_ in range(rounds):
        for name, play in rivals.items():
            start = time.perf_counter()
            tallies[name].work += play(round_)
            tallies[name].seconds += time.perf_counter() - start
    return tallies


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    for row in [header, ["---"] * len(header)]:
        print("|", " | ".join(row), "|")
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()
