"""Every rewrite keeps the meaning and reaches its shape, on generated formulas."""

import random
from fractions import Fraction
from functools import partial
from itertools import groupby

import pytest
import z3

from prenex import logic
from prenex.logic import (
    Comparison,
    Constant,
    Junction,
    Quantifier,
    free_variables,
    is_cnf,
    is_dnf,
    is_nnf,
    is_prenex,
    is_rectified,
    postorder,
    split_prefix,
)
from prenex.rewrite import (
    cnf,
    dnf,
    miniscope,
    nnf,
    prenex_form,
    prenex_problem,
    rectify,
    simplify,
    to_pcnf,
)
from tests.generate import equivalent, random_formula
from tests.rewrite.oracle import same_function


def has_no_inner_constant(formula):
    return not any(isinstance(c, Constant) for n in postorder(formula) for c in n.children)


def is_rectified_prenex(formula):
    return is_prenex(formula) and is_rectified(formula)


def has_matrix(shape):
    return lambda formula: is_rectified_prenex(formula) and shape(split_prefix(formula)[1])


def is_miniscoped(formula):
    for node in postorder(formula):
        if isinstance(node, Quantifier):
            parts = node.body.children if isinstance(node.body, Junction) else [node.body]
            if not all(node.name in free_variables(part) for part in parts):
                return False
    return is_nnf(formula)


REWRITES = {
    "simplify": (simplify, has_no_inner_constant),
    "nnf": (nnf, is_nnf),
    "rectify": (rectify, is_rectified),
    "miniscope": (miniscope, is_miniscoped),
    "prenex": (prenex_form, is_rectified_prenex),
    "prenex forall": (partial(prenex_form, order="forall"), is_rectified_prenex),
    "prenex nnf": (partial(prenex_form, method="nnf", order="exists"), has_matrix(is_nnf)),
    "prenex definitions": (partial(prenex_form, method="definitions"), is_rectified_prenex),
    "cnf": (cnf, has_matrix(is_cnf)),
    "dnf": (dnf, has_matrix(is_dnf)),
    "tseitin": (partial(cnf, method="tseitin"), has_matrix(is_cnf)),
    "polarity": (partial(cnf, method="polarity"), has_matrix(is_cnf)),
}
NAMES = ["p", "q", "p_1", "t_1", "g_1"]


@pytest.mark.parametrize("name", REWRITES)
def test_a_rewrite_keeps_the_meaning_and_reaches_its_shape(name):
    rewrite, has_shape = REWRITES[name]
    for seed in range(150):
        rng = random.Random(seed)
        formula = random_formula(rng, rng.randint(0, 6 if name in ("cnf", "dnf") else 10), NAMES)
        result = rewrite(formula)
        assert has_shape(result), formula
        assert same_function(formula, result), formula


def test_the_diagram_oracle_agrees_with_the_definition():
    for seed in range(200):
        first, second = (random_formula(random.Random(seed + k), 3, "pq") for k in (0, 1))
        assert same_function(first, second) == equivalent(first, second)


def test_rewrites_can_follow_each_other():
    for seed in range(100):
        rng = random.Random(seed)
        result = formula = random_formula(rng, 5, NAMES)
        for name in rng.sample(sorted(REWRITES.keys() - {"cnf", "dnf"}), 3):
            result = REWRITES[name][0](result)
        assert same_function(formula, result), formula


def test_the_prenex_problem_and_its_clauses_keep_the_meaning():
    for seed in range(300):
        rng = random.Random(seed)
        formula = random_formula(rng, rng.randint(0, 14), NAMES)
        circuit = prenex_problem(formula)
        assert same_function(formula, circuit.to_formula()), formula
        assert circuit.free == [n for n in circuit.names if n in free_variables(formula)]
        pcnf, names = to_pcnf(formula, polarity=seed % 2 == 0)
        renaming = {logic.name_of(number): name for number, name in names.items()}
        assert same_function(formula, logic.substitute(pcnf.to_formula(), renaming)), formula


def test_the_default_order_alternates_least():
    def blocks(formula, order):
        prefix, _ = split_prefix(prenex_form(formula, order=order))
        return len(list(groupby(kind for kind, _ in prefix)))

    counts = [
        [blocks(random_formula(random.Random(seed), 8), o) for o in ("fewest", "exists", "forall")]
        for seed in range(60)
    ]
    assert all(fewest == min(others) for fewest, *others in counts)
    assert any(e < a for _, e, a in counts)
    assert any(a < e for _, e, a in counts)


def as_z3(formula):
    def term(side):
        summands = [z3.RealVal(str(c)) * z3.Real(x) for x, c in side.coefficients.items()]
        return z3.Sum(z3.RealVal(str(Fraction(side.constant))), *summands)

    def combine(node, parts):
        if isinstance(node, Comparison):
            return logic.arithmetic.RELATIONS[node.relation](term(node.left), term(node.right))
        if isinstance(node, Quantifier):
            sort = z3.Real if isinstance(node.variable, logic.Real) else z3.Bool
            return (z3.ForAll if node.universal else z3.Exists)([sort(node.name)], *parts)
        if not parts:
            return z3.BoolVal(node.value) if isinstance(node, Constant) else z3.Bool(node.name)
        special = {"Iff": lambda a, b: a == b, "Ite": z3.If}
        return (special.get(type(node).__name__) or getattr(z3, type(node).__name__))(*parts)

    return logic.fold(formula, combine)


@pytest.mark.parametrize("name", [name for name in REWRITES if name != "prenex definitions"])
def test_a_rewrite_handles_arithmetic(name):
    rewrite, has_shape = REWRITES[name]
    for seed in range(12):
        formula = random_formula(random.Random(seed), 4, "p", reals="xy")
        result = rewrite(formula)
        assert has_shape(result), formula
        solver = z3.Then("simplify", "qe", "smt").solver()
        solver.add(z3.Xor(as_z3(formula), as_z3(result)))
        assert solver.check() == z3.unsat, formula
