"""A Dask cluster. Dask itself repeats the tasks of a worker that dies."""

import time
import uuid
from contextlib import ExitStack, suppress
from typing import Any

from distributed import KilledWorker, WorkerPlugin

from .pool import DELIVERED, Pool


class _Delivery(WorkerPlugin):
    """The scheduler gives a plugin once to each worker, also to those that join later."""

    def __init__(self, token: str, content: bytes) -> None:
        self._token, self._content = token, content

    def setup(self, worker: Any) -> None:
        DELIVERED[self._token] = self._content

    def teardown(self, worker: Any) -> None:
        DELIVERED.pop(self._token, None)


class Cluster(Pool):
    def __init__(self, client: Any, cleanup: ExitStack) -> None:
        super().__init__(client.get_executor(pure=False), cleanup)
        self.is_processes = True
        self._client = client
        self._threads: list[int] = []  # of each worker
        self._recount_at = 0.0

    def size(self, if_unknown: int = 128) -> int:
        if time.monotonic() >= self._recount_at:
            self._threads = list(self._client.nthreads().values())
            self._recount_at = time.monotonic() + 1
        return max(sum(self._threads), 1)

    def python_calls(self, if_unknown: int) -> int:
        return min(self.size(), len(self._threads) or 1)

    def depth(self) -> int:
        """An adaptive cluster asks for a thread for every five seconds of work that it can see."""
        return 32 * self.size()

    def blames_the_task(self, error: BaseException) -> bool:
        """Dask gives up on a task that has killed several workers, and the cluster goes on."""
        return isinstance(error, KilledWorker)

    def deliver(self, token: str, content: bytes) -> None:
        name = f"onefifth-{uuid.uuid4()}"
        self.cleanup.callback(self._withdraw, name)
        self._client.register_plugin(_Delivery(token, content), name=name)

    def _withdraw(self, name: str) -> None:
        with suppress(Exception):  # the results matter more than a lost cluster's memory
            self._client.unregister_worker_plugin(name)
