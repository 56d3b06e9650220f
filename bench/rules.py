"""The cost of a rule in Python, and the known behaviours of the built-in ones."""

import math
from collections.abc import Iterator
from functools import partial

import onefifth as of
from timing import print_table, race


def papers(rate, step, up, down):
    return max(rate * down, 1 / step.n**2) if step.worse else min(rate * up, 0.5)


def evaluations(algorithm: object, budget: int | None, seed: int) -> int:
    runs = of.batch(of.LeadingOnes(1000), algorithm, runs=10, seed=seed, budget=budget, threads=1)
    return int(runs.evaluations.sum())


def cost() -> Iterator[list[str]]:
    strength = 1 + 0.5 / math.sqrt(1000)
    custom = partial(
        of.CustomEA, papers, parameters={"up": strength ** (math.e - 1), "down": 1 / strength}
    )
    rivals = {
        "built in": partial(evaluations, of.SelfAdjustingEA(), None),
        "compiled": partial(evaluations, custom(jit=True), None),
        "Python": partial(evaluations, custom(jit=False), 10_000),
    }
    race(rivals, 1)
    times = race(rivals, 10)
    for name, tally in times.items():
        yield [name, f"{tally.ns:.1f}", f"{tally.ns / times['built in'].ns:.2f}"]


def one_fifth(offspring, rate, children, bias, step):
    lam = max(offspring / 1.5, 1) if step.better else min(offspring * 1.5**0.25, step.n)
    return lam, lam / step.n, lam, 1 / lam


def cost_in_the_ga() -> Iterator[list[str]]:
    def play(ga: object, seed: int) -> int:
        return int(of.batch(of.OneMax(10**4), ga, runs=20, seed=seed, threads=1).evaluations.sum())

    rivals = {
        "built in": partial(play, of.OnePlusLambdaLambdaGA()),
        "compiled": partial(play, of.LambdaGA(1, rule=one_fifth, jit=True)),
    }
    race(rivals, 1)
    times = race(rivals, 10)
    for name, tally in times.items():
        yield [name, f"{tally.ns:.1f}", f"{tally.ns / times['built in'].ns:.2f}"]


def mean(runs: of.Batch, unit: float = 1, digits: int = 0) -> str:
    if not runs.solved.all():
        return f"{runs.solved.sum()} of {len(runs)} solved"
    return f"{runs.mean / unit:,.{digits}f} ± {(runs.ci()[1] - runs.mean) / unit:,.{digits}f}"


def gradients() -> Iterator[list[str]]:
    for n, runs in [(300, 2000), (3000, 100), (30_000, 6)]:
        batch = partial(of.batch, of.LeadingOnes(n), runs=runs, seed=1)
        rules = of.RandomGradientRLS(), of.AdaptiveRandomGradientRLS()
        yield [f"{n:,}", *(mean(batch(rule), n**2, 3) for rule in rules)]


def commas() -> Iterator[list[str]]:
    for n in (100, 1000):
        batch = partial(of.batch, of.OneMax(n), runs=20, seed=1, budget=10**7)
        yield [f"{n:,}", *(mean(batch(of.OneCommaLambdaEA(success_ratio=s))) for s in (0.5, 1, 20))]


def jumps() -> Iterator[list[str]]:
    for k in (2, 3, 4, 5):
        batch = partial(of.batch, of.Jump(30, k), runs=40, seed=1)
        yield [str(k), mean(batch(of.StagnationDetectionEA())), mean(batch(of.StaticEA()))]


if __name__ == "__main__":
    print_table(["the paper's rule", "ns an evaluation", "times the built-in"], cost())
    print_table(
        ["The GA on OneMax(10^4)", "ns an evaluation", "Times the built-in"], cost_in_the_ga()
    )
    print_table(["LeadingOnes, n", "random gradient / n²", "adaptive / n²"], gradients())
    print_table(["(1,λ) EA on OneMax, n", "s = 0.5", "s = 1", "s = 20"], commas())
    print_table(["Jump(30, k), k", "stagnation detection", "static EA"], jumps())
