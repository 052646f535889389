"""MaxSAT and MAX-ONE, also under quantifiers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from prenex import logic
from prenex.errors import UsageError
from prenex.logic import PCNF
from prenex.solver.clause_form import Label, as_problem
from prenex.solver.oracle import Clock, StoppedError
from prenex.tasks.encoding import Encoding
from prenex.tasks.rc2 import Minimiser, Soft, cost_of

_LARGEST_WEIGHT = 2**64 - 1


class Optimum(NamedTuple):
    """The answer to an optimisation task."""

    value: bool | None
    """Whether the hard constraints can be met; None if the time ran out before that was known."""
    cost: int | None
    """The weight of the soft constraints that the assignment gives up."""
    assignment: dict[Any, Any]
    optimal: bool
    """Whether no assignment costs less. False if the time ran out first."""

    def __bool__(self) -> bool:
        if self.value is None:
            raise UsageError("the time ran out, so this result is neither true nor false")
        return self.value


def maxsat(problem: Any, soft: Any = None, *, timeout: float | None = None) -> Optimum:
    """Meet the hard constraints and give up the least weight of soft ones.

    `maxsat(hard, soft)` takes a formula and soft formulas, or clauses and soft clauses; `soft` is
    a mapping to weights, a list of (constraint, weight), or a list of constraints of weight 1.
    `maxsat(wcnf)` takes what `read_wcnf` gives, or PySAT's `WCNF`. Any other problem alone has
    all its clauses or conjuncts soft, at weight 1.
    """
    clock = Clock(timeout)
    if soft is None and hasattr(problem, "soft"):
        if getattr(problem, "atms", None):
            raise UsageError("PySAT's native cardinality constraints must be encoded first")
        weights = problem.wght if hasattr(problem, "wght") else problem.weights
        problem, soft = problem.hard, zip(problem.soft, weights, strict=True)
    if soft is None:
        from prenex.tasks.parts import in_parts

        encoding, _, selectors = in_parts(problem)
        return _optimise(encoding, encoding.numbers, [([n], 1) for n in selectors], clock)
    constraints, weights = _weighted(soft)
    hard = as_problem(problem)
    if isinstance(hard, PCNF) and all(isinstance(c, Iterable) for c in constraints[:1]):
        encoding = Encoding(hard)
        clauses = _numbered(encoding, PCNF([], constraints))
        encoding.numbers = dict(sorted(encoding.numbers.items()))
    else:
        from prenex.tasks.parts import guard

        encoding, selectors = guard(
            logic.to_formula(hard), [], [*map(logic.as_formula, constraints)]
        )
        clauses = [[selector] for selector in selectors]
    return _optimise(encoding, encoding.numbers, [*zip(clauses, weights, strict=True)], clock)


def maxones(problem: Any, over: Any = None, *, timeout: float | None = None) -> Optimum:
    """A model with the most true Boolean variables, among those in `over` if it is given.

    The cost is the number of those that are false.
    """
    clock, encoding = Clock(timeout), Encoding(problem)
    found = encoding.domains
    chosen = encoding.project(over)
    bits = {bit for domain in encoding.domains.values() for bit in domain.bit_names}
    soft = [([number], 1) for label, number in chosen.items() if label not in bits]
    encoding.domains = found | encoding.domains
    return _optimise(encoding, chosen if over is None else encoding.numbers, soft, clock)


def _weighted(soft: Any) -> tuple[list[Any], list[int]]:
    if not isinstance(soft, Iterable):
        raise UsageError(f"the soft constraints come as a list or a mapping, not {soft!r:.60}")
    constraints: list[Any] = []
    weights: list[int] = []
    for item in soft.items() if isinstance(soft, Mapping) else soft:
        match item:
            case [constraint, weight] if not hasattr(constraint, "__index__"):
                pass
            case _:
                constraint, weight = item, 1
        if not hasattr(weight, "__index__") or not 0 <= weight <= _LARGEST_WEIGHT:
            raise UsageError(
                f"soft constraint {len(weights) + 1} has the weight {weight!r}, "
                "but weights are whole numbers, not negative and below 2**64"
            )
        constraints.append(constraint)
        weights.append(int(weight))
    return constraints, weights


def _numbered(encoding: Encoding, soft: PCNF) -> list[list[int]]:
    encoding.check_outermost(soft.free)
    numbers = {variable: encoding.number(variable) for variable in sorted(soft.free)}
    return [[numbers[n] if n > 0 else -numbers[-n] for n in clause] for clause in soft.clauses]


def _optimise(encoding: Encoding, shown: dict[Label, int], soft: Soft, clock: Clock) -> Optimum:
    search = _Refiner(encoding, soft) if encoding.is_quantified else None
    minimiser = search or Minimiser(len(encoding.levels), encoding.clauses, soft)
    try:
        minimiser.run(clock)
        finished = True
    except StoppedError:
        finished = False
    if (model := minimiser.best) is None:
        return Optimum(False if finished else None, None, {}, False)
    return Optimum(True, cost_of(model, soft), encoding.assignment(shown, model), finished)


class _Refiner:
    """Under ∀: give up the cheapest soft clauses that hit all false cores so far, until it wins."""

    def __init__(self, encoding: Encoding, soft: Soft) -> None:
        self.best: set[int] | None = None
        self._outer = [n for n, level in enumerate(encoding.levels, 1) if not level]
        self._selectors = [encoding.new_variable() for _ in soft]
        self._wishes = [([at], weight) for at, (_, weight) in enumerate(soft, 1)]
        self._oracle = encoding.oracle()
        pairs = zip(soft, self._selectors, strict=True)
        self._oracle.add_clauses([*clause, -selector] for (clause, _), selector in pairs)

    def run(self, clock: Clock) -> None:
        if not self._oracle.solve([], clock):
            return
        self.best = set(self._oracle.move(self._outer))
        position = {selector: at for at, selector in enumerate(self._selectors, 1)}
        cores: list[list[int]] = []
        kept = self._selectors
        while (failed := self._oracle.minimal_failed(kept, clock)) is not None:
            cores.append([-position[selector] for selector in failed])
            hitter = Minimiser(len(position), cores, self._wishes)
            hitter.run(clock)
            kept = [selector for selector, at in position.items() if at in (hitter.best or ())]
        self.best = set(self._oracle.move(self._outer))
