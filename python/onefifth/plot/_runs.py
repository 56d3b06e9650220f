"""One batch beside the theory."""

import numpy as np
from matplotlib.axes import Axes

from .. import theory
from .._algorithms.self_adjusting import SelfAdjustingEA
from .._runs.exact import require_theory, runtime_of
from .._runs.results import Batch, check_batch
from ._style import COLOURS, axes, line, with_legend


def rates(batch: Batch, *, ax: Axes | None = None) -> Axes:
    """The rate at each improvement, over the target rate and the solver's central 90%.

    The batch is of `SelfAdjustingEA` on LeadingOnes, with `trace=True`.
    """
    origin = check_batch(batch)._origin
    require_theory(origin)
    traces, n, ea = batch._require_traces(), origin.problem.n, origin.algorithm
    if not isinstance(ea, SelfAdjustingEA):
        raise ValueError(f"batch must be of a SelfAdjustingEA, got {ea!r}")
    ax = axes(ax, "LeadingOnes level", "mutation rate")
    levels = np.arange(n)
    low, high = theory.rate_quantiles(n, ea, [0.05, 0.95], improving=True)
    ax.fill_between(levels, low, high, color=COLOURS[5], alpha=0.45, lw=0, label="exact 90% band")
    ax.scatter(
        np.concatenate([trace.fitness[:-1] for trace in traces]),
        np.concatenate([trace.rate[1:] for trace in traces]),
        s=3,
        lw=0,
        color=COLOURS[6],
        rasterized=True,
        label=f"improvements in {len(traces):,} runs",
    )
    target = theory.target_rate(levels, n, ea._settle(n).success_ratio, resample=ea.resample)
    ax.plot(
        levels, np.where(target > 0, target, np.nan), color=COLOURS[1], lw=1.2, label="target rate"
    )
    ax.set(yscale="log")
    return with_legend(ax, loc="upper right", markerscale=3)


def histogram(batch: Batch, *, ax: Axes | None = None) -> Axes:
    """The evaluations of the solved runs, over the exact distribution where one is known.

    Bars are shares of all runs, and the legend counts the runs that were not solved.
    """
    times = check_batch(batch).evaluations[batch.solved]
    if not len(times):
        raise ValueError("no run of this batch reached its target, so there are no times to show")
    ax = axes(ax, "evaluations", "share of runs")
    width = np.ceil((np.ptp(times) + 1) / min(40, np.sqrt(len(times)) + 1))
    edges = np.arange(times.min() - 0.5, times.max() + width, width)
    unsolved = len(batch) - len(times)
    label = f"{len(times):,} runs" + (f" ({unsolved:,} more unsolved)" if unsolved else "")
    ax.stairs(
        np.histogram(times, edges)[0] / len(batch), edges, fill=True, color=COLOURS[5], label=label
    )
    try:
        exact = runtime_of(batch._origin)
    except ValueError:
        return with_legend(ax)
    shares = np.diff(exact.cdf(np.minimum(edges, batch._origin.budget or np.inf)))
    ax.plot(edges[:-1] + width / 2, shares, **line(0), marker=".", label="exact")
    ax.ticklabel_format(axis="x", scilimits=(0, 4), useMathText=True)
    return with_legend(ax, loc="upper right")
