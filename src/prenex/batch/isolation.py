"""Run one job in a process of its own, which can crash or be killed without harm to the caller.

A job is a generator function with its arguments. Whatever it yields reaches the caller even if
the process dies later, so a verdict outlives a check that hangs.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Generic, NamedTuple, Protocol, TypeVar

T = TypeVar("T")

# How often a running job asks whether it is still wanted. On Dask each asking is a message.
_POLL_SECONDS = 0.1


class Flag(Protocol):
    """What the events of `threading`, `multiprocessing` and Dask have in common."""

    def set(self) -> object: ...
    def clear(self) -> object: ...
    def is_set(self) -> bool: ...


class Outcome(NamedTuple, Generic[T]):
    last: T | None
    """The last thing that the job yielded."""
    seconds: float
    crash: str | None = None
    """Why the process died, unless it ended by itself or was stopped."""


def run_isolated(
    wanted: Flag | None, limit: float | None, job: Callable[..., Iterator[T]], *arguments: object
) -> Outcome[T]:
    """Run `job(*arguments)` until it ends, `limit` seconds pass or `wanted` is cleared."""
    start = time.monotonic()

    def goes_on() -> bool:
        in_time = limit is None or time.monotonic() - start < limit
        return in_time and (wanted is None or wanted.is_set())

    if not goes_on():
        return Outcome(None, 0.0)
    with tempfile.TemporaryFile() as reports, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=reports,
            stderr=errors,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is the caller's to handle
        )
        assert process.stdin
        try:
            with suppress(OSError), open(process.stdin.fileno(), "wb", closefd=False) as pipe:
                pickle.dump((job, arguments), pipe)
            while process.returncode is None and goes_on():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL_SECONDS)
            status = process.returncode
        finally:
            process.kill()
            process.wait()
            process.stdin.close()
        last: T | None = None
        reports.seek(0)
        with suppress(EOFError, pickle.UnpicklingError):  # a kill may cut the last one short
            while True:
                last = pickle.load(reports)
        return Outcome(last, time.monotonic() - start, _cause(status, errors) if status else None)


def _cause(status: int, errors: IO[bytes]) -> str:
    errors.seek(0)
    last_words = errors.read().decode(errors="replace").strip().splitlines()[-1:]
    ending = f"exit status {status}"
    if status < 0:
        ending = f"signal {-status} ({signal.strsignal(-status)})"
    return ": ".join([f"the solver's process ended with {ending}", *last_words])


def serve() -> None:
    """The other end of `run_isolated`."""
    job, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not spoil the reports
    for report in job(*arguments):
        pickle.dump(report, reports)
        reports.flush()
    os._exit(0)  # freeing a big formula takes time


def _die_with_parent() -> None:
    os.read(0, 1)  # returns when the parent's end closes, even if the parent was killed
    os._exit(1)
