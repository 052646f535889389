"""Z3 as the oracle for quantifier-free linear arithmetic. It never sees a quantifier.

Z3 is called through its C interface: its Python classes cost more than these small queries do.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import z3

from prenex.elimination.graph import AND, AT_MOST, BOOLEAN, EQUAL, XOR, Graph, Node, members
from prenex.elimination.oracles import Oracle
from prenex.elimination.rows import Point, Row, scaled
from prenex.errors import LimitError

_SWITCHES = {"ctrl_c": False, "auto_config": False}
# With relevancy, Z3 leaves the atoms of satisfied lemmas out of its simplex.
_SETTINGS = {"arith.solver": 6, "relevancy": 2}


def _array(items: Sequence[Any]) -> tuple[int, Any]:
    return len(items), (z3.Ast * len(items))(*items)


class Z3Session:
    """A context for one job, and so for one thread. Its terms live as long as it does."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        config = z3.Z3_mk_config()
        self.context = context = z3.Z3_mk_context(config)
        z3.Z3_del_config(config)
        self._handler = z3.Z3_set_error_handler(context, z3.z3_error_handler)
        graph.watch.resources.callback(z3.Z3_del_context, context)
        graph.watch.interrupt = self._interrupt
        self._real, self._bool = z3.Z3_mk_real_sort(context), z3.Z3_mk_bool_sort(context)
        self._variables: dict[int, tuple[Any, Any]] = {}
        self._terms: dict[int, Any] = {}
        self._products: dict[tuple[int, int], Any] = {}

    def _interrupt(self) -> None:
        with suppress(z3.Z3Exception):  # The error of the call that is being interrupted.
            z3.Z3_interrupt(self.context)

    def oracle(self) -> Z3Oracle:
        return Z3Oracle(self)

    @cached_property
    def scratch(self) -> Z3Oracle:
        """An oracle for questions about plain bounds, each inside `Z3Oracle.scope`."""
        oracle = self.oracle()
        self.graph.watch.resources.callback(oracle.close)
        return oracle

    def variable(self, number: int) -> tuple[Any, Any]:
        """The term and the declaration of a variable."""
        if number not in self._variables:
            sort = self._real if self.graph.reals >> number & 1 else self._bool
            term = z3.Z3_mk_fresh_const(self.context, "v", sort)
            self._variables[number] = term, z3.Z3_get_app_decl(self.context, term)
        return self._variables[number]

    def term(self, literal: int) -> Any:
        """A literal's formula, once `define` has had its node."""
        if literal not in self._terms:
            self._terms[literal] = z3.Z3_mk_not(self.context, self._terms[-literal])
        return self._terms[literal]

    def define(self, number: int, node: Node) -> None:
        if number in self._terms:
            return
        context = self.context
        if node.kind is AT_MOST or node.kind is EQUAL:
            relation = z3.Z3_mk_le if node.kind is AT_MOST else z3.Z3_mk_eq
            term = relation(context, *self.sides(node.row))
        elif node.kind is AND:
            term = z3.Z3_mk_and(context, *_array([*map(self.term, node.children)]))
        elif node.kind is XOR:
            term = z3.Z3_mk_xor(context, *map(self.term, node.children))
        else:
            term = self.variable(node.row[0][0])[0] if node.kind is BOOLEAN else self.flag()
        self._terms[number] = term

    def flag(self) -> Any:
        """A new Boolean constant."""
        return z3.Z3_mk_fresh_const(self.context, "b", self._bool)

    def _number(self, value: int) -> Any:
        # Decimal has no limit on digits, as str and int have.
        return z3.Z3_mk_numeral(self.context, f"{Decimal(value):f}", self._real)

    def _product(self, pair: tuple[int, int]) -> Any:
        if pair not in self._products:
            factors = [self._number(pair[1]), self.variable(pair[0])[0]]
            self._products[pair] = z3.Z3_mk_mul(self.context, *_array(factors))
        return self._products[pair]

    def sides(self, row: Row) -> tuple[Any, Any]:
        """The row's variable part, and the negative of its constant."""
        products = [self._product(pair) for pair in row if pair[0]]
        constant = 0 if row[0][0] else row[0][1]
        return z3.Z3_mk_add(self.context, *_array(products)), self._number(-constant)


class Z3Oracle(Oracle):
    def __init__(self, session: Z3Session) -> None:
        super().__init__(session.graph)
        self._session = session
        self._context = context = session.context
        self._solver = z3.Z3_mk_simple_solver(context)
        z3.Z3_solver_inc_ref(context, self._solver)
        options = z3.Z3_mk_params(context)
        z3.Z3_params_inc_ref(context, options)
        for key, flag in _SWITCHES.items():
            z3.Z3_params_set_bool(context, options, z3.Z3_mk_string_symbol(context, key), flag)
        for key, value in _SETTINGS.items():
            z3.Z3_params_set_uint(context, options, z3.Z3_mk_string_symbol(context, key), value)
        z3.Z3_solver_set_params(context, self._solver, options)
        z3.Z3_params_dec_ref(context, options)
        self._model: Any = None
        self._switches: dict[int, Any] = {}
        self._assumed: Sequence[int] = ()

    def _assert(self, term: Any) -> None:
        z3.Z3_solver_assert(self._context, self._solver, term)

    def _define(self, number: int, node: Node) -> None:
        self._session.define(number, node)

    def _add(self, clause: Sequence[int]) -> None:
        self._assert(z3.Z3_mk_or(self._context, *_array([*map(self._session.term, clause)])))

    def _switch(self, literal: int) -> Any:
        """A constant that implies the literal. While it is off, the simplex has nothing to do."""
        if literal not in self._switches:
            flag = self._switches[literal] = self._session.flag()
            self._assert(z3.Z3_mk_implies(self._context, flag, self._session.term(literal)))
        return self._switches[literal]

    def _solve(self, assumptions: Sequence[int]) -> bool:
        self.graph.watch.charge(200 + 4 * len(self._known))
        self._forget_model()
        self._assumed = assumptions
        context, solver = self._context, self._solver
        switches = _array([*map(self._switch, assumptions)])
        answer = z3.Z3_solver_check_assumptions(context, solver, *switches)
        self.graph.watch.check()
        if answer == z3.Z3_L_UNDEF:
            raise LimitError(f"Z3 gave up: {z3.Z3_solver_get_reason_unknown(context, solver)}")
        return bool(answer == z3.Z3_L_TRUE)

    def core(self) -> set[int]:
        context = self._context
        vector = z3.Z3_solver_get_unsat_core(context, self._solver)
        z3.Z3_ast_vector_inc_ref(context, vector)
        count = z3.Z3_ast_vector_size(context, vector)
        terms = {z3.Z3_ast_vector_get(context, vector, index).value for index in range(count)}
        z3.Z3_ast_vector_dec_ref(context, vector)
        return {literal for literal in self._assumed if self._switches[literal].value in terms}

    def _interpretation(self, declaration: Any) -> Any:
        """A constant's value, or a null pointer if any will do."""
        if self._model is None:
            self._model = z3.Z3_solver_get_model(self._context, self._solver)
            z3.Z3_model_inc_ref(self._context, self._model)
        return z3.Z3_model_get_const_interp(self._context, self._model, declaration)

    def _is_true(self, declaration: Any) -> bool:
        value = self._interpretation(declaration)
        return bool(value and z3.Z3_get_bool_value(self._context, value) == z3.Z3_L_TRUE)

    def _rational(self, declaration: Any) -> Fraction:
        value = self._interpretation(declaration)
        text = z3.Z3_get_numeral_string(self._context, value) if value else "0"
        return Fraction(*(int(Decimal(part)) for part in text.split("/")))

    def point(self, variables: int) -> Point:
        values = {0: Fraction(1)}
        for variable in members(variables):
            read = self._rational if self.graph.reals >> variable & 1 else self._is_true
            values[variable] = Fraction(read(self._session.variable(variable)[1]))
        return scaled(values)

    def value(self, number: int) -> bool:
        return self._is_true(z3.Z3_get_app_decl(self._context, self._session.term(number)))

    @contextmanager
    def scope(self) -> Iterator[None]:
        """What `require` adds in this block is forgotten after it."""
        z3.Z3_solver_push(self._context, self._solver)
        try:
            yield
        finally:
            z3.Z3_solver_pop(self._context, self._solver, 1)

    def require(self, row: Row, strict: bool) -> None:
        """Add row < 0 or row ≤ 0, without making it a node of the graph."""
        relation = z3.Z3_mk_lt if strict else z3.Z3_mk_le
        self._assert(relation(self._context, *self._session.sides(row)))

    def _forget_model(self) -> None:
        if self._model is not None:
            z3.Z3_model_dec_ref(self._context, self._model)
            self._model = None

    def close(self) -> None:
        if self._solver is not None:
            self._forget_model()
            z3.Z3_solver_dec_ref(self._context, self._solver)
            self._solver = None
