"""A Dask cluster. Dask itself repeats the tasks of a worker that dies."""

import time
import uuid
from contextlib import ExitStack, suppress
from typing import Any

from distributed import KilledWorker, WorkerPlugin

from .parcel import DELIVERED
from .pool import Pool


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
        self._workers, self._recount_at = 1, 0.0

    def size(self, if_unknown: int = 128) -> int:
        if time.monotonic() >= self._recount_at:
            threads = self._client.scheduler_info().get("total_threads")
            self._workers = max(threads or sum(self._client.nthreads().values()), 1)
            self._recount_at = time.monotonic() + 1
        return self._workers

    def depth(self) -> int:
        """An adaptive cluster asks for a thread for every five seconds of work that it can see."""
        return 32 * self.size()

    def blames_the_task(self, error: BaseException) -> bool:
        """Dask gives up on a task that has killed several workers, and the cluster goes on."""
        return isinstance(error, KilledWorker)

    def _deliver(self, token: str, content: bytes) -> None:
        name = f"onefifth-{uuid.uuid4()}"
        self._cleanup.callback(self._withdraw, name)
        self._client.register_plugin(_Delivery(token, content), name=name)

    def _withdraw(self, name: str) -> None:
        with suppress(Exception):  # the results matter more than a lost cluster's memory
            self._client.unregister_worker_plugin(name)
