"""DPLL, for clause sets with or without quantifiers."""

from __future__ import annotations

from collections.abc import Sequence

from prenex.logic import Formula, Or, Recursion, trampoline
from prenex.textbook.choice import IN_ORDER, Chooser, ask
from prenex.textbook.clause_sets import (
    ClauseRule,
    ClauseSet,
    first_reduction,
    literal_for,
    move_for,
    pure_literal,
    switched_on,
    unit_propagation,
    universal_deletion,
)
from prenex.textbook.pictures import Branch
from prenex.textbook.steps import Trace
from prenex.textbook.trees import Node


def dpll(
    formula: Formula,
    choose: Chooser = IN_ORDER,
    trace: Trace | None = None,
    *,
    unit: bool = True,
    pure: bool = True,
    deletion: bool = True,
) -> Branch:
    """The search tree of a prenex CNF. Each of the three rules can be switched off."""
    rules = switched_on(
        (unit_propagation, unit), (pure_literal, pure), (universal_deletion, deletion)
    )
    return trampoline(_dpll(Node(formula, trace), ClauseSet.of(formula), choose, rules))


def _dpll(
    node: Node, state: ClauseSet, choose: Chooser, rules: Sequence[ClauseRule]
) -> Recursion[Branch]:
    while found := first_reduction(state, rules):
        state = found.result
        forced = None if found.forced is None else move_for(found.forced)
        node.rewrite(found.rule, found.reason, Or.of(found.target), state.formula, forced)
    if state.value is not None:
        return node.close(state.value)
    kind, block = state.blocks()[0]
    name, first = ask(choose, state.formula, block)
    for value in (first, not first):
        rest = state.assign(literal_for(name, value))
        child = node.assign(kind, name, value, rest.formula)
        node.tried.append((yield _dpll(child, rest, choose, rules)))
        if node.tried[-1].value == kind.wants:
            break
    return node.close()
