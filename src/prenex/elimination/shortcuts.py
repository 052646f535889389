"""∃ by the steps that never make a formula bigger. What they cannot remove stays an ∃ node.

They are miniscoping; substituting a variable's definition, which is an equation or the clauses
of a gate; setting a variable that only ever helps in one direction; and bounded resolution.
"""

from __future__ import annotations

from collections import defaultdict
from functools import reduce
from itertools import combinations
from operator import or_

from prenex.elimination.expansion import at_infinity, at_root
from prenex.elimination.graph import EQUAL, EXISTS, FALSE, TRUE, XOR, Graph, members, signed
from prenex.elimination.rows import coefficient
from prenex.logic import Recursion, trampoline

# Looking for gates and resolvents is quadratic in the clauses of a variable.
_MOST_CLAUSES = 100


class Shortcuts:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._done: dict[tuple[int, int], int] = {}

    def exists(self, variables: int, body: int) -> int:
        return trampoline(self._exists(variables, body))

    def _exists(self, variables: int, body: int) -> Recursion[int]:
        graph = self._graph
        variables &= graph[body].free
        if not variables:
            return body
        if body > 0 and graph[body].kind is EXISTS:
            variables, (body,) = variables | graph[body].binds, graph[body].children
        key = (variables, body)
        if key not in self._done:
            parts = []
            if len(disjuncts := graph.conjuncts(-body)) > 1:
                for disjunct in disjuncts:
                    parts.append((yield self._exists(variables, -disjunct)))
                self._done[key] = graph.any_of(parts)
            else:
                conjuncts = graph.conjuncts(body)
                reduced = _Conjunction(graph, variables, conjuncts).reduced()
                groups = graph.components(reduced, variables)
                if len(groups) == 1 and set(reduced) == set(conjuncts):
                    parts.append(graph.exists(variables, graph.all_of(reduced)))
                else:
                    for group in groups:
                        parts.append((yield self._exists(variables, graph.all_of(group))))
                self._done[key] = graph.all_of(parts)
        return self._done[key]


class _Conjunction:
    """Conjuncts, indexed by the variables that are to go."""

    def __init__(self, graph: Graph, variables: int, conjuncts: list[int]) -> None:
        self._graph, self._variables = graph, variables
        self._conjuncts: dict[int, None] = {}
        self._buckets: dict[int, dict[int, None]] = defaultdict(dict)
        self._add(conjuncts)

    def _add(self, literals: list[int]) -> None:
        for literal in self._graph.conjuncts(*literals):
            self._conjuncts[literal] = None
            for variable in members(self._graph[literal].free & self._variables):
                self._buckets[variable][literal] = None

    def _remove(self, literals: list[int]) -> None:
        for literal in literals:
            del self._conjuncts[literal]
            for variable in members(self._graph[literal].free & self._variables):
                del self._buckets[variable][literal]

    def reduced(self) -> list[int]:
        """Conjuncts with the same projection. A rule gives a bucket's replacement, or None."""
        for rules in ([self._defined, self._pure, self._gate], [self._defined, self._resolved]):
            changed = True
            while changed:
                changed = False
                for variable in sorted(self._buckets):
                    bucket = list(self._buckets[variable])
                    for rule in rules if bucket else ():
                        replacement = rule(variable, bucket)
                        if replacement is not None:
                            self._remove(bucket)
                            self._add(replacement)
                            changed = True
                            break
                    if FALSE in self._conjuncts:
                        return [FALSE]
        return list(self._conjuncts)

    def _would_capture(self, variable: int, bucket: list[int], parts: list[int]) -> bool:
        """Whether the bucket binds one of the parts' other variables."""
        brought = reduce(or_, (self._graph[part].free for part in parts)) & ~(1 << variable)
        return any(self._graph[literal].bound & brought for literal in bucket)

    def _assign(self, variable: int, bucket: list[int], value: int) -> list[int] | None:
        if self._would_capture(variable, bucket, [value]):
            return None
        return self._graph.replace(bucket, variable, lambda _: value)

    def _defined(self, variable: int, bucket: list[int]) -> list[int] | None:
        """∃x (x = t ∧ F) is F with t for x; likewise for x ↔ t, x and ¬x."""
        graph, bit = self._graph, 1 << variable
        for literal in sorted(bucket, key=lambda c: (graph[c].free & self._variables).bit_count()):
            node = graph[literal]
            if node.kind is EQUAL and literal > 0:
                if not self._would_capture(variable, bucket, [literal]):
                    return at_root(graph, bucket, variable, node.row)
            elif not graph.reals & bit:
                rest = FALSE  # The conjunct is always literal ⊕ rest.
                while (node := graph[literal]).kind is XOR:
                    side, other = sorted(node.children, key=lambda c: not graph[c].free & bit)
                    if graph[other].free & bit:
                        break
                    literal, rest = signed(side, literal > 0), graph.xor(rest, other)
                if node.row:
                    return self._assign(variable, bucket, signed(rest, literal < 0))
        return None

    def _pure(self, variable: int, bucket: list[int]) -> list[int] | None:
        """If raising the variable can only make conjuncts true, raise it; or else lower it."""
        graph = self._graph
        leaves = graph.leaves(bucket, 1 << variable)
        if not graph.reals >> variable & 1:
            pure = len(leaves) == 1
            return self._assign(variable, bucket, signed(TRUE, leaves[0] > 0)) if pure else None
        if any(leaf > 0 and graph[leaf].kind is EQUAL for leaf in leaves):
            return None
        if self._would_capture(variable, bucket, leaves):
            return None  # An inner variable can keep up: ∀y (y < x) is false however large x is.
        bounds = [leaf for leaf in leaves if graph[leaf].kind is not EQUAL]
        upward = {coefficient(graph[leaf].row, variable) * leaf < 0 for leaf in bounds}
        return at_infinity(graph, bucket, variable, True in upward) if len(upward) < 2 else None

    def _clauses(self, variable: int, bucket: list[int]) -> dict[int, dict[frozenset[int], int]]:
        """For x and ¬x, the conjuncts that are clauses with it, by the rest of their literals."""
        graph = self._graph
        if graph.reals >> variable & 1 or len(bucket) > _MOST_CLAUSES:
            return {}
        atom = graph.boolean(variable)
        clauses: dict[int, dict[frozenset[int], int]] = {atom: {}, -atom: {}}
        for conjunct in bucket:
            literals = {-literal for literal in graph.conjuncts(-conjunct)}
            graph.watch.charge(5 * len(literals))
            own = [literal for literal in literals if graph[literal].free >> variable & 1]
            if len(own) == 1 and own[0] in clauses:
                clauses[own[0]][frozenset(literals.difference(own))] = conjunct
        return clauses

    def _gate(self, variable: int, bucket: list[int]) -> list[int] | None:
        """Substitute for a variable whose clauses make it an or-gate or an if-then-else gate."""
        graph, clauses = self._graph, self._clauses(variable, bucket)
        for output, implied in clauses.items():
            implying = clauses[-output]
            for rest, conjunct in implying.items():  # output → rest, and each of rest → output.
                reverse = [implied.get(frozenset([-literal]), 0) for literal in rest]
                if all(reverse):
                    others = [other for other in bucket if other not in (conjunct, *reverse)]
                    return self._assign(variable, others, signed(graph.any_of(rest), output > 0))
            branches = [  # Under the guard, the output equals the value.
                (-unless, value, conjunct, implied[frozenset([unless, -value])])
                for rest, conjunct in implying.items()
                if len(rest) == 2
                for unless, value in (sorted(rest), sorted(rest, reverse=True))
                if frozenset([unless, -value]) in implied
            ]
            for (guard, then, *first), (other, otherwise, *second) in combinations(branches, 2):
                if guard == -other:
                    others = [c for c in bucket if c not in (*first, *second)]
                    gate = graph.ite(guard, then, otherwise)
                    return self._assign(variable, others, signed(gate, output > 0))
        return None

    def _resolved(self, variable: int, bucket: list[int]) -> list[int] | None:
        clauses = self._clauses(variable, bucket)
        if sum(map(len, clauses.values())) < len(bucket):
            return None
        positive, negative = clauses.values()
        resolvents: dict[frozenset[int], None] = {}
        for first in positive:
            opposed = {-literal for literal in first}
            resolvents.update((first | rest, None) for rest in negative if opposed.isdisjoint(rest))
            if len(resolvents) > len(bucket):
                return None
        return [self._graph.any_of(resolvent) for resolvent in resolvents]
