"""Projecting a conjunction of literals, guided by a point that satisfies it.

The result holds at the point and implies the exact projection. Booleans are dropped, equalities
are substituted, and the other reals go by Fourier–Motzkin. Where that would pair too many bounds,
only the case in which the point lies is kept (Loos and Weispfenning 1993; Bjørner and Janota 2015).

Two tests keep Fourier–Motzkin small. After k steps, a sum of more than k + 1 of the original
bounds is redundant (Chernikov 1965). That relies on all sums of fewer being at hand, so it does
not mix with dropping every redundant bound. It does mix with dropping those that do not even
touch the polyhedron, since no sum that includes one of them touches it either.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from prenex.elimination.graph import AT_MOST, EQUAL, TRUE, members
from prenex.elimination.oracles import Oracles
from prenex.elimination.rows import Point, Row, cancel, coefficient, is_ground, negated, value_at

# With more pairs than this, one case is cheaper than the exact step, though it covers less.
_MOST_PAIRS = 30
# With fewer bounds than this, asking the oracle about each costs more than carrying them along.
_FEWEST_TO_PRUNE = 24


class Bound(NamedTuple):
    """row < 0 or row ≤ 0."""

    row: Row
    strict: bool
    origins: int = 0
    """The set of original bounds of which it is a sum."""


def project_cube(
    oracles: Oracles, variables: int, point: Point, cube: list[int], *, exact: bool
) -> list[int]:
    """The projected literals. If `exact`, no step is narrowed to the point's case for its size."""
    graph = oracles.graph
    kept = [literal for literal in cube if not graph[literal].free & variables]
    system = _System(oracles, point, exact)
    for literal in cube:
        node = graph[literal]
        if node.free & variables and node.kind is AT_MOST:
            system.bounds.append(Bound(*graph.bound_of(literal)))
        elif node.free & variables and node.kind is EQUAL:
            (system.equal if literal > 0 else system.unequal).append(node.row)
    system.project(set(members(variables & graph.reals)))
    kept += [graph.below(bound.row, bound.strict) for bound in system.bounds]
    kept += [graph.equal(row) for row in system.equal]
    kept += [-graph.equal(row) for row in system.unequal]
    return [literal for literal in dict.fromkeys(kept) if literal != TRUE]


class _System:
    def __init__(self, oracles: Oracles, point: Point, exact: bool) -> None:
        self.oracles, self.point, self.exact = oracles, point, exact
        self.watch = oracles.graph.watch
        self.bounds: list[Bound] = []
        self.equal: list[Row] = []
        self.unequal: list[Row] = []
        self.steps = 0
        """Exact steps since the bounds were last taken as the original ones."""

    def project(self, variables: set[int]) -> None:
        while solved := next(((v, r) for r in self.equal for v, _ in r if v in variables), None):
            self._substitute(*solved)
        while variables:
            self.watch.charge(10 * len(self.bounds) + len(variables))
            signs = Counter((v, c > 0) for bound in self.bounds for v, c in bound.row)
            _, variable = min((signs[v, True] * signs[v, False], v) for v in variables)
            variables.remove(variable)
            self._eliminate(variable)

    def _substitute(self, variable: int, pivot: Row) -> None:
        def without(row: Row) -> Row:
            return cancel(row, variable, pivot) if coefficient(row, variable) else row

        self.watch.charge(5 * (len(self.equal) + len(self.bounds)))
        self.equal = [row for row in map(without, self.equal) if row]
        self.unequal = [*map(without, self.unequal)]
        self.bounds = [Bound(without(bound.row), bound.strict) for bound in self.bounds]

    def _eliminate(self, variable: int) -> None:
        self._drop_holes(variable)
        if not self.steps:
            self.bounds = [Bound(b.row, b.strict, 1 << i) for i, b in enumerate(self.bounds)]
        lower = [bound for bound in self.bounds if coefficient(bound.row, variable) < 0]
        upper = [bound for bound in self.bounds if coefficient(bound.row, variable) > 0]
        rest = [bound for bound in self.bounds if not coefficient(bound.row, variable)]
        pairs = len(lower) * len(upper)
        if self.exact or pairs <= max(_MOST_PAIRS, len(lower) + len(upper)):
            self.steps += 1
            rest += self._pair(variable, lower, upper)
        else:
            self.steps = 0
            rest += self._one_case(variable, *sorted((lower, upper), key=len))
        self.bounds = _without_parallels(rest)
        if pairs > len(lower) + len(upper) and len(self.bounds) >= _FEWEST_TO_PRUNE:
            self._prune()

    def _drop_holes(self, variable: int) -> None:
        """Turn each ≠ on the variable into the bound that the point meets, unless it is harmless.

        Finitely many holes cannot empty an interval that is open or has no end.
        """
        holes = [row for row in self.unequal if coefficient(row, variable)]
        if not holes:
            return
        self.unequal = [row for row in self.unequal if not coefficient(row, variable)]
        signs = [coefficient(bound.row, variable) for bound in self.bounds if not bound.strict]
        if min(signs, default=0) < 0 < max(signs):
            self.steps = 0
            for row in holes:
                self.bounds.append(
                    Bound(row if value_at(row, self.point) < 0 else negated(row), True)
                )

    def _pair(self, variable: int, lower: list[Bound], upper: list[Bound]) -> list[Bound]:
        sums = []
        for low in lower:
            self.watch.charge(2 * len(upper))
            for high in upper:
                origins = low.origins | high.origins
                if origins.bit_count() <= self.steps + 1:
                    row = cancel(high.row, variable, low.row)
                    sums.append(Bound(row, low.strict or high.strict, origins))
        return sums

    def _one_case(self, variable: int, side: list[Bound], opposite: list[Bound]) -> list[Bound]:
        """That the bound of one side which is tightest at the point is the tightest, and is met."""

        def tightness(bound: Bound) -> tuple[Fraction, bool]:
            scale = abs(coefficient(bound.row, variable))
            return Fraction(value_at(bound.row, self.point), scale), bound.strict

        best = max(side, key=tightness)
        return [
            Bound(cancel(b.row, variable, best.row), b.strict and not best.strict) for b in side
        ] + [Bound(cancel(b.row, variable, best.row), b.strict or best.strict) for b in opposite]

    def _prune(self) -> None:
        """Drop bounds that stay clear of the polyhedron of some others, trying near ones first."""

        def nearness(bound: Bound) -> Fraction:
            length = sum(abs(factor) for variable, factor in bound.row if variable)
            return Fraction(value_at(bound.row, self.point), length)

        oracle = self.oracles.z3.scratch
        bounds = sorted(self.bounds, key=nearness, reverse=True)
        for _ in range(2):
            touching = []
            with oracle.scope():
                for bound in bounds:
                    with oracle.scope():
                        oracle.require(negated(bound.row), False)
                        touches = oracle.solve([])
                    if touches:
                        oracle.require(bound.row, False)
                        touching.append(bound)
            bounds = touching[::-1]
        self.bounds = bounds


def _without_parallels(bounds: list[Bound]) -> list[Bound]:
    """The tightest bound in each direction. Equal ones keep the origins that they share."""
    tightest: dict[Row, tuple[Fraction, Bound]] = {}
    for bound in bounds:
        if is_ground(bound.row):
            continue
        scale = gcd(*(factor for variable, factor in bound.row if variable))
        direction = tuple((variable, c // scale) for variable, c in bound.row if variable)
        offset = Fraction(coefficient(bound.row, 0), scale)
        known, other = tightest.get(direction, (offset, bound))
        if offset == known:
            bound = Bound(bound.row, bound.strict or other.strict, bound.origins & other.origins)
        if offset >= known:
            tightest[direction] = offset, bound
    return [bound for _, bound in tightest.values()]
