"""The state of an incremental solver, in dense numbers. It is kept twice.

The `Record` is a stack of variables and clauses, which `pop` cuts back. The `Mirror`, in the core,
only grows, and so keeps what it learnt. There, a clause added after a `push` holds a selector
variable of level 0, which is assumed until `pop` makes it false for good.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from prenex.errors import UsageError
from prenex.logic import PCNF
from prenex.solver.oracle import Clock, QbfOracle
from prenex.solver.solving import solve

# A new mirror has forgotten everything, so the old one stays until it has this much dead weight.
_SPARE_DEAD_CLAUSES = 50_000
# Each winning move that is remembered may spare a search, and is looked at before every one.
_REMEMBERED_MOVES = 32


class _Frame(NamedTuple):
    """The record's extent at a `push`."""

    variables: int
    clauses: int
    depth: int


class Record:
    def __init__(self) -> None:
        self.levels: list[int] = []
        self.clauses: list[list[int]] = []
        self.frames: list[_Frame] = []
        self.depth = 0
        """The level of the innermost declared block."""

    def copy(self) -> Record:
        """The formula as it is now, without the frames."""
        other = Record()
        other.levels, other.clauses, other.depth = self.levels[:], self.clauses[:], self.depth
        return other

    def new_variable(self, level: int) -> int:
        self.levels.append(level)
        return len(self.levels)

    def push(self) -> None:
        self.frames.append(_Frame(len(self.levels), len(self.clauses), self.depth))

    def pop(self) -> None:
        if not self.frames:
            raise UsageError("pop has no push to return to")
        variables, clauses, self.depth = self.frames.pop()
        del self.levels[variables:], self.clauses[clauses:]

    def refutation(self, outer: list[int], fixed: list[int], clock: Clock) -> list[int] | None:
        """A winning move in the outermost universal variables that starts with these literals."""
        true, leading = set(fixed), set(outer)
        unset = [variable for variable in outer if true.isdisjoint((variable, -variable))]
        inner = sorted((level, n) for n, level in enumerate(self.levels, 1) if n not in leading)
        prefix = [("a", unset)] + [
            ("ea"[level % 2], [variable for _, variable in block])
            for level, block in groupby(inner, lambda pair: pair[0])
        ]
        clauses = (
            [literal for literal in clause if -literal not in true]
            for clause in self.clauses
            if true.isdisjoint(clause)
        )

        def stop_if_asked(_: str) -> None:
            clock.check()

        pcnf = PCNF(prefix, clauses)
        result = solve(pcnf, timeout=clock.check(), progress=stop_if_asked)
        if result.value is None:
            raise clock.out_of_time()
        return None if result.value else fixed + [n if result.assignment[n] else -n for n in unset]

    def refutations(
        self, outer: list[int], fixed: list[int], spare: list[list[int]], clock: Clock
    ) -> Iterator[list[int]]:
        """All such moves, but none that has all the literals of a spare set.

        No clause can forbid a move of ∀. So the moves are divided up by the first literal in
        which they differ from one that is known, and each part is searched on its own.
        """

        def is_spare(literals: list[int]) -> bool:
            return any(map(set(literals).issuperset, spare))

        def parts_around(move: list[int], start: int) -> Iterator[list[int]]:
            return ([*move[:at], -move[at]] for at in range(start, len(move)))

        pending = [iter([fixed])]
        while pending:
            part = next(pending[-1], None)
            if part is None:
                pending.pop()
            elif not is_spare(part) and (move := self.refutation(outer, part, clock)):
                pending.append(parts_around(move, len(part)))
                if not is_spare(move):
                    yield move


class _Win:
    """True literals of level 0 that win the record's first so many clauses."""

    def __init__(self, literals: set[int], clauses: int) -> None:
        self.literals = literals
        self.clauses = clauses


class Mirror:
    """A record in the core. Only level 0 takes assumptions, so `promoted` variables go there."""

    def __init__(self, record: Record, promoted: frozenset[int]) -> None:
        self._record = record
        self._promoted = promoted
        self._oracle = QbfOracle()
        self._twins: list[int] = []
        self._selectors: list[int] = []
        self._copied = 0
        self._dead = 0
        self._wins: deque[_Win] = deque(maxlen=_REMEMBERED_MOVES)

    def serves(self, promoted: frozenset[int]) -> bool:
        return promoted == self._promoted and self._dead <= _SPARE_DEAD_CLAUSES + 2 * self._copied

    def cut_back(self) -> None:
        """Follow one `pop` of the record."""
        record = self._record
        del self._twins[len(record.levels) :]
        self._dead += max(1, self._copied - len(record.clauses))
        self._copied = min(self._copied, len(record.clauses))
        for win in self._wins:
            win.clauses = min(win.clauses, self._copied)
        if len(self._selectors) > len(record.frames):
            self._oracle.add_clauses([[-self._selectors.pop()]])

    def solve(self, assumptions: Sequence[int], clock: Clock) -> bool:
        self._catch_up()
        twins = self._twinned(assumptions)
        if win := next((win for win in self._wins if self._still_wins(win, twins)), None):
            self._wins.remove(win)
            literals = win.literals
        elif self._oracle.solve(self._selectors + twins, clock):
            literals = self._oracle.model()
        else:
            return False
        self._wins.appendleft(_Win(literals, self._copied))
        return True

    def _still_wins(self, win: _Win, assumptions: list[int]) -> bool:
        """It does if it meets the assumptions and satisfies each newer clause by itself."""
        clauses = self._record.clauses
        newer = (self._twinned(clauses[at]) for at in range(win.clauses, len(clauses)))
        return win.literals.issuperset(assumptions) and not any(map(win.literals.isdisjoint, newer))

    def move(self, variables: Iterable[int]) -> list[int]:
        model = self._wins[0].literals
        return [n if self._twins[n - 1] in model else -n for n in variables]

    def failed(self, assumptions: Sequence[int]) -> list[int]:
        failed = set(self._oracle.failed())
        pairs = zip(assumptions, self._twinned(assumptions), strict=True)
        return [literal for literal, twin in pairs if twin in failed]

    def _twinned(self, literals: Iterable[int]) -> list[int]:
        twins = self._twins
        return [twins[n - 1] if n > 0 else -twins[-n - 1] for n in literals]

    def _catch_up(self) -> None:
        record, oracle = self._record, self._oracle
        for variable in range(len(self._twins) + 1, len(record.levels) + 1):
            level = 0 if variable in self._promoted else record.levels[variable - 1]
            self._twins.append(oracle.add_variable(level))
        while len(self._selectors) < len(record.frames):
            self._selectors.append(oracle.add_variable(0))
        ends = [frame.clauses for frame in record.frames] + [len(record.clauses)]
        for end, selector in zip(ends, [None, *self._selectors], strict=True):
            if end > self._copied:
                guard = [-selector] if selector else []
                clauses = record.clauses[self._copied : end]
                oracle.add_clauses(self._twinned(clause) + guard for clause in clauses)
                self._copied = end
