"""From the user's variables and constraints to labels and clauses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import TYPE_CHECKING, Any, TypeAlias

from prenex import logic
from prenex.errors import UsageError
from prenex.logic import PCNF
from prenex.logic.modelling.names import domains

if TYPE_CHECKING:
    from prenex.logic import Problem

Label: TypeAlias = int | str
Clauses: TypeAlias = "Problem | Iterable[Iterable[int]]"


def as_problem(given: Clauses) -> Problem:
    """Lists of integers and PySAT's `CNF` as a PCNF; a problem as it is."""
    if isinstance(given, PCNF):
        return given
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        if isinstance(given, logic.Formula | logic.Circuit):
            return given
        raise UsageError(f"expected a formula or a list of clauses, not {given!r:.60}")
    if getattr(given, "atmosts", None):
        raise UsageError("PySAT's native cardinality constraints must be encoded first")
    return PCNF([], given)


def clause_form(given: Clauses) -> tuple[PCNF, dict[Label, int]]:
    """An equivalent PCNF, and each free variable's number, whether or not a clause holds it."""
    problem = as_problem(given)
    if isinstance(problem, PCNF):
        return problem, {variable: variable for variable in problem.free}
    from prenex.rewrite import to_pcnf

    pcnf, names = to_pcnf(problem)
    numbers = {name: number for number, name in names.items()}
    free = problem.free if isinstance(problem, logic.Circuit) else logic.free_variables(problem)
    unused = count(1 + max([pcnf.variable_count, *names]))
    labels: dict[Label, int] = {name: numbers.get(name) or next(unused) for name in free}
    bits = [bit for domain in domains(free).values() for bit in domain.bit_names]
    return pcnf, labels | {bit: next(unused) for bit in bits if bit not in labels}


def label_of(variable: Any) -> Label:
    """A variable's number or name."""
    if hasattr(variable, "__index__") and not isinstance(variable, bool):
        if not 0 < variable < 2**31:
            raise UsageError(f"variables count from 1 to {2**31 - 1}, so {variable} is none")
        return int(variable)
    from prenex.logic.formula import variable_name

    return variable_name(variable)


def labels_in(variables: Any) -> list[Label]:
    """The distinct labels of a variable, of names as in "p q", or of nested lists of variables."""

    def labels(item: Any) -> list[Label]:
        item = getattr(item, "bits", item)
        if isinstance(item, str) or not isinstance(item, Iterable):
            return [label_of(item)]
        return [label for part in item for label in labels(part)]

    given = logic.variables(variables) if isinstance(variables, str) else variables
    return list(dict.fromkeys(labels(given)))
