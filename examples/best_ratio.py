"""Is e - 1 the best success ratio beyond LeadingOnes? Draws best-ratio.png, with no simulation."""

import math

import matplotlib.pyplot as plt
import numpy as np

import onefifth as of

F = 1.05
PROBLEMS = [of.LeadingOnes(100), of.OneMax(100), of.Jump(30, 3)]
RATIOS = np.geomspace(0.25, 128, 46)


def exact_mean(problem, s):
    return of.theory.runtime(problem, of.SelfAdjustingEA(success_ratio=s, update_strength=F)).mean


figure, axes = plt.subplots(1, 3, figsize=(10, 3.2), layout="constrained")
for ax, problem in zip(axes, PROBLEMS, strict=True):
    means = np.array([exact_mean(problem, s) for s in RATIOS])
    near = RATIOS[means.argmin()] * np.geomspace(0.87, 1.15, 15)
    least, best = min((exact_mean(problem, s), s) for s in near)
    loss = exact_mean(problem, math.e - 1) / least
    print(f"{problem}: best s = {best:.2g}, with {least:,.0f}; e - 1 takes {loss:.3f} times that")
    ax.loglog(RATIOS, means)
    ax.plot(best, least, "o", label=f"best: s = {best:.2g}")
    ax.axvline(math.e - 1, color="grey", linestyle=":", label="s = e - 1")
    ax.set(title=f"{problem}, F = {F}", xlabel="success ratio s", ylabel="exact mean evaluations")
    ax.legend()
figure.savefig("best-ratio.png", dpi=130)
