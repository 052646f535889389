"""Satisfiability, validity, entailment and equivalence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from prenex import logic, solver
from prenex.logic import PCNF
from prenex.logic.modelling.names import decode
from prenex.solver import Result
from prenex.solver.clause_form import Clauses, as_problem
from prenex.solver.oracle import Clock, SatOracle, StoppedError
from prenex.tasks.encoding import Encoding, strip

if TYPE_CHECKING:
    from prenex.logic import Formula, Problem


def satisfiable(problem: Clauses, *, timeout: float | None = None) -> Result:
    """Whether some values of the free variables make it true; the assignment is a model."""
    clock, problem = Clock(timeout), as_problem(problem)
    if isinstance(problem, PCNF) and all(kind == "e" for kind, _ in problem.prefix):
        return _search_clauses(Encoding(problem), clock)
    if isinstance(problem, logic.Formula):
        return _search(strip(logic.Exists, problem), [problem], timeout)
    result = solver.solve(problem, timeout=timeout)
    return _restated(result, result.value, result.assignment if result.value else {})


def valid(problem: Clauses, *, timeout: float | None = None) -> Result:
    """Whether all values of the free variables make it true; if not, see the assignment."""
    problem = as_problem(problem)
    return _prove(strip(logic.Forall, logic.to_formula(problem)), [problem], timeout)


def entails(
    premises: Clauses | Iterable[Formula], conclusion: Clauses, *, timeout: float | None = None
) -> Result:
    """Whether each model of the premise, or of a list of them, is one of the conclusion.

    If not, the assignment is a counterexample.
    """
    sides = [_conjoined(premises), as_problem(conclusion)]
    return _prove(logic.Implies(*map(logic.to_formula, sides)), sides, timeout)


def equivalent(first: Clauses, second: Clauses, *, timeout: float | None = None) -> Result:
    """Whether both have the same models; if not, the assignment satisfies just one of them."""
    sides = [as_problem(first), as_problem(second)]
    return _prove(logic.Iff(*map(logic.to_formula, sides)), sides, timeout)


def _conjoined(premises: Any) -> Problem:
    if isinstance(premises, Iterable) and not isinstance(premises, str):
        premises = premises if hasattr(premises, "clauses") else list(premises)
        if any(isinstance(premise, logic.Formula) for premise in premises):
            return logic.all_of(premises)
    return as_problem(premises)


def _search_clauses(encoding: Encoding, clock: Clock) -> Result:
    oracle = SatOracle()
    oracle.add_clauses(encoding.clauses)
    try:
        value = oracle.solve_once(clock)
    except StoppedError:
        value = None
    model = encoding.assignment(encoding.numbers, oracle.model()) if value else {}
    return Result(value, model, engine="cadical", seconds=clock.elapsed())


def _search(formula: Formula, sources: Sequence[Problem], timeout: float | None) -> Result:
    """A model on the free variables, which are numbered if they come from numbered sources."""
    result = solver.solve(formula, timeout=timeout)
    free = decode(dict.fromkeys(logic.free_variables(formula))) if result.value else {}
    model = {name: result.assignment[name] for name in free}
    if all(isinstance(source, PCNF) for source in sources):
        model = dict(sorted((int(name.removeprefix("x")), on) for name, on in model.items()))
    return _restated(result, result.value, model)


def _prove(claim: Formula, sources: Sequence[Problem], timeout: float | None) -> Result:
    result = _search(~claim, sources, timeout)
    return _restated(result, None if result.value is None else not result.value, result.assignment)


def _restated(result: Result, value: bool | None, assignment: dict[Any, Any]) -> Result:
    return Result(value, assignment, None, result.engine, result.seconds, result.statistics)
