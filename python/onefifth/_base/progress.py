"""Waiting for long work: a progress bar that appears late, and Ctrl-C."""

import atexit
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any

from .. import _core
from . import check

POLL_SECONDS = 0.02
_DELAY_SECONDS = 1.0


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """`wanted=None` shows the bar on a terminal or in a notebook, after a second."""

    def __init__(self, wanted: bool | None, total: int | None, unit: str) -> None:
        shown = _someone_is_watching() if wanted is None else check.flag("progress", wanted)
        self._due = time.monotonic() + (0 if wanted else _DELAY_SECONDS) if shown else None
        self._total = total
        self._unit = unit
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, done: int) -> None:
        if self._due is None or time.monotonic() < self._due:
            return
        if self._bar is None:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # a notebook without widgets gets a text bar
                from tqdm.auto import tqdm
            self._bar = tqdm(
                total=self._total,
                initial=done,
                unit=f" {self._unit}",
                unit_scale=self._total is None or self._total > 10**5,
                miniters=0,
                leave=False,
            )
        self._bar.update(done - self._bar.n)


_daemons_jobs: set[_core.Job] = set()
_exiting = False


@atexit.register
def _end_daemons_jobs() -> None:
    """Their threads must leave a user's callback before the interpreter frees it."""
    global _exiting
    _exiting, end = True, time.monotonic() + 2
    while _daemons_jobs and time.monotonic() < end:
        time.sleep(POLL_SECONDS)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_daemons_jobs.clear)


def finish(job: _core.Job, watch: Callable[[_core.Job], None]) -> Any:
    """The job's output. Its threads are joined on every way out, Ctrl-C included."""
    try:
        if threading.current_thread().daemon:
            _daemons_jobs.add(job)
        while not job.wait(POLL_SECONDS):
            if _exiting and job in _daemons_jobs:
                raise SystemExit
            watch(job)
        watch(job)
    finally:
        job.stop()
        _daemons_jobs.discard(job)
    return job.collect()
