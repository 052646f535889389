"""Truth tables."""

from __future__ import annotations

from itertools import product

from prenex.errors import UnsupportedError
from prenex.logic import (
    Constant,
    Formula,
    Quantifier,
    Variable,
    bound_variables,
    free_variables,
    is_literal,
    subformulas,
)
from prenex.logic.evaluation import connective_value
from prenex.textbook.choice import IN_ORDER, Chooser, arrange, show_values
from prenex.textbook.pictures import Row, Table
from prenex.textbook.steps import Trace


def truth_table(formula: Formula, choose: Chooser = IN_ORDER, trace: Trace | None = None) -> Table:
    """A row for each assignment to the variables, bound ones too, and a column for each subformula.

    The chooser gives the order of the variables, and the value with which each column starts.
    """
    if formula.has_arithmetic:
        raise UnsupportedError("a formula with arithmetic has no truth table")
    trace = trace or Trace()
    names = dict.fromkeys([*free_variables(formula), *bound_variables(formula)])
    firsts = arrange(choose, formula, names)
    trace.expect(2 ** len(firsts))
    inputs = list(product(*((first, not first) for first in firsts.values())))
    values = _columns(formula, list(firsts), inputs)
    columns = [part for part in values if part.children and not is_literal(part)] or [formula]
    rows = []
    for number, row in enumerate(inputs):
        value = values[formula][number]
        branch = show_values(zip(firsts, row, strict=True))
        reason = (
            f"Under {', '.join(branch) or 'any assignment'} the formula has the value {value:d}."
        )
        rows.append(Row(row, tuple(values[part][number] for part in columns), len(trace.steps)))
        trace.record("row", reason, formula, formula, Constant(value), branch=branch)
    return Table(tuple(firsts), tuple(columns), tuple(rows))


def _columns(
    formula: Formula, names: list[str], inputs: list[tuple[bool, ...]]
) -> dict[Formula, list[bool]]:
    """Each subformula's values. A quantifier also reads the row with its variable flipped."""
    values: dict[Formula, list[bool]] = {}
    for part in subformulas(formula):
        if isinstance(part, Constant):
            values[part] = [part.value] * len(inputs)
        elif isinstance(part, Variable):
            index = names.index(part.name)
            values[part] = [row[index] for row in inputs]
        elif isinstance(part, Quantifier):
            body, flip = values[part.body], len(inputs) >> (names.index(part.name) + 1)
            combine = all if part.universal else any
            values[part] = [combine((body[row], body[row ^ flip])) for row in range(len(inputs))]
        else:
            operands = zip(*(values[child] for child in part.children), strict=True)
            values[part] = [bool(connective_value(part, row)) for row in operands]
    return values
