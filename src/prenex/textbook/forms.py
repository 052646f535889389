"""Bringing a formula into the form that a method needs, in one step for each form."""

from __future__ import annotations

from prenex.errors import LimitError
from prenex.logic import And, Formula, existential_closure, split_prefix, with_prefix
from prenex.rewrite import cnf, prenex_form, rectify, simplify, tseitin
from prenex.textbook.clause_sets import literal_sets
from prenex.textbook.projection import shannon
from prenex.textbook.rules import CONSTANTS_GO
from prenex.textbook.steps import Trace

# Up to this many literals, clauses over the reader's own variables are the easier ones to follow.
_DISTRIBUTED_LITERALS = 200


def _step(trace: Trace, rule: str, reason: str, before: Formula, after: Formula) -> Formula:
    return after if after is before else trace.record(rule, reason, before, before, after)


def closed(formula: Formula, trace: Trace) -> Formula:
    reason = "A formula is satisfiable exactly if its existential closure is true."
    return _step(trace, "close", reason, formula, existential_closure(formula))


def rectified(formula: Formula, trace: Trace) -> Formula:
    reason = "Each quantifier gets a variable of its own."
    return _step(trace, "rectify", reason, formula, rectify(formula))


def prenexed(formula: Formula, trace: Trace) -> Formula:
    formula = rectified(formula, trace)
    reason = "The method needs all quantifiers at the front."
    return _step(trace, "prenex form", reason, formula, prenex_form(formula))


def clausal(formula: Formula, trace: Trace) -> Formula:
    formula = prenexed(formula, trace)
    if literal_sets(split_prefix(formula)[1], And) is not None:
        return formula
    try:
        after, how = cnf(formula, limit=_DISTRIBUTED_LITERALS), "distributing ∨ over ∧"
    except LimitError:
        after, how = tseitin(formula, polarity=True), "naming the gates"
    return _step(trace, "CNF", f"The method needs clauses, which come from {how}.", formula, after)


def without_forall(formula: Formula, trace: Trace) -> Formula:
    """A prenex formula in which everything from the first ∀ on has been expanded."""
    formula = prenexed(formula, trace)
    prefix, matrix = split_prefix(formula)
    while any(kind.universal for kind, _ in prefix):
        kind, name = prefix.pop()
        matrix = shannon(name, matrix, And) if kind.universal else shannon(name, matrix)
        reason = f"The method cannot handle ∀, so {name} is expanded into its two cases."
        formula = _step(trace, "Shannon expansion", reason, formula, with_prefix(prefix, matrix))
        matrix = simplify(matrix)
        formula = _step(trace, "simplify", CONSTANTS_GO, formula, with_prefix(prefix, matrix))
    return formula
