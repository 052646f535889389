"""Quantifier-free satisfiability of a graph's literals: MiniSat, or Z3 if there are reals.

An oracle defines a node when it first meets it. To it an ∃ node is just a Boolean variable.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from prenex.elimination.graph import AND, EXISTS, XOR, Graph, Node, members
from prenex.elimination.rows import Point

if TYPE_CHECKING:
    from prenex.elimination.z3_oracle import Z3Session

# A SAT call returns to Python this often, to be charged for and perhaps stopped.
_CONFLICTS_A_SLICE = 2000


class Oracle(ABC):
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._known: set[int] = set()

    def add(self, clause: Sequence[int]) -> None:
        """From now on, one of these literals holds."""
        self._meet(clause)
        self._add(clause)

    def solve(self, assumptions: Sequence[int]) -> bool:
        self._meet(assumptions)
        return self._solve(assumptions)

    def shrink(self, given: Sequence[int], cube: Sequence[int]) -> list[int]:
        """Right after `given` and `cube` had no model: a minimal part of `cube` that has none.

        Later literals are the first to be dropped.
        """
        needed: list[int] = []
        core = self.core()
        untried = [literal for literal in cube if literal in core]
        while untried:
            literal = untried.pop()
            if self.solve([*given, *needed, *untried]):
                needed.append(literal)
            else:
                core = self.core()
                untried = [other for other in untried if other in core]
        return needed

    def _meet(self, literals: Iterable[int]) -> None:
        fresh = set(map(abs, literals)) - self._known
        pending = list(fresh)
        while pending:
            node = self.graph.nodes[pending.pop()]
            if node.kind is not EXISTS:
                below = set(map(abs, node.children)) - self._known - fresh
                fresh |= below
                pending += below
        for number in sorted(fresh):
            self.graph.watch.check()
            self._define(number, self.graph.nodes[number])
        self._known |= fresh

    @abstractmethod
    def _define(self, number: int, node: Node) -> None: ...

    @abstractmethod
    def _add(self, clause: Sequence[int]) -> None: ...

    @abstractmethod
    def _solve(self, assumptions: Sequence[int]) -> bool: ...

    @abstractmethod
    def core(self) -> set[int]:
        """After False: assumptions that suffice for it."""

    @abstractmethod
    def point(self, variables: int) -> Point:
        """After True: the model's values of these variables."""

    @abstractmethod
    def value(self, number: int) -> bool:
        """After True: the model's value of an ∃ node."""

    @abstractmethod
    def close(self) -> None:
        """Free the solver now rather than at the end of the job."""


class SatOracle(Oracle):
    def __init__(self, graph: Graph) -> None:
        from pysat.solvers import Minisat22

        super().__init__(graph)
        self._solver = Minisat22()
        self._inner: dict[int, int] = {}
        self._outer = [0]
        self._variables: dict[int, int] = {}
        self._model: list[int] = []

    def _define(self, number: int, node: Node) -> None:
        own = len(self._outer)
        self._outer.append(number)
        self._inner[number], self._inner[-number] = own, -own
        children = [self._inner[child] for child in node.children if node.kind is not EXISTS]
        clauses = [[own, -own]]  # Makes the variable exist.
        if node.row:
            self._variables[node.row[0][0]] = own
        elif node.kind is AND:
            clauses = [[own, *(-child for child in children)], *([-own, c] for c in children)]
        elif node.kind is XOR:
            a, b = children
            clauses = [[-own, a, b], [-own, -a, -b], [own, -a, b], [own, a, -b]]
        self._solver.append_formula(clauses)

    def _add(self, clause: Sequence[int]) -> None:
        self._solver.add_clause([self._inner[literal] for literal in clause])

    def _solve(self, assumptions: Sequence[int]) -> bool:
        inner = [self._inner[literal] for literal in assumptions]
        self._model = []
        self.graph.watch.charge(40 + len(self._known) // 2 + len(inner))
        while True:
            self._solver.conf_budget(_CONFLICTS_A_SLICE)
            answer: bool | None = self._solver.solve_limited(inner, expect_interrupt=True)
            if answer is not None:
                return answer
            self.graph.watch.charge(20 * _CONFLICTS_A_SLICE)

    def core(self) -> set[int]:
        inner = self._solver.get_core() or ()
        return {self._outer[own] if own > 0 else -self._outer[-own] for own in inner}

    def _is_true(self, own: int) -> bool:
        self._model = self._model or self._solver.get_model() or []
        return 0 < own <= len(self._model) and self._model[own - 1] > 0

    def point(self, variables: int) -> Point:
        values = {v: int(self._is_true(self._variables.get(v, 0))) for v in members(variables)}
        return {0: 1, **values}

    def value(self, number: int) -> bool:
        return self._is_true(self._inner.get(number, 0))

    def close(self) -> None:
        self._solver.delete()


class Oracles:
    """The source of one job's oracles. Z3 is loaded only if a formula needs it."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @cached_property
    def z3(self) -> Z3Session:
        from prenex.elimination.z3_oracle import Z3Session

        return Z3Session(self.graph)

    def new(self, literal: int) -> Oracle:
        """An empty oracle that can take any formula over the literal's variables."""
        node = self.graph[literal]
        real = (node.free | node.bound) & self.graph.reals
        oracle = self.z3.oracle() if real else SatOracle(self.graph)
        self.graph.watch.resources.callback(oracle.close)
        return oracle
