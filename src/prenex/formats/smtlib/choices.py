"""`ite` on real terms, which a `Formula` does not have.

Such a term is a placeholder variable until it reaches a comparison. There the comparison splits
into cases; or, if that would multiply them, ∃ binds the placeholders next to their definitions.
"""

from __future__ import annotations

from prenex.logic import (
    And,
    Comparison,
    Formula,
    FreshNames,
    Ite,
    Real,
    Recursion,
    Term,
    exists,
    trampoline,
)

# A comparison may split this many times, and a few times more for each `ite` under it.
_SPLITS, _SPLITS_A_CHOICE = 256, 4


class _TooManyCases(Exception):
    pass


class Choices:
    def __init__(self, fresh: FreshNames) -> None:
        self._fresh = fresh
        self._placeholders: dict[tuple[Formula, int, int], Real] = {}
        self._choices: dict[str, tuple[int, Formula, Term, Term]] = {}
        self._lifted: dict[Comparison, Formula] = {}
        self._splits_left = 0

    def term(self, condition: Formula, then: Term, otherwise: Term) -> Term:
        key = (condition, id(then), id(otherwise))
        if key not in self._placeholders:
            name = self._fresh("ite")
            self._placeholders[key] = Real(name)
            self._choices[name] = (len(self._choices), condition, then, otherwise)
        return self._placeholders[key]

    def compare(self, left: Term, relation: str, right: Term) -> Formula:
        atom = Comparison(left, relation, right)
        names = self._below(atom)
        if not names:
            return atom
        self._splits_left = _SPLITS + _SPLITS_A_CHOICE * len(names)
        try:
            return trampoline(self._split(atom))
        except _TooManyCases:
            definitions = []
            for name in names:
                _, condition, then, otherwise = self._choices[name]
                definitions.append(Ite(condition, Real(name) == then, Real(name) == otherwise))
            return exists(names, And(*definitions, atom))

    def _below(self, atom: Comparison) -> list[str]:
        """The placeholders on which a comparison depends."""
        found: dict[str, None] = {}
        pending = list(atom.names)
        while pending:
            name = pending.pop()
            if name in self._choices and name not in found:
                found[name] = None
                _, _, then, otherwise = self._choices[name]
                pending += [*then.coefficients, *otherwise.coefficients]
        return list(found)

    def _split(self, atom: Comparison) -> Recursion[Formula]:
        names = [name for name in atom.names if name in self._choices]
        if names and atom not in self._lifted:
            self._splits_left -= len(names)
            if self._splits_left < 0:
                raise _TooManyCases
            newest = max(names, key=lambda name: self._choices[name][0])
            _, condition, then, otherwise = self._choices[newest]
            first = yield self._split(atom.substitute({newest: then}))
            second = yield self._split(atom.substitute({newest: otherwise}))
            self._lifted[atom] = Ite(condition, first, second)
        return self._lifted.get(atom, atom)
