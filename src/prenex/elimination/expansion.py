"""∃ as a disjunction over finitely many values, which keeps the formula's shape.

For a Boolean these are ⊥ and ⊤ (Shannon). For a real they are -∞ and the lower ends of the
intervals that its atoms mark out, or just above them (Loos and Weispfenning 1993).
"""

from __future__ import annotations

from prenex.elimination.graph import EQUAL, FALSE, TRUE, Graph, members, signed
from prenex.elimination.rows import Row, cancel, coefficient


def at_infinity(graph: Graph, literals: list[int], variable: int, upward: bool) -> list[int]:
    """The literals for all large enough, or small enough, values of a real variable.

    Its atoms must not hold a variable that is bound inside the literals.
    """

    def image(atom: int) -> int:
        node = graph[atom]
        falls = (coefficient(node.row, variable) < 0) == upward
        return signed(TRUE, node.kind is not EQUAL and falls)

    return graph.replace(literals, variable, image)


def at_root(
    graph: Graph, literals: list[int], variable: int, pivot: Row, nudge: int = 0
) -> list[int]:
    """The literals where `pivot` is zero, or with a nudge of 1 or -1 just above or below that."""

    def image(atom: int) -> int:
        node = graph[atom]
        row = cancel(node.row, variable, pivot)
        if node.kind is EQUAL:
            return FALSE if nudge else graph.equal(row)
        return graph.below(row, coefficient(node.row, variable) * nudge > 0)

    return graph.replace(literals, variable, image)


def _real_cases(graph: Graph, body: int, variable: int) -> list[int]:
    ends: dict[int, list[tuple[Row, bool]]] = {1: [], -1: []}  # Lower ends, and upper ends.
    for leaf in graph.leaves([body], 1 << variable):
        node = graph[leaf]
        for side, found in ends.items():
            if node.kind is EQUAL or coefficient(node.row, variable) * leaf * side < 0:
                found.append((node.row, leaf < 0))
    side = min(ends, key=lambda side: len(ends[side]))
    cases = at_infinity(graph, [body], variable, side < 0)
    for row, is_open in ends[side]:
        cases += at_root(graph, [body], variable, row, side if is_open else 0)
    return cases


def expand(graph: Graph, variables: int, body: int) -> int:
    """∃variables body, for a body without quantifiers. Rare variables go first."""
    conjuncts = graph.conjuncts(body)
    while variables:
        graph.watch.charge(len(conjuncts) * variables.bit_count() // 4)
        _, variable = min(
            (sum(graph[c].size for c in conjuncts if graph[c].free >> variable & 1), variable)
            for variable in members(variables)
        )
        bit = 1 << variable
        variables ^= bit
        bucket = graph.all_of([c for c in conjuncts if graph[c].free & bit])
        if graph.reals & bit:
            cases = _real_cases(graph, bucket, variable)
        else:
            cases = graph.replace([bucket], variable, lambda _: FALSE)
            cases += graph.replace([bucket], variable, lambda _: TRUE)
        rest = [c for c in conjuncts if not graph[c].free & bit]
        conjuncts = graph.conjuncts(*rest, graph.any_of(cases))
    return graph.all_of(conjuncts)
