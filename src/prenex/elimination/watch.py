"""Stopping a computation: by the clock or Ctrl-C from outside, and by counted work from inside.

Choices between methods rest on counted work and never on the clock, so a result is the same on
every run and every machine. The clock only decides whether there is one.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from prenex.errors import LimitError, UsageError

T = TypeVar("T")

_POLL_SECONDS = 0.02
# How long a stopped job is waited for. One that is deep in native code ends later, unobserved.
_GRACE_SECONDS = 0.2


class TimeLimitError(LimitError):
    """The caller's time limit has passed."""


class Spent(Exception):
    """The work that `Watch.allowing` allowed is used up."""


class _Stopped(BaseException):
    """Unwinds a job whose caller has left."""


class Watch:
    """What a job knows of its caller. A unit of work is very roughly a microsecond."""

    def __init__(self) -> None:
        self.resources = ExitStack()
        """Native objects, released when the job ends."""
        self.interrupt: Callable[[], None] | None = None
        """Ends the job's current native call; called from the caller's thread."""
        self._lock = threading.Lock()
        self._stopped = False
        self._work = 0
        self._limit = math.inf

    def check(self) -> None:
        if self._stopped:
            raise _Stopped

    def charge(self, work: int) -> None:
        self.check()
        self._work += work
        if self._work > self._limit:
            raise Spent

    @contextmanager
    def allowing(self, work: float) -> Iterator[None]:
        """Leave the block early, and silently, once it has done this much work. Does not nest."""
        self._limit = self._work + work
        try:
            yield
        except Spent:
            pass
        finally:
            self._limit = math.inf

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self.interrupt:
                self.interrupt()

    def release(self) -> None:
        with self._lock:
            self.interrupt = None
        self.resources.close()


def watched(job: Callable[[Watch], T], timeout: float | None) -> T:
    """Run a job on a thread of its own, so that this one stays free to notice Ctrl-C."""
    if timeout is not None and not (isinstance(timeout, int | float) and timeout >= 0):
        raise UsageError(f"a timeout is a number of seconds, not {timeout!r}")
    deadline = math.inf if timeout is None else time.monotonic() + timeout
    watch = Watch()
    results: list[T] = []
    errors: list[BaseException] = []

    def work() -> None:
        try:
            results.append(job(watch))
        except BaseException as error:
            errors.append(error)
        finally:
            watch.release()

    worker = threading.Thread(target=work, name="prenex elimination", daemon=True)
    try:
        worker.start()
        while worker.is_alive():
            if time.monotonic() >= deadline:
                raise TimeLimitError(f"no result within the time limit of {timeout:g} s")
            worker.join(_POLL_SECONDS)
    finally:
        patience = time.monotonic() + _GRACE_SECONDS
        watch.stop()
        while worker.is_alive() and time.monotonic() < patience:
            worker.join(_POLL_SECONDS)
            watch.stop()  # Z3 forgets an interrupt that comes just before a call.
    if errors:
        raise errors[0]
    return results[0]
