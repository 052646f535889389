"""A problem as densely numbered clauses, with the way back to the user's variables."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from prenex import logic
from prenex.errors import LimitError, PrenexWarning, UsageError
from prenex.logic import PCNF
from prenex.logic.modelling.names import Domain, decode, domains
from prenex.solver.clause_form import Clauses, Label, as_problem, clause_form, labels_in
from prenex.solver.oracle import Oracle, oracle_for

if TYPE_CHECKING:
    from prenex.logic import Formula, Problem

# Memory follows the content, so a header may announce only so many variables that never occur.
_MOST_UNUSED_VARIABLES = 1_000_000


class Encoding:
    """Clauses whose outermost block holds the problem's free and leading ∃ variables."""

    def __init__(self, given: Clauses) -> None:
        self.problem = problem = as_problem(given)
        if isinstance(problem, PCNF):
            pcnf = problem
            outer: dict[Label, int] = {n: n for n in sorted(_outer_existentials(pcnf))}
        else:
            pcnf, outer = clause_form(strip(logic.Exists, logic.to_formula(problem)))
        self.levels = [0] * len(outer)
        self.numbers = {label: number for number, label in enumerate(outer, 1)}
        """The number here of each variable of the outermost block."""
        dense = {old: number for number, old in enumerate(outer.values(), 1)}
        level = 0
        for quantifier, block in pcnf.prefix:
            level += level % 2 != (quantifier == "a")
            dense |= {old: self.new_variable(level) for old in block if old not in dense}
        self.clauses = pcnf.clauses
        if any(old != number for old, number in dense.items()):
            dense |= {-old: -number for old, number in dense.items()}
            self.clauses = [[dense[literal] for literal in clause] for clause in self.clauses]
        self.domains: dict[str, Domain] = domains(outer)

    @property
    def is_quantified(self) -> bool:
        return any(level % 2 for level in self.levels)

    def new_variable(self, level: int = 0) -> int:
        self.levels.append(level)
        return len(self.levels)

    def oracle(self) -> Oracle:
        return oracle_for(self.levels, self.clauses)

    def project(self, over: Any = None) -> dict[Label, int]:
        """The variables to ask about, with their numbers. Spare codes are ruled out from now on."""
        if over is None:
            labels = default_variables(self.problem)
        else:
            labels = self.with_bits(labels_in(over))
            self.check_outermost(labels)
            if absent := [label for label in labels if not self._is_declared(label)]:
                names = ", ".join(map(str, decode(dict.fromkeys(absent))))
                warnings.warn(f"not in the formula: {names:.200}", PrenexWarning, stacklevel=3)
        self.domains = domains(labels)
        labels += [bit for domain in self.domains.values() for bit in domain.bit_names]
        chosen = {label: self.number(label) for label in labels}
        for domain in self.domains.values():
            self.clauses += [[-chosen[bit] for bit in bits] for bits in domain.spare_codes()]
        return chosen

    def with_bits(self, labels: Iterable[Label]) -> list[Label]:
        """The labels, with its bits in the place of each finite-domain variable's name."""
        bits: dict[Label, Sequence[Label]] = {x.name: x.bit_names for x in self.domains.values()}
        return [bit for label in labels for bit in bits.get(label, [label])]

    def number(self, label: Label) -> int:
        """The number of a variable of the outermost block, which joins it if it is new."""
        if label not in self.numbers:
            self.numbers[label] = self.new_variable()
        return self.numbers[label]

    def check_outermost(self, labels: Iterable[Label]) -> None:
        unknown = [label for label in labels if label not in self.numbers]
        if not unknown:
            return
        inner: set[Label]
        if isinstance(self.problem, PCNF):
            inner = {variable for _, block in self.problem.prefix for variable in block}
        else:
            bound = logic.bound_variables(strip(logic.Exists, logic.to_formula(self.problem)))
            inner = {*bound, *domains(bound)}
        for label in decode(dict.fromkeys(unknown)):
            if label in inner:
                raise UsageError(f"variable {label} is neither free nor in a leading ∃ block")
            if isinstance(label, int) != isinstance(self.problem, PCNF):
                kind = "names" if isinstance(label, int) else "numbers"
                raise UsageError(f"this problem's variables are {kind}, so {label!r} is none")

    def assignment(self, variables: dict[Label, int], model: Iterable[int]) -> dict[Any, Any]:
        true = set(model)
        return decode({label: n in true for label, n in variables.items()}, self.domains)

    def _is_declared(self, label: Label) -> bool:
        if isinstance(self.problem, PCNF) and isinstance(label, int):
            return label <= self.problem.variable_count
        return label in self.numbers


def strip(kind: type[logic.Quantifier], formula: Formula) -> Formula:
    """The formula without its leading quantifiers of this kind, whose variables become free."""
    while isinstance(formula, kind):
        formula = formula.body
    return formula


def _outer_existentials(problem: PCNF | logic.Circuit) -> list[Any]:
    prefix = problem.prefix
    return prefix[0][1] if prefix and prefix[0][0] == "e" else []


def default_variables(problem: Problem) -> list[Label]:
    """The free variables. Of a closed PCNF or circuit: the leading ∃ block. Of DIMACS: all."""
    if isinstance(problem, PCNF):
        if problem.bound_prefix:
            return sorted(problem.free or _outer_existentials(problem))
        if problem.variable_count - len(problem.free) > _MOST_UNUSED_VARIABLES:
            raise LimitError(
                f"over {_MOST_UNUSED_VARIABLES:,} of the variables up to {problem.variable_count} "
                "are in no clause: choose the variables to ask about"
            )
        return list(range(1, problem.variable_count + 1))
    if isinstance(problem, logic.Circuit):
        return list(problem.free or _outer_existentials(problem))
    return list(logic.free_variables(problem))
