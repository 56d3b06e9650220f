"""An executor, with what we need to know of it."""

import os
import tempfile
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

DELIVERED: dict[str, bytes] = {}  # on a worker: pickles that came ahead of their tasks, by token


class Pool:
    def __init__(self, executor: Executor, cleanup: ExitStack) -> None:
        self.executor, self.cleanup = executor, cleanup
        self.is_threads = isinstance(executor, ThreadPoolExecutor)
        self.is_processes = isinstance(executor, ProcessPoolExecutor)
        self.has_initializer = getattr(executor, "_initializer", None) is not None

    def size(self, if_unknown: int = 128) -> int:
        return getattr(self.executor, "_max_workers", if_unknown)

    def python_calls(self, if_unknown: int) -> int:
        """How many calls of a Python function it makes at a time."""
        return self.size(if_unknown)

    def depth(self) -> int:
        """How many tasks to keep under way, where none is wasted."""
        return 2 * self.size()

    def blames_the_task(self, error: BaseException) -> bool:
        return False

    def deliver(self, token: str, content: bytes) -> str | None:
        """Puts a large pickle where each worker finds it. Returns its path, if that is a file."""
        path = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory()), token)
        path.write_bytes(content)
        return os.fspath(path)
