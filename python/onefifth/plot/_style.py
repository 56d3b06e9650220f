from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

SIZE = (4.2, 3.1)
# The colour-blind-safe palette of Okabe and Ito. Dashes tell the lines apart in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
GREY = "#555555"


def line(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def literal(text: str) -> str:
    """Keeps a user's text from being read as mathematics."""
    return text.replace("$", r"\$")


def axes(ax: Axes | None, x: str, y: str, legend: Sequence[str] = ()) -> Axes:
    """A new figure gets room below it for a legend with those entries."""
    if ax is None:
        from matplotlib import pyplot

        size = SIZE[0], SIZE[1] + sum(0.175 + 0.135 * entry.count("\n") for entry in legend)
        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def with_legend(ax: Axes, **options: Any) -> Axes:
    ax.legend(frameon=False, fontsize=8, **options)
    return ax
