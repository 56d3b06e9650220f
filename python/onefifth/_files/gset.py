"""G-set (rudy) graphs: `vertices edges`, then `u v weight` with vertices counted from 1."""

import re
from array import array

import numpy as np

from .._base import check
from .._problems.base import to_values
from .._problems.quadratic import Entries, MaxCut
from .lines import Lines, header_sizes, integers, require_count

_DECIMAL = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")


def _weight(word: str) -> int | float:
    try:
        weight: int | float = int(word)
    except ValueError:
        weight = float(word) if _DECIMAL.fullmatch(word) else np.nan
    if not abs(weight) < 1e200:
        raise ValueError(check.refusal("a weight", "a number between -1e200 and 1e200", word))
    return weight


def read_gset(lines: Lines) -> MaxCut:
    header = lines.header()
    if len(header) != 2:
        raise ValueError(f"expected `vertices edges`, got {lines.quote(header)}")
    n, promised = header_sizes(header, "vertices", "edges")
    ends, weights = array("i"), []
    for words in lines:
        if len(words) != 3:
            raise ValueError(f"expected an edge `u v weight`, got {lines.quote(words)}")
        u, v = integers(words[:2])
        if not (1 <= u <= n and 1 <= v <= n):
            raise ValueError(check.refusal("a vertex", f"from 1 to {n:,}", v if 1 <= u <= n else u))
        ends.extend((u - 1, v - 1))
        weights.append(_weight(words[2]))
        if len(weights) > promised:
            break
    require_count(len(weights), promised, "edges")
    return MaxCut(Entries.of(n, ends[0::2], ends[1::2], to_values(weights)))
