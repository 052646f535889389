"""PySAT's RC2 (Ignatiev, Morgado and Marques-Silva, 2019), made to stop when it is told to."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from typing import Any

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from prenex.solver.oracle import Clock, StoppedError

_POLL_SECONDS = 0.05
# Each model that is kept as the best so far is evaluated in Python, which takes time from RC2.
_SECONDS_BETWEEN_MODELS = 0.5

Soft = Sequence[tuple[list[int], int]]


def cost_of(model: set[int], soft: Soft) -> int:
    return sum(weight for clause, weight in soft if model.isdisjoint(clause))


class Minimiser:
    """One run of RC2 on variables from 1 to `size`. `best` is the best model that it has seen."""

    def __init__(self, size: int, hard: Sequence[list[int]], soft: Soft) -> None:
        self.best: set[int] | None = None
        self._size, self._hard, self._soft = size, hard, soft
        self._stopped = False
        self._oracle: Any = None
        self._next_look = 0.0

    def run(self, clock: Clock) -> None:
        """Make `best` optimal, or leave it None if there is no model. Raises if time runs out."""
        is_timed = clock.check() is not None
        errors: list[Exception] = []

        def work() -> None:
            try:
                self._optimise(is_timed)
            except Exception as error:
                errors.append(error)
            finally:
                done.set()

        done = threading.Event()
        threading.Thread(target=work, daemon=True).start()
        try:
            while not done.wait(_POLL_SECONDS):
                clock.check()
        except BaseException:
            self._stopped = True
            if oracle := self._oracle:
                oracle.interrupt()
            raise
        if errors:
            raise errors[0]

    def _optimise(self, is_timed: bool) -> None:
        if not all(self._hard):
            return
        wcnf = WCNF()
        wcnf.nv, wcnf.hard = self._size, self._hard
        # RC2 would spend a core on each soft clause that the hard units falsify.
        units = {clause[0] for clause in self._hard if len(clause) == 1}
        for clause, weight in self._soft:
            open_literals = [literal for literal in clause if -literal not in units]
            if open_literals and weight and units.isdisjoint(clause):
                wcnf.soft.append(open_literals)
                wcnf.wght.append(weight)
        # The settings with which RC2 entered the MaxSAT Evaluation.
        kind = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
        rc2 = kind(wcnf, solver="g3", adapt=True, exhaust=True, minz=True)
        rc2._call_oracle, self._oracle = self._ask, rc2.oracle
        try:
            if is_timed:
                self._ask([])  # Any model will do, should the time run out.
            if (model := rc2.compute()) is not None:
                self.best = self._total(model)
        finally:
            self._oracle = None

    def _ask(self, assumptions: list[int], expect_interrupt: bool = True) -> bool | None:
        """RC2 takes an interrupted call for a refutation, so it must never see one."""
        if not self._stopped:
            answer: bool | None = self._oracle.solve_limited(assumptions, expect_interrupt=True)
        if self._stopped:
            raise StoppedError("interrupted")
        if answer and time.monotonic() >= self._next_look:
            model = self._total(self._oracle.get_model())
            if self.best is None or cost_of(model, self._soft) < cost_of(self.best, self._soft):
                self.best = model
            self._next_look = time.monotonic() + _SECONDS_BETWEEN_MODELS
        return answer

    def _total(self, model: list[int]) -> set[int]:
        true = set(model)
        return {n if n in true else -n for n in range(1, self._size + 1)}
