"""Running an SMT-LIB script for `prenex solve`."""

from __future__ import annotations

import time
from fractions import Fraction
from typing import Any

from prenex import solver
from prenex.cli.console import INTERRUPTED, VERDICT_STATUS, print_json
from prenex.formats import Document
from prenex.formats.smtlib.script import CheckSat, GetValues, Script
from prenex.formats.smtlib.syntax import quoted
from prenex.formats.smtlib.writer import constant, sort_name
from prenex.logic import And, Formula, Real, Variable, free_variables, substitute

_WORDS = {True: "sat", False: "unsat", None: "unknown"}
_NO_MODEL = '(error "there is no model: the last check-sat did not answer sat")'


def run_script(document: Document, *, timeout: float | None, as_json: bool, **options: Any) -> int:
    """Answer each request, within one time limit for all. The status is the last check-sat's."""
    session = _Session(timeout, options)
    script = Script(document.data.decode(), document.source)
    requests = script.requests
    if not any(isinstance(request, CheckSat) for request in requests):
        requests = [script.check_sat([]), *requests]
    status = None
    try:
        for request in requests:
            response = session.respond(request)
            if not as_json:
                print(response, flush=True)
    except KeyboardInterrupt:
        status, session.model = INTERRUPTED, {}
        session.results.append(None)
        if not as_json:
            print(_WORDS[None])
    last = session.results[-1]
    if as_json:
        print_json({"result": last, "assignment": session.model, "results": session.results})
    return status or VERDICT_STATUS[last]


class _Session:
    def __init__(self, timeout: float | None, options: dict[str, Any]) -> None:
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._options = options
        self._variables: list[Variable | Real] = []
        self.results: list[bool | None] = []
        self.model: dict[str, Any] = {}

    def respond(self, request: CheckSat | GetValues | str) -> str:
        if isinstance(request, str):
            return request
        if isinstance(request, CheckSat):
            self._variables = request.variables
            value, self.model = self._solve(request.formula, request.variables)
            self.results.append(value)
            return _WORDS[value]
        if self.results[-1:] != [True]:
            return _NO_MODEL
        return self._values(request) if request.terms else self._definitions()

    def _solve(
        self, formula: Formula, variables: list[Variable | Real]
    ) -> tuple[bool | None, dict[str, Any]]:
        """The truth value, and if it is true a value for each of the variables."""
        left = None if self._deadline is None else max(0.0, self._deadline - time.monotonic())
        result = solver.solve(formula, timeout=left, **self._options)
        if not result.value:
            return result.value, {}
        model = {v.name: Fraction(0) if isinstance(v, Real) else False for v in variables}
        found = result.assignment
        return True, model | {n: found[n] for n in free_variables(formula) if n in found}

    def _definitions(self) -> str:
        lines = [
            f"  (define-fun {quoted(v.name)} () {sort_name(v)} {constant(self.model[v.name])})"
            for v in self._variables
        ]
        return "\n".join(["(", *lines, ")"])

    def _values(self, request: GetValues) -> str:
        spellings, variables, definitions = zip(*request.terms, strict=True)
        value, found = self._solve(substitute(And.of(definitions), self.model), list(variables))
        if not value:
            return '(error "the time is up")'
        pairs = zip(spellings, variables, strict=True)
        return "(" + "\n ".join(f"({text} {constant(found[v.name])})" for text, v in pairs) + ")"
