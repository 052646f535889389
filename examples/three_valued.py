"""Validity in Łukasiewicz's three-valued logic, through finite domains."""

from __future__ import annotations

import sys
from collections.abc import Callable
from itertools import product

import prenex as px
from prenex import logic

VALUES = ["false", "unknown", "true"]
# The connectives, on the values' positions.
TABLES: dict[type[px.Formula], Callable[..., int]] = {
    logic.Not: lambda a: 2 - a,
    logic.And: min,
    logic.Or: max,
    logic.Implies: lambda a, b: min(2, 2 - a + b),
    logic.Iff: lambda a, b: 2 - abs(a - b),
}


def counterexample(formula: px.Formula) -> dict[str, str] | None:
    """Values under which the formula is not true, or None if it is valid."""
    value = {part: px.finite(str(part), VALUES) for part in logic.subformulas(formula)}
    rules = [
        px.all_of(value[child] == VALUES[i] for child, i in zip(part.children, row, strict=True))
        >> (value[part] == VALUES[TABLES[type(part)](*row)])
        for part in value
        if not isinstance(part, logic.Variable)
        for row in product(range(3), repeat=len(part.children))
    ]
    result = px.entails(rules, value[formula] == "true")
    names = logic.free_variables(formula)
    return None if result else {name: result.assignment[name] for name in names}


if __name__ == "__main__":
    for text in sys.argv[1:] or ["p → p", "(¬q → ¬p) → (p → q)", "p ∨ ¬p", "(p → ¬p) → ¬p"]:
        refutation = counterexample(px.parse(text))
        print(f"{text}: {'valid' if refutation is None else f'not true for {refutation}'}")
