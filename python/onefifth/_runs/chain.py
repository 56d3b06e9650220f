"""engine="chain": LeadingOnes runs sampled from the level and the rate alone."""

import os

from .. import _core
from .._algorithms.base import Algorithm
from .._algorithms.fixed_rates import FastEA
from .._algorithms.self_adjusting import SelfAdjustingEA
from .._base import check

WIDTH_VARIABLE = "ONEFIFTH_VECTOR_WIDTH"


def vector_width() -> str:
    """The widest that this machine supports, unless the environment asks for another."""
    supported = _core.supported_widths()
    forced = os.environ.get(WIDTH_VARIABLE)
    return (
        check.choice(f"{WIDTH_VARIABLE} on this machine", forced, supported)
        if forced
        else supported[0]
    )


def start_chain(n: int, algorithm: Algorithm, request: _core.Request) -> _core.Job:
    if isinstance(algorithm, SelfAdjustingEA):
        width = _core.supported_widths().index(vector_width())
        return _core.chain_in_lanes(n, algorithm._compile(n), width, request)
    from ..theory._levels import improvements, level_table

    if isinstance(algorithm, FastEA):
        return _core.chain_heavy_tailed(improvements(n, algorithm), algorithm._compile(n), request)
    return _core.chain_by_level(*level_table(n, algorithm), request)
