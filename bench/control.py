"""The environments' steps a second beside Gymnasium's CartPole, and the ε-greedy flip count."""

import time

import gymnasium
import numpy as np

import onefifth as of
from timing import print_table

PROBLEM, CHOICES = of.LeadingOnes(100), [of.RLS(k) for k in (1, 2, 4, 8, 16)]
ROUNDS = 7


def play(env, actions):
    for action in actions:
        _, _, terminated, truncated, _ = env.step(action)
        if terminated or truncated:
            env.reset()


def play_many(envs, actions):
    for row in actions:
        envs.step(row)


def speeds(label, loop, shape, *rivals):
    """Both take random actions, in turns. The time is the CPU's."""
    rng, seconds = np.random.default_rng(1), np.zeros(2)
    for env in rivals:
        env.reset(seed=1)
    for _ in range(ROUNDS):
        for i, (env, count) in enumerate(zip(rivals, (len(CHOICES), 2), strict=True)):
            actions = rng.integers(count, size=shape)
            start = time.process_time()
            loop(env, actions)
            seconds[i] += time.process_time() - start
    ours, theirs = ROUNDS * np.prod(shape) / seconds
    return [label, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.1f}"]


def environments():
    env, pole = of.control.Env(PROBLEM, CHOICES), gymnasium.make("CartPole-v1").unwrapped
    yield speeds("`Env`, both without wrappers", play, 20_000, env, pole)
    env = gymnasium.make("onefifth/Control-v0", problem=PROBLEM, choices=CHOICES)
    yield speeds("`Env`, both from `make`", play, 20_000, env, gymnasium.make("CartPole-v1"))
    envs, poles = (
        of.control.VectorEnv(PROBLEM, CHOICES, 256),
        gymnasium.make_vec("CartPole-v1", 256),
    )
    yield speeds("`VectorEnv`, both with 256", play_many, (2000, 256), envs, poles)


def epsilon_greedy():
    for n, runs in [(100, 2000), (1000, 200), (10_000, 20)]:
        runs = of.batch(of.LeadingOnes(n), of.EpsilonGreedyRLS(), runs=runs, seed=1)
        times = runs.evaluations / n**2
        yield [f"{n:,}", f"{times.mean():.3f} ± {1.96 * times.std(ddof=1) / len(times) ** 0.5:.3f}"]


if __name__ == "__main__":
    print_table(["Steps a second", "LeadingOnes(100)", "CartPole", "Ratio"], environments())
    print_table(["n", "`EpsilonGreedyRLS()` / n²"], epsilon_greedy())
