"""From the `executor` argument to a pool."""

import sys
from concurrent.futures import Executor
from contextlib import ExitStack
from typing import Any

from ..._base import check
from .pool import Pool


def _is_dask(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def check_executor(executor: object) -> None:
    if not (executor is None or isinstance(executor, Executor) or _is_dask(executor)):
        allowed = "a concurrent.futures.Executor or a Dask Client"
        raise TypeError(check.refusal("executor", allowed, executor))


def connect(executor: Any, cleanup: ExitStack) -> Pool:
    if _is_dask(executor):
        from .cluster import Cluster

        return Cluster(executor, cleanup)
    return Pool(executor, cleanup)
