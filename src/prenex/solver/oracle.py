"""Many questions about one growing set of clauses, under assumptions on the outermost block.

Variables are numbered densely from 1. Each has a level: even is existential, odd is universal.
Both kinds of oracle work in short slices, between which time limits and Ctrl-C take effect.
"""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence

from prenex import _core
from prenex.errors import LimitError, UsageError

# Longer slices waste less on starting again; shorter ones stop more promptly.
_SLICE_SECONDS = 0.1
# CaDiCaL's slices are counted in conflicts, so that a run can be repeated. A conflict takes longer
# among many clauses: with this many, a slice has half the conflicts.
_SLICE_CONFLICTS = 10_000
_HALVING_CLAUSES = 30_000


class StoppedError(LimitError):
    """The time ran out, or another thread asked to stop."""


class Clock:
    """The time that one task has, counted from now."""

    def __init__(self, timeout: float | None, interrupted: Callable[[], bool] = bool) -> None:
        if timeout is not None and not (isinstance(timeout, int | float) and timeout >= 0):
            raise UsageError(f"a timeout is a number of seconds from 0 up, not {timeout!r}")
        self._timeout = math.inf if timeout is None else timeout
        self._start = time.monotonic()
        self._interrupted = interrupted

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def check(self) -> float | None:
        """The seconds that are left, or None if there is no limit. Raises if it is time to stop."""
        if self._interrupted():
            raise StoppedError("interrupted")
        left = self._timeout - self.elapsed()
        if left <= 0:
            raise self.out_of_time()
        return None if left == math.inf else left

    def out_of_time(self) -> StoppedError:
        return StoppedError(f"not finished within {self._timeout:g} s")


class Oracle(ABC):
    @abstractmethod
    def add_clauses(self, clauses: Iterable[Sequence[int]]) -> None: ...

    @abstractmethod
    def model(self) -> set[int]:
        """After True: the true literals of level 0. A variable that is missing is false."""

    @abstractmethod
    def failed(self) -> list[int]:
        """After False: assumptions that suffice for it."""

    @abstractmethod
    def _run(self, assumptions: Sequence[int]) -> bool | None:
        """One slice of work; None means "call again"."""

    def solve(self, assumptions: Sequence[int], clock: Clock) -> bool:
        while True:
            clock.check()
            if (value := self._run(assumptions)) is not None:
                return value

    def move(self, variables: Iterable[int]) -> list[int]:
        """After True: a literal for each of these variables."""
        model = self.model()
        return [variable if variable in model else -variable for variable in variables]

    def moves(self, variables: Sequence[int], clock: Clock) -> Iterator[list[int]]:
        """Every way to set these variables and win. This uses the oracle up."""
        while self.solve([], clock):
            move = self.move(variables)
            self.add_clauses([[-literal for literal in move]])
            yield move

    def minimal_failed(self, assumptions: Sequence[int], clock: Clock) -> list[int] | None:
        """Assumptions that make it false and of which none can be spared; None if it is true.

        This is deletion with clause-set refinement: each "false" drops all that it did not use.
        """
        if self.solve(assumptions, clock):
            return None
        needed: list[int] = []
        open_ = self._failed_among(assumptions)
        while open_:
            candidate = open_.pop()
            if self.solve(needed + open_, clock):
                needed.append(candidate)
            else:
                open_ = self._failed_among(open_)
        return needed[::-1]

    def _failed_among(self, assumptions: Sequence[int]) -> list[int]:
        failed = set(self.failed())
        return [literal for literal in assumptions if literal in failed]


class QbfOracle(Oracle):
    """The core's incremental solver."""

    def __init__(self) -> None:
        self._native = _core.Incremental()

    def add_variable(self, level: int) -> int:
        return self._native.add_variable(level)

    def add_clauses(self, clauses: Iterable[Sequence[int]]) -> None:
        literals = array("i")
        for clause in clauses:
            literals.extend(clause)
            literals.append(0)
        self._native.add_clauses(literals.tobytes())

    def model(self) -> set[int]:
        return set(self._native.winning_move())

    def failed(self) -> list[int]:
        return self._native.failed()

    def _run(self, assumptions: Sequence[int]) -> bool | None:
        return self._native.run(assumptions, _SLICE_SECONDS)


class SatOracle(Oracle):
    """PySAT's CaDiCaL, for clauses without a universal variable."""

    def __init__(self) -> None:
        from pysat.solvers import Cadical195, pysolvers

        self._solver = Cadical195()
        self._search = pysolvers.cadical195_solve_lim
        self._size = _HALVING_CLAUSES

    def add_clauses(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self._solver.add_clause(clause)
            self._size += 1

    def model(self) -> set[int]:
        return set(self._solver.get_model())

    def failed(self) -> list[int]:
        return self._solver.get_core() or []

    def solve_once(self, clock: Clock) -> bool:
        """The only question that this oracle gets: without slices if nothing else needs them.

        Each slice upsets CaDiCaL's schedule of restarts and phases, which slows a long search.
        """
        import signal
        import threading

        from pysat.solvers import pysolvers

        is_alone = threading.active_count() == 1 and hasattr(signal, "pthread_sigmask")
        handler = signal.getsignal(signal.SIGINT)
        if clock.check() is not None or not is_alone or handler is not signal.default_int_handler:
            return self.solve([], clock)
        try:
            return bool(self._solver.solve())
        except pysolvers.error:  # Ctrl-C, from PySAT's own handler, which tidies nothing up.
            signal.signal(signal.SIGINT, handler)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None

    def _run(self, assumptions: Sequence[int]) -> bool | None:
        # `solve_limited` would install a handler for Ctrl-C that jumps out of the solver's C++
        # and leaves the signal blocked. This is the same call without the handler.
        solver = self._solver
        solver.conf_budget(max(500, _SLICE_CONFLICTS * _HALVING_CLAUSES // self._size))
        solver.prev_assumps = assumptions
        answer: int = self._search(solver.cadical, assumptions, 0)
        solver.status = None if answer == 0 else answer > 0
        return None if answer == 0 else answer > 0


def oracle_for(levels: Sequence[int], clauses: Iterable[Sequence[int]]) -> Oracle:
    """An oracle in which variable 1 has the first of the levels, and so on."""
    oracle: Oracle
    if any(level % 2 for level in levels):
        oracle = QbfOracle()
        for level in levels:
            oracle.add_variable(level)
    else:
        oracle = SatOracle()
    oracle.add_clauses(clauses)
    return oracle
