"""Prime implicants and implicates (Previti, Ignatiev, Morgado and Marques-Silva, IJCAI 2015).

A SAT solver picks a cube that holds no known prime and contradicts each known cube of
counterexamples. If the cube implies the formula it shrinks to a new prime, and otherwise its
counterexample shrinks to a new cube of them. The implicates are the negation's implicants, negated.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from prenex import logic
from prenex.errors import UnsupportedError
from prenex.logic.modelling.names import domains
from prenex.solver.clause_form import Clauses, Label, as_problem
from prenex.solver.oracle import Clock, SatOracle
from prenex.tasks.encoding import Encoding, default_variables, strip


def prime_implicants(
    problem: Clauses, *, timeout: float | None = None
) -> Iterator[dict[Any, bool]]:
    """Each minimal partial assignment that makes it true, lazily."""
    return _primes(problem, True, Clock(timeout))


def prime_implicates(
    problem: Clauses, *, timeout: float | None = None
) -> Iterator[dict[Any, bool]]:
    """Each minimal clause that it entails, lazily: `{"p": True, "q": False}` is p ∨ ¬q."""
    return _primes(problem, False, Clock(timeout))


class _Side:
    """An oracle for a formula, which speaks of the named variables as 1, 2, and so on."""

    def __init__(self, formula: logic.Formula, names: Sequence[str], clock: Clock) -> None:
        encoding = Encoding(formula)
        self._numbers = [encoding.number(name) for name in names]
        self._positions = {number: at for at, number in enumerate(self._numbers, 1)}
        self._oracle = encoding.oracle()
        self._clock = clock

    def refuted_part(self, cube: Sequence[int]) -> list[int] | None:
        """A minimal part of the cube that has no model, or None if the cube has one."""
        inward = [self._numbers[n - 1] if n > 0 else -self._numbers[-n - 1] for n in cube]
        part = self._oracle.minimal_failed(inward, self._clock)
        return None if part is None else self._outward(part)

    def model(self) -> list[int]:
        return self._outward(self._oracle.move(self._numbers))

    def _outward(self, literals: Sequence[int]) -> list[int]:
        return [self._positions[n] if n > 0 else -self._positions[-n] for n in literals]


def _primes(given: Clauses, implicants: bool, clock: Clock) -> Iterator[dict[Any, bool]]:
    problem = as_problem(given)
    formula = logic.to_formula(problem)
    labels: Sequence[Label] = default_variables(problem)
    if found := domains(labels):
        raise UnsupportedError(f"primes are over Boolean variables, but {min(found)} is not one")
    if not isinstance(problem, logic.Formula) and not problem.free:
        formula = strip(logic.Exists, formula)
    occurring = logic.free_variables(formula)
    labels = [label for label in labels if logic.name_of(label) in occurring]
    names = [logic.name_of(label) for label in labels]
    sides = [_Side(side, names, clock) for side in (formula, ~formula)]
    target, opposite = sides if implicants else reversed(sides)
    return (
        {labels[abs(literal) - 1]: (literal > 0) == implicants for literal in prime}
        for prime in _implicants(target, opposite, len(names), clock)
    )


def _implicants(target: _Side, opposite: _Side, size: int, clock: Clock) -> Iterator[list[int]]:
    literals = [sign * variable for variable in range(1, size + 1) for sign in (1, -1)]
    is_picked = {literal: number for number, literal in enumerate(literals, 1)}
    picker = SatOracle()
    picker.add_clauses([-is_picked[n], -is_picked[-n]] for n in range(1, size + 1))
    while picker.solve([], clock):
        picked = picker.model()
        prime = opposite.refuted_part([n for n in literals if is_picked[n] in picked])
        if prime is None:
            counterexamples = target.refuted_part(opposite.model())
            assert counterexamples is not None
            picker.add_clauses([[is_picked[-literal] for literal in counterexamples]])
        else:
            picker.add_clauses([[-is_picked[literal] for literal in prime]])
            yield prime
