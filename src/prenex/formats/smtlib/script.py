"""The commands of a script, read to the end before any is run, as a list of requests."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sized
from typing import NamedTuple, TypeAlias

from prenex.errors import InputError, PrenexWarning
from prenex.formats.smtlib.syntax import Expression, Source
from prenex.formats.smtlib.terms import Terms, variable_of
from prenex.logic import And, Formula, Real, Term, Variable


class CheckSat(NamedTuple):
    formula: Formula
    variables: list[Variable | Real]
    """All that are declared, whether they occur or not."""


class GetValues(NamedTuple):
    """`get-value`, or with no terms `get-model`.

    Each term is its spelling, a new variable, and a formula that makes the variable equal to it.
    """

    terms: list[tuple[str, Variable | Real, Formula]]


Request: TypeAlias = CheckSat | GetValues | str
"""A string is a response that needs no solving."""

_UNANSWERED = {
    *("get-assertions", "get-assignment", "get-info", "get-option"),
    *("get-proof", "get-unsat-assumptions", "get-unsat-core"),
}
_UNSUPPORTED = {
    **dict.fromkeys(["declare-sort", "declare-datatype", "declare-datatypes"], "new sorts"),
    **dict.fromkeys(["define-fun-rec", "define-funs-rec"], "recursive definitions"),
}
_FORMS = {
    "assert": "term",
    "check-sat": "",
    "check-sat-assuming": "(terms)",
    "declare-const": "name sort",
    "declare-fun": "name () sort",
    "define-const": "name sort term",
    "define-fun": "name (parameters) sort term",
    "define-sort": "name () sort",
    "echo": "string",
    "get-model": "",
    "get-value": "(terms)",
    "reset": "",
    "reset-assertions": "",
    "set-logic": "name",
}


class _Level(NamedTuple):
    """How many pushes there were before this one, and the lengths that `pop` restores."""

    depth: int
    assertions: int
    variables: int
    symbols: int
    sorts: int


class Script:
    def __init__(self, text: str, source: str | None = None) -> None:
        self._source = Source(text, source)
        if not self._source.commands:
            raise InputError("there is no SMT-LIB command", source)
        self._reset()
        self.requests: list[Request] = []
        for command in self._source.commands:
            if command.kind != "list" or not command.items or command.items[0].kind != "word":
                cause = f"expected a command, not {self._source.excerpt(command)}"
                raise self._source.error(command, cause)
            if command.items[0].text == "exit":
                break
            self.requests += self._run(command)

    def _reset(self) -> None:
        self._terms = Terms(self._source)
        self._assertions: list[Formula] = []
        self._variables: list[Variable | Real] = []
        self._bottom = _Level(0, 0, 0, 0, len(self._terms.sorts))
        self._levels: list[_Level] = []
        self._depth = 0
        self._global_declarations = False

    def _run(self, command: Expression) -> Iterator[Request]:
        source, terms = self._source, self._terms
        head, *arguments = command.items
        name = head.text
        if name in _FORMS:
            form = [name, *_FORMS[name].split()]
            source.parts(command, f"({' '.join(form)})", len(form))
        match name:
            case "assert":
                self._assertions.append(self._formula(arguments[0]))
            case "declare-const" | "declare-fun":
                if name == "declare-fun" and source.parts(arguments[1], "()"):
                    raise source.unsupported(arguments[0], "uninterpreted functions")
                variable = variable_of(source.symbol(arguments[0]), terms.sort(arguments[-1]))
                terms.declare(arguments[0], variable)
                self._variables.append(variable)
            case "define-const" | "define-fun":
                parameters = arguments[1] if name == "define-fun" else command._replace(items=[])
                meaning = terms.function(parameters, terms.sort(arguments[-2]), arguments[-1])
                terms.declare(arguments[0], meaning)
            case "define-sort":
                if source.parts(arguments[1], "()"):
                    raise source.unsupported(arguments[1], "sorts with parameters")
                if source.symbol(arguments[0]) in (*terms.sorts, "Int"):
                    raise source.error(arguments[0], f"{arguments[0].text} is already a sort")
                terms.sorts[arguments[0].text] = terms.sort(arguments[2])
            case "check-sat" | "check-sat-assuming":
                assumed = source.parts(arguments[0], "(terms)") if arguments else []
                yield self.check_sat([*map(self._formula, assumed)])
            case "get-model":
                yield GetValues([])
            case "get-value":
                if not source.parts(arguments[0], "(terms)"):
                    raise source.error(arguments[0], "get-value needs a term")
                yield GetValues([*map(self._question, arguments[0].items)])
            case "push" | "pop":
                (self._push if name == "push" else self._pop)(command, self._count(command))
            case "reset":
                self._reset()
            case "reset-assertions":
                self._restore(self._bottom)
                self._levels, self._depth = [], 0
            case "echo":
                yield source.spelling(arguments[0])
            case "set-option":
                words = [argument.text for argument in arguments]
                if words[:1] == [":global-declarations"]:
                    self._global_declarations = words[1:] == ["true"]
            case "set-logic" | "set-info":
                pass  # What a script uses decides whether it is supported, not what it announces.
            case _ if name in _UNANSWERED:
                yield "unsupported"
            case _ if name in _UNSUPPORTED:
                raise source.unsupported(head, _UNSUPPORTED[name])
            case _:
                raise source.error(head, f"{source.excerpt(head)} is not an SMT-LIB command")

    def check_sat(self, assumptions: list[Formula]) -> CheckSat:
        """The question that `check-sat` would ask now."""
        return CheckSat(And.of([*self._assertions, *assumptions]), self._variables.copy())

    def _formula(self, expression: Expression) -> Formula:
        return self._terms.expect(Formula, self._terms.read(expression), expression)

    def _question(self, expression: Expression) -> tuple[str, Variable | Real, Formula]:
        value, name = self._terms.read(expression), self._terms.fresh("value")
        spelling = self._source.spelling(expression)
        if isinstance(value, Term):
            return spelling, Real(name), self._terms.choices.compare(Real(name), "=", value)
        return spelling, Variable(name), Variable(name).iff(value)

    def _count(self, command: Expression) -> int:
        head, *arguments = command.items
        text = " ".join(map(self._source.spelling, arguments)) or "1"
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise self._source.error(command, f"expected ({head.text} count)")
        return int(text)

    def _push(self, _: Expression, count: int) -> None:
        terms = self._terms
        stacks: list[Sized] = [self._assertions, self._variables, terms.symbols, terms.sorts]
        if count:
            self._levels.append(_Level(self._depth, *map(len, stacks)))
            self._depth += count

    def _pop(self, command: Expression, count: int) -> None:
        if count > self._depth:
            raise self._source.error(command, f"cannot pop {count}: {self._depth} pushed")
        if count:
            self._depth -= count
            while self._levels[-1].depth > self._depth:
                self._levels.pop()
            self._restore(self._levels[-1])
            if self._levels[-1].depth == self._depth:
                self._levels.pop()

    def _restore(self, level: _Level) -> None:
        del self._assertions[level.assertions :]
        if not self._global_declarations:
            del self._variables[level.variables :]
            while len(self._terms.symbols) > level.symbols:
                self._terms.symbols.popitem()
            while len(self._terms.sorts) > level.sorts:
                self._terms.sorts.popitem()


def parse_smtlib(text: str, source: str | None = None) -> Formula:
    """What a script asserts at its last `check-sat`, or at its end if it has none."""
    script = Script(text, source)
    checks = [request for request in script.requests if isinstance(request, CheckSat)]
    if len(checks) > 1:
        message = f"{source or 'the script'} has {len(checks)} check-sat commands; taking the last"
        warnings.warn(message, PrenexWarning, stacklevel=2)
    return (checks[-1] if checks else script.check_sat([])).formula
