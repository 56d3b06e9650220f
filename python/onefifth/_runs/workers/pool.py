"""An executor, with what we need to know of it."""

import os
import tempfile
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from .parcel import Parcel

_SMALL_BYTES = 4096


class Pool:
    """A small problem goes with each task. A large one waits in a file for each worker."""

    def __init__(self, executor: Executor, cleanup: ExitStack) -> None:
        self.executor = executor
        self.is_threads = isinstance(executor, ThreadPoolExecutor)
        self.is_processes = isinstance(executor, ProcessPoolExecutor)
        self._cleanup = cleanup

    def size(self, if_unknown: int = 128) -> int:
        return getattr(self.executor, "_max_workers", if_unknown)

    def depth(self) -> int:
        """How many tasks to keep under way, where none is wasted."""
        return 2 * self.size()

    def blames_the_task(self, error: BaseException) -> bool:
        return False

    def sent_ahead(self, parcel: Parcel) -> Parcel:
        """What goes with each task. A worker that then lacks the problem will ask for it."""
        if not parcel.content or len(parcel.content) <= _SMALL_BYTES:
            return parcel
        path = None
        with suppress(OSError):
            path = self._deliver(parcel.token, parcel.content)
        return replace(parcel, content=None, path=path)

    def _deliver(self, token: str, content: bytes) -> str | None:
        path = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()), token)
        path.write_bytes(content)
        return os.fspath(path)
