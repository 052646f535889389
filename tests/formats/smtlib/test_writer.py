from random import Random

import z3

from prenex.formats import parse
from prenex.formats.smtlib import parse_smtlib, to_smtlib
from prenex.logic import PCNF, And, Variable, free_variables
from tests.elimination.judge import same_meaning, satisfiable
from tests.generate import brute_force, equivalent, random_formula


def test_a_script_declares_the_free_variables():
    assert to_smtlib(parse("∀x,p. p ∨ x/2 ≠ y - 1")) == (
        "(set-logic LRA)\n(declare-const y Real)\n"
        "(assert (forall ((x Real) (p Bool)) (or p (distinct (* (/ 1.0 2.0) x) (+ y (- 1.0))))))\n"
        "(check-sat)\n"
    )


def test_z3_and_the_reader_give_a_script_the_meaning_of_its_formula():
    for seed in range(60):
        formula = random_formula(Random(seed), 15)
        assert satisfiable(formula) == brute_force(formula)
        assert equivalent(parse_smtlib(to_smtlib(formula)), formula)
    for seed in range(20):
        formula = random_formula(Random(seed), 10, "pq", reals="xy")
        assert same_meaning(parse_smtlib(to_smtlib(formula)), formula)


def test_clause_sets_are_written_too():
    assert not satisfiable(PCNF([("e", [1]), ("a", [2])], [[1, -2], [-1, 2]]))


def test_shared_parts_are_written_once():
    formula = Variable("p")
    for _ in range(100):
        formula = (formula & Variable("q")) | ~formula
    assert len(to_smtlib(formula)) < 10_000
    assert parse_smtlib(to_smtlib(formula)) is formula


def test_any_name_can_be_written():
    names = ["and", "true", "a|b", "a_b_1", "p'", "α", "1", "-1", "x y", "@x", "line\nbreak"]
    script = to_smtlib(And.of(map(Variable, names)))
    assert len(set(z3.parse_smt2_string(script)[0].children())) == len(names)
    assert len(free_variables(parse_smtlib(script))) == len(names)
