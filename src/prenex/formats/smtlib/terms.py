"""From the S-expression of a term to a `Formula` or a linear `Term`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from itertools import combinations, pairwise
from typing import NamedTuple, TypeAlias, TypeVar

from prenex import logic
from prenex.formats.smtlib.choices import Choices
from prenex.formats.smtlib.syntax import Expression, Source, is_literal
from prenex.formats.text.lexer import MAX_DIGITS
from prenex.logic import And, Formula, FreshNames, Real, Recursion, Term, Variable, trampoline

Value: TypeAlias = Formula | Term
Sort: TypeAlias = type[Formula] | type[Term]
V = TypeVar("V", Formula, Term)

# `distinct` is quadratic in its arguments.
MAX_DISTINCT = 1000

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]*)?")
_TOO_LARGE = 10**MAX_DIGITS
_SORT_NAMES: dict[Sort, str] = {Formula: "Bool", Term: "Real"}
_RELATIONS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_INTEGER_WORDS = {"Int", "div", "mod", "rem", "to_int", "to_real", "is_int", "divisible"}
# The fewest and the most arguments of each operator.
ARITIES: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(["and", "or"], (0, None)),
    **dict.fromkeys(["+", "-", "*", "xor"], (1, None)),
    **dict.fromkeys(["=>", "=", "distinct", "/", *_RELATIONS], (2, None)),
    **dict.fromkeys(["not", "abs"], (1, 1)),
    "ite": (3, 3),
}


class Macro(NamedTuple):
    """A function from `define-fun`, and its results so far by the identity of the arguments."""

    parameters: dict[str, Sort]
    body: Expression
    results: dict[tuple[int, ...], tuple[list[Value], Value]]


def variable_of(name: str, sort: Sort) -> Variable | Real:
    return Real(name) if sort is Term else Variable(name)


class Terms:
    """Reads terms among the script's current declarations."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.symbols: dict[str, Value | Macro] = {}
        self.sorts: dict[str, Sort] = {name: sort for sort, name in _SORT_NAMES.items()}
        self.fresh = FreshNames(source.symbols)
        self.choices = Choices(self.fresh)
        self._bound: Counter[str] = Counter()

    def read(self, expression: Expression) -> Value:
        return trampoline(self._read(expression, {}))

    def expect(self, sort: type[V], value: Value, place: Expression) -> V:
        if not isinstance(value, sort):
            cause = f"{self.source.excerpt(place)} is not of the sort {_SORT_NAMES[sort]}"
            raise self.source.error(place, cause)
        return value

    def sort(self, expression: Expression) -> Sort:
        if expression.text in self.sorts:
            return self.sorts[expression.text]
        if expression.text == "Int":
            raise self.source.unsupported(expression, "integers")
        raise self.source.unsupported(expression, f"sorts like {self.source.excerpt(expression)}")

    def declare(self, place: Expression, meaning: Value | Macro) -> None:
        name = self.source.symbol(place)
        if name in self.symbols or name in ("true", "false"):
            raise self.source.error(place, f"{name} is already declared")
        self.symbols[name] = meaning

    def function(self, parameters: Expression, sort: Sort, body: Expression) -> Value | Macro:
        """The meaning of a definition, whose body is checked now."""
        sorts = {name: self.sort(item) for name, item in self._pairs(parameters, "sort").items()}
        scope: dict[str, Value] = {n: variable_of(self.fresh(n), s) for n, s in sorts.items()}
        value = trampoline(self._read(body, scope))
        self.expect(sort, value, body)  # type: ignore[type-var]
        return Macro(sorts, body, {}) if sorts else value

    def _pairs(self, expression: Expression, second: str) -> dict[str, Expression]:
        pairs = {}
        for item in self.source.parts(expression, f"((name {second}) …)"):
            name, other = self.source.parts(item, f"(name {second})", 2)
            if self.source.symbol(name) in pairs:
                raise self.source.error(name, f"{name.text} is bound twice")
            pairs[name.text] = other
        return pairs

    def _read(self, expression: Expression, scope: dict[str, Value]) -> Recursion[Value]:
        source = self.source
        if expression.kind != "list":
            return self._leaf(expression, scope)
        if not expression.items:
            raise source.error(expression, "expected a term, not ()")
        head, *operands = expression.items
        if head.kind == "list" or head.text in ("_", "as", "match", "lambda"):
            raise source.unsupported(head, f"terms like {source.excerpt(expression)}")
        result: Value
        if head.kind == "word" and head.text in ("let", "forall", "exists"):
            _, bindings, body = source.parts(expression, f"({head.text} (bindings) term)", 3)
            binder = self._let if head.text == "let" else self._quantifier
            result = yield binder(head.text, bindings, body, scope)
        elif head.kind == "word" and head.text == "!" and operands:
            result = yield self._read(operands[0], scope)
            for keyword, name in pairwise(operands):
                if keyword.text == ":named" and not scope:
                    self.declare(name, result)
        else:
            meaning = self._operator(head, len(operands), scope)
            values = []
            for operand in operands:
                leaf = operand.kind != "list"
                values.append(
                    self._leaf(operand, scope) if leaf else (yield self._read(operand, scope))
                )
            if meaning is None:
                result = self._apply(head, operands, values)
            else:
                result = yield self._call(meaning, operands, values)
        return result

    def _leaf(self, expression: Expression, scope: dict[str, Value]) -> Value:
        source, text = self.source, expression.text
        if expression.kind == "string" or (expression.kind == "word" and text[0] == "#"):
            raise source.unsupported(expression, "strings and bit vectors")
        if not is_literal(expression):
            meaning = scope.get(text, self.symbols.get(text))
            if isinstance(meaning, Macro):
                raise source.error(expression, f"{text} needs arguments")
            if meaning is not None:
                return meaning
            if text in ("true", "false"):
                return logic.Constant(text == "true")
        if expression.kind == "word" and _NUMBER.fullmatch(text):
            if len(text) > MAX_DIGITS:
                raise source.error(expression, f"a number has at most {MAX_DIGITS} digits")
            return Term((), Fraction(text))
        problem = "is not a number or a name" if is_literal(expression) else "is not declared"
        raise source.error(expression, f"{source.excerpt(expression)} {problem}")

    def _within(
        self, body: Expression, scope: dict[str, Value], bindings: dict[str, Value]
    ) -> Recursion[Value]:
        hidden = {name: scope[name] for name in bindings if name in scope}
        scope.update(bindings)
        value: Value = yield self._read(body, scope)
        for name in bindings:
            del scope[name]
        scope.update(hidden)
        return value

    def _let(
        self, _: str, bindings: Expression, body: Expression, scope: dict[str, Value]
    ) -> Recursion[Value]:
        values = {}
        for name, term in self._pairs(bindings, "term").items():
            values[name] = yield self._read(term, scope)
        value: Value = yield self._within(body, scope, values)
        return value

    def _quantifier(
        self, word: str, bindings: Expression, body: Expression, scope: dict[str, Value]
    ) -> Recursion[Value]:
        variables = {}
        for name, sort in self._pairs(bindings, "sort").items():
            # A `let` or a definition may carry the outer variable of this name into the body.
            taken = name in self.symbols or self._bound[name]
            variables[name] = variable_of(self.fresh(name) if taken else name, self.sort(sort))
        self._bound.update(list(variables))
        value = yield self._within(body, scope, dict(variables))
        self._bound.subtract(list(variables))
        quantify = logic.forall if word == "forall" else logic.exists
        return quantify(list(variables.values()), self.expect(Formula, value, body))

    def _operator(self, head: Expression, count: int, scope: dict[str, Value]) -> Macro | None:
        """The defined function at a list's head, or None for a built-in one."""
        name = self.source.symbol(head)
        meaning = scope.get(name, self.symbols.get(name))
        most: int | None
        if isinstance(meaning, Macro):
            fewest = most = len(meaning.parameters)
        elif name in ARITIES:
            (fewest, most), meaning = ARITIES[name], None
        elif name in _INTEGER_WORDS:
            raise self.source.unsupported(head, f"integers and their operator {name}")
        elif name == "^":
            raise self.source.unsupported(head, "powers")
        else:
            problem = "is not a known function" if meaning is None else "takes no arguments"
            raise self.source.error(head, f"{name} {problem}")
        if count < fewest or (most is not None and count > most):
            wanted = f"{fewest if most else f'at least {fewest}'} argument{'s' * (fewest != 1)}"
            raise self.source.error(head, f"{name} takes {wanted}, not {count}")
        if name == "distinct" and count > MAX_DISTINCT:
            raise self.source.error(head, f"distinct takes at most {MAX_DISTINCT} arguments")
        return meaning

    def _call(
        self, macro: Macro, places: list[Expression], values: list[Value]
    ) -> Recursion[Value]:
        key = tuple(map(id, values))
        if key not in macro.results:
            for sort, value, place in zip(macro.parameters.values(), values, places, strict=True):
                self.expect(sort, value, place)  # type: ignore[type-var]
            scope = dict(zip(macro.parameters, values, strict=True))
            macro.results[key] = values, (yield self._read(macro.body, scope))
        return macro.results[key][1]

    def _all(self, sort: type[V], values: Iterable[Value], places: list[Expression]) -> list[V]:
        return [self.expect(sort, *pair) for pair in zip(values, places, strict=True)]

    def _apply(self, head: Expression, places: list[Expression], values: list[Value]) -> Value:
        name = head.text
        if name == "ite":
            condition = self.expect(Formula, values[0], places[0])
            if isinstance(values[1], Formula):
                return logic.Ite(condition, *self._all(Formula, values[1:], places[1:]))
            return self.choices.term(condition, *self._all(Term, values[1:], places[1:]))
        if name in ("not", "and", "or", "xor", "=>") or (
            name in ("=", "distinct") and isinstance(values[0], Formula)
        ):
            return _connect(name, self._all(Formula, values, places))
        terms = self._all(Term, values, places)
        if name == "distinct":
            return And.of(self.choices.compare(a, "≠", b) for a, b in combinations(terms, 2))
        if name == "=" or name in _RELATIONS:
            relation = _RELATIONS.get(name, name)
            return And.of(self.choices.compare(a, relation, b) for a, b in pairwise(terms))
        return self._calculate(head, terms)

    def _calculate(self, head: Expression, terms: list[Term]) -> Term:
        name, (result, *rest) = head.text, terms
        if name == "abs":
            return self.choices.term(self.choices.compare(result, "≥", Term()), result, -result)
        if name in "+-":
            if name == "-":
                terms = [result, *(-term for term in rest)] if rest else [-result]
            pairs = [pair for term in terms for pair in term.coefficients.items()]
            return self._bounded(head, Term(pairs, sum(term.constant for term in terms)))
        for term in rest:
            if term.coefficients and (name == "/" or result.coefficients):
                what = "divisions by a variable" if name == "/" else "products of variables"
                raise self.source.unsupported(head, what)
            if name == "/" and not term.constant:
                raise self.source.unsupported(head, "divisions by zero")
            result = self._bounded(head, result / term if name == "/" else result * term)
        return result

    def _bounded(self, place: Expression, term: Term) -> Term:
        for number in (term.constant, *term.coefficients.values()):
            if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
                raise self.source.error(place, f"a number has at most {MAX_DIGITS} digits")
        return term


def _connect(name: str, operands: list[Formula]) -> Formula:
    match name:
        case "not":
            return logic.Not(*operands)
        case "and":
            return And.of(operands)
        case "or":
            return logic.Or.of(operands)
        case "xor":
            return reduce(logic.Xor, operands)
        case "=>":
            return reduce(lambda right, left: logic.Implies(left, right), reversed(operands))
        case "=":
            return And.of(logic.Iff(a, b) for a, b in pairwise(operands))
    return And.of(logic.Xor(a, b) for a, b in combinations(operands, 2))
