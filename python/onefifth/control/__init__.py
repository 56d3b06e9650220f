"""Gymnasium environments in which an agent picks the mutation of each generation.

Examples:
    >>> import onefifth as of
    >>> env = of.control.Env(of.LeadingOnes(8), [of.RLS(1), of.RLS(2)], start="11000000")
    >>> env.reset(seed=1)
    (array([2.]), {'evaluations': 1})
"""

try:
    import gymnasium as _gymnasium
except ModuleNotFoundError as _error:
    if _error.name != "gymnasium":
        raise
    raise ModuleNotFoundError(
        "onefifth.control needs Gymnasium: pip install 'onefifth[control]'", name="gymnasium"
    ) from None

from .._base.names import publish as _publish
from ._actions import schedule
from ._environments import Env, VectorEnv

__all__ = ["Env", "VectorEnv", "schedule"]

_publish(__name__)
_gymnasium.register(
    "onefifth/Control-v0", entry_point=f"{__name__}:Env", vector_entry_point=f"{__name__}:VectorEnv"
)
