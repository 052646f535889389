"""Resolution, variable elimination, and Q-resolution.

Eliminating innermost existential variables while deleting the universal literals that come last
uses only the two rules of Q-resolution (Kleine Büning, Karpinski and Flögel, 1995), so a false
formula leaves a refutation behind. Without ∀ this is the procedure of Davis and Putnam.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from prenex.errors import LimitError, UsageError
from prenex.logic import Formula, Not, Or, Variable, negate
from prenex.textbook.choice import IN_ORDER, Chooser, ask
from prenex.textbook.clause_sets import (
    Clause,
    ClauseSet,
    Reduction,
    distinct,
    first_reduction,
    is_tautology,
    move_for,
    pure_literal,
    subsumption,
    switched_on,
    unit_propagation,
    universal_deletion,
    without,
)
from prenex.textbook.pictures import Inference, Proof
from prenex.textbook.steps import Trace

# For one variable; this many take about a second.
MAX_RESOLVENTS = 200_000


def resolve(positive: Clause, negative: Clause, name: str) -> Clause:
    """The resolvent of a clause that holds the variable and one that holds its negation."""
    atom = Variable(name)
    if atom not in positive or Not(atom) not in negative:
        raise UsageError(f"to resolve on {name}, one clause needs {name} and the other ¬{name}")
    return tuple(dict.fromkeys(without(positive, atom) + without(negative, Not(atom))))


def clashing_pairs(clauses: Sequence[Clause], name: str) -> list[tuple[Clause, Clause]]:
    atom, negation = Variable(name), Not(Variable(name))
    positives = [clause for clause in clauses if atom in clause and negation not in clause]
    negatives = [clause for clause in clauses if negation in clause and atom not in clause]
    if len(positives) * len(negatives) > MAX_RESOLVENTS:
        raise LimitError(
            f"eliminating {name} takes more than {MAX_RESOLVENTS} resolvents: try another order "
            "or method, or `prenex solve` for the answer alone"
        )
    return [(positive, negative) for positive in positives for negative in negatives]


def eliminate_variable(clauses: Sequence[Clause], name: str) -> tuple[Clause, ...]:
    """All resolvents on the variable and the clauses without it: the clauses of ∃name (clauses)."""
    atom, negation = Variable(name), Not(Variable(name))
    resolvents = [resolve(*pair, name) for pair in clashing_pairs(clauses, name)]
    rest = [clause for clause in clauses if atom not in clause and negation not in clause]
    return distinct(resolvents + rest)


def resolution(
    formula: Formula,
    choose: Chooser = IN_ORDER,
    trace: Trace | None = None,
    *,
    subsume: bool = True,
    unit: bool = True,
    pure: bool = True,
) -> tuple[bool, Proof]:
    """The truth value of a prenex CNF, with its refutation or else with all that was derived."""
    trace = trace or Trace()
    state = ClauseSet.of(formula)
    lines = _Lines(state.clauses)
    rules = switched_on(
        (universal_deletion, True),
        (unit_propagation, unit),
        (partial(pure_literal, universal=False), pure),
        (subsumption, subsume),
    )
    while state.value is None:
        found = first_reduction(state, rules) or _elimination(state, choose)
        after = found.result.formula
        formula = trace.record(found.rule, found.reason, Or.of(found.target), formula, after)
        lines.justify(state, found, len(trace.steps) - 1)
        state = found.result
    return state.value, Proof(tuple(lines.lines)) if state.value else lines.refutation()


def _elimination(state: ClauseSet, choose: Chooser) -> Reduction:
    """With every clause reduced, the innermost block is existential."""
    _, block = state.blocks()[-1]
    name, _ = ask(choose, state.formula, block[::-1] if state.prefix else block)
    reason = f"The clauses with {name} or ¬{name} give way to all their resolvents on {name}."
    result = state.with_clauses(eliminate_variable(state.clauses, name))
    return Reduction("variable elimination", reason, (Variable(name),), result)


class _Lines:
    """The proof so far: how each clause was first derived."""

    def __init__(self, inputs: Sequence[Clause]) -> None:
        self.lines = [Inference(Or.of(clause), "input") for clause in inputs]
        self._index = {frozenset(clause): index for index, clause in enumerate(inputs)}

    def justify(self, before: ClauseSet, found: Reduction, step: int) -> None:
        """Add the lines for the new clauses of a step; the other rules only drop clauses."""
        if found.rule == "universal literal deletion":
            for clause in found.result.clauses:
                self._add(clause, "universal reduction", [found.target], None, step)
        elif found.rule in ("unit propagation", "variable elimination"):
            (literal,) = found.target
            name, _ = move_for(literal)
            if found.forced is None:
                pairs = clashing_pairs(before.clauses, name)
            else:
                others = [clause for clause in before.clauses if negate(literal) in clause]
                pairs = [(found.target, other) for other in others]
            for pair in pairs:
                resolvent = resolve(*(pair[::-1] if isinstance(literal, Not) else pair), name)
                if not is_tautology(resolvent):
                    self._add(resolvent, "resolution", pair, name, step)

    def _add(
        self, clause: Clause, rule: str, premises: Sequence[Clause], pivot: str | None, step: int
    ) -> None:
        if frozenset(clause) not in self._index:
            self._index[frozenset(clause)] = len(self.lines)
            sources = tuple(self._index[frozenset(premise)] for premise in premises)
            self.lines.append(Inference(Or.of(clause), rule, sources, pivot, step))

    def refutation(self) -> Proof:
        """The lines that the empty clause rests on."""
        used = {self._index[frozenset()]}
        for index in reversed(range(len(self.lines))):
            if index in used:
                used.update(self.lines[index].premises)
        new = {old: index for index, old in enumerate(sorted(used))}
        kept = (self.lines[old] for old in new)
        return Proof(tuple(replace(x, premises=tuple(new[p] for p in x.premises)) for x in kept))
