"""From the `executor` argument to workers."""

import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

from .._base import check
from .executors import OwnThreads, Processes, Threads


def _is_dask(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def check_executor(executor: object) -> None:
    if not (executor is None or isinstance(executor, Executor) or _is_dask(executor)):
        allowed = "a concurrent.futures.Executor or a Dask Client"
        raise TypeError(check.refusal("executor", allowed, executor))


def connect(executor: Any, threads: int, cleanup: ExitStack, *, storing: bool) -> Threads:
    if executor is None:
        return OwnThreads(threads, cleanup)
    if isinstance(executor, ThreadPoolExecutor):
        return Threads(executor, cleanup)
    if _is_dask(executor):
        from .cluster import Cluster

        return Cluster(executor, cleanup, storing)
    return Processes(executor, cleanup, storing)
