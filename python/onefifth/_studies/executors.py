"""Where chunks run: on threads, in other processes, or on a Dask cluster."""

import os
import pickle
import sys
import tempfile
import threading
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .. import _check
from .._fingerprint import fingerprint
from .._problems.base import Problem
from .._problems.function import Function, needs_python
from .._problems.ioh import IohProblem
from .chunk import Chunk, Done, Parcel, compute, compute_elsewhere, token_of

_SMALL_BYTES = 4096
_UNKNOWN_WORKERS = 128


class Threads:
    """Chunks share the problem, and stop at once when the sweep ends."""

    def __init__(self, executor: Executor, cleanup: ExitStack) -> None:
        self._executor = executor
        self._ended = threading.Event()
        cleanup.callback(self._ended.set)

    def takes(self, problem: Problem) -> bool:
        """Otherwise it runs on the caller's thread. An ioh problem has one state, and one log."""
        return not isinstance(problem, IohProblem)

    def workers(self) -> int:
        return getattr(self._executor, "_max_workers", _UNKNOWN_WORKERS)

    def submit(self, chunk: Chunk, enclose: bool) -> Future[Done]:
        return self._executor.submit(compute, chunk, self._watch)

    def _watch(self, runs: int, evaluations: int) -> None:
        if self._ended.is_set():
            raise CancelledError


class OwnThreads(Threads):
    def __init__(self, count: int, cleanup: ExitStack) -> None:
        pool = ThreadPoolExecutor(count)
        cleanup.callback(pool.shutdown, cancel_futures=True)
        super().__init__(pool, cleanup)

    def takes(self, problem: Problem) -> bool:
        return not needs_python(problem)


class Processes(Threads):
    """A small problem goes with each chunk. A large one waits in a file for each worker."""

    def __init__(self, executor: Executor, cleanup: ExitStack, storing: bool) -> None:
        super().__init__(executor, cleanup)
        self._storing = storing
        self._cleanup = cleanup
        self._parcels: dict[int, Parcel] = {}

    def takes(self, problem: Problem) -> bool:
        return True

    def submit(self, chunk: Chunk, enclose: bool) -> Future[Done]:
        if id(chunk.problem) not in self._parcels:
            content = _pickled(chunk.problem)
            token = token_of(content)
            path = self._deliver(token, content) if len(content) > _SMALL_BYTES else None
            checked = self._storing and type(chunk.problem) is Function
            expected = fingerprint(pickle.loads(content)._content()) if checked else None
            self._parcels[id(chunk.problem)] = Parcel(token, content, path, expected)
        parcel = self._parcels[id(chunk.problem)]
        if len(parcel.content or b"") > _SMALL_BYTES and not enclose:
            parcel = replace(parcel, content=None)
        return self._executor.submit(compute_elsewhere, replace(chunk, problem=parcel))

    def _deliver(self, token: str, content: bytes) -> str | None:
        path = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()), token)
        path.write_bytes(content)
        return os.fspath(path)


def _pickled(problem: Problem | Parcel) -> bytes:
    """cloudpickle, which comes with Dask, also takes lambdas and a notebook's functions."""
    pickler: Any = import_module("cloudpickle") if find_spec("cloudpickle") else pickle
    try:
        return bytes(pickler.dumps(problem))
    except Exception as error:
        raise ValueError(f"{problem!r} cannot be sent to another process: {error}") from error


def _is_dask(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def check_executor(executor: object) -> None:
    if not (executor is None or isinstance(executor, Executor) or _is_dask(executor)):
        allowed = "a concurrent.futures.Executor or a Dask Client"
        raise TypeError(_check.refusal("executor", allowed, executor))


def connect(executor: Any, threads: int, cleanup: ExitStack, *, storing: bool) -> Threads:
    if executor is None:
        return OwnThreads(threads, cleanup)
    if isinstance(executor, ThreadPoolExecutor):
        return Threads(executor, cleanup)
    if _is_dask(executor):
        from .cluster import Cluster

        return Cluster(executor, cleanup, storing)
    return Processes(executor, cleanup, storing)
