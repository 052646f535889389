"""GSAT and WalkSAT: they find a model or give up, and never show that there is none."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from random import Random
from typing import TypeAlias

from prenex.errors import UsageError
from prenex.logic import And, Formula, Or, Variable
from prenex.textbook.choice import show_values
from prenex.textbook.clause_sets import Clause, ClauseSet, move_for
from prenex.textbook.steps import Trace

# Together they stay below the step limit.
TRIES, FLIPS = 10, 100
NOISE = 0.5

Assignment: TypeAlias = dict[str, bool]


class _Walk:
    """An assignment to the variables of a clause set."""

    def __init__(self, formula: Formula, seed: int) -> None:
        state = ClauseSet.of(formula)
        if any(map(state.is_universal, state.literals)):
            raise UsageError("local search needs a CNF without ∀; `explain` makes one")
        self.clauses = state.clauses
        self.names = [name for _, block in state.blocks() for name in block]
        self.random = Random(seed)
        self.values: Assignment = {}
        self._moves = {clause: [*map(move_for, clause)] for clause in self.clauses}
        self._holding: dict[str, list[Clause]] = {name: [] for name in self.names}
        for clause, moves in self._moves.items():
            for name in dict(moves):
                self._holding[name].append(clause)

    def false_clauses(self, about: str | None = None) -> list[Clause]:
        clauses = self.clauses if about is None else self._holding[about]
        return [c for c in clauses if all(self.values[x] != b for x, b in self._moves[c])]

    def flip(self, name: str) -> None:
        self.values[name] = not self.values[name]

    def effect(self, name: str) -> tuple[int, int]:
        """How many clauses a flip would make true, and how many false."""
        before = set(self.false_clauses(name))
        self.flip(name)
        after = set(self.false_clauses(name))
        self.flip(name)
        return len(before - after), len(after - before)


def gsat(
    formula: Formula,
    trace: Trace | None = None,
    *,
    seed: int = 0,
    tries: int = TRIES,
    flips: int = FLIPS,
    start: Mapping[str, bool] | None = None,
) -> Assignment | None:
    """Always flip a variable that leaves the fewest clauses false."""

    def select(walk: _Walk) -> tuple[str, str]:
        gains = {name: made - broken for name in walk.names for made, broken in [walk.effect(name)]}
        best = max(gains.values())
        name = walk.random.choice([name for name, gain in gains.items() if gain == best])
        return name, f"No flip does better than that of {name}"

    return _search(formula, select, trace or Trace(), seed, tries, flips, start or {})


def walksat(
    formula: Formula,
    trace: Trace | None = None,
    *,
    seed: int = 0,
    tries: int = TRIES,
    flips: int = FLIPS,
    noise: float = NOISE,
    start: Mapping[str, bool] | None = None,
) -> Assignment | None:
    """Repair a random false clause, by the flip that breaks the fewest true ones.

    If every flip breaks some, then with probability `noise` the variable is random too.
    """
    if not 0 <= noise <= 1:
        raise UsageError(f"the noise is a probability between 0 and 1, not {noise}")

    def select(walk: _Walk) -> tuple[str, str]:
        clause = walk.random.choice(walk.false_clauses())
        breaks = {name: walk.effect(name)[1] for name, _ in map(move_for, clause)}
        least = min(breaks.values())
        if least and walk.random.random() < noise:
            name = walk.random.choice(list(breaks))
            return name, f"{name} is a random pick from the false clause {Or.of(clause)}"
        name = walk.random.choice([name for name, count in breaks.items() if count == least])
        return name, f"In the false clause {Or.of(clause)}, {name} breaks the fewest others"

    return _search(formula, select, trace or Trace(), seed, tries, flips, start or {})


def _search(
    formula: Formula,
    select: Callable[[_Walk], tuple[str, str]],
    trace: Trace,
    seed: int,
    tries: int,
    flips: int,
    start: Mapping[str, bool],
) -> Assignment | None:
    """Each step's branch is the assignment, and its formula the clauses that are false under it."""
    if tries < 1 or flips < 0:
        raise UsageError("local search needs at least one try, and no negative number of flips")
    walk = _Walk(formula, seed)

    def record(rule: str, reason: str, target: Formula) -> bool:
        false = walk.false_clauses()
        reason += f"; {len(false)} {'clause is' if len(false) == 1 else 'clauses are'} false."
        branch = show_values(walk.values.items())
        trace.record(rule, reason, target, formula, And.of(map(Or.of, false)), branch=branch)
        return not false

    if () in walk.clauses:
        return None
    for attempt in range(1, tries + 1):
        walk.values = {name: start.get(name, walk.random.random() < 0.5) for name in walk.names}
        source = "the given values" if start else "a random assignment"
        if record("start", f"Try {attempt} starts from {source}", formula):
            return walk.values
        start = {}
        for _ in range(flips):
            name, reason = select(walk)
            walk.flip(name)
            if record("flip", reason, Variable(name)):
                return walk.values
    return None
