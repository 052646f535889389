import copy
import gc
import pickle
import random
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from prenex.errors import PrenexError, UnsupportedError, UsageError
from prenex.formats.text import parse
from prenex.logic import (
    FALSE,
    PCNF,
    TRUE,
    And,
    Circuit,
    Forall,
    Implies,
    Not,
    Real,
    Term,
    Variable,
    all_of,
    any_of,
    depth,
    exists,
    forall,
    ite,
    reals,
    size,
    tree_size,
    variables,
)
from tests.generate import random_formula, random_pcnf

p, q, r = variables("p q r")
x, y = reals("x y")


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (forall(p, exists(q, p.iff(q))), "∀p ∃q (p ↔ q)"),
        (~p & q & r | p ^ q, "¬p ∧ q ∧ r ∨ p ⊕ q"),
        (p >> (q >> r), "p → q → r"),
        (forall([p, q], ite(p, q, False)), "∀p,q ite(p, q, ⊥)"),
        (exists("x y", (2 * x - y / 3 <= 0.1) & (x != y)), "∃x y. 2x - y/3 ≤ 0.1 ∧ x ≠ y"),
        (all_of(v for v in (p, q)) | any_of(), "(p ∧ q) ∨ ⊥"),
        (x + 1 < y, "x + 1 < y"),
        (True & p, "⊤ ∧ p"),
    ],
)
def test_operators_build_what_the_text_says(built, text):
    assert built is parse(text)


def test_constructors_keep_what_was_written():
    assert (~~p).operand.operand is p
    assert (p & TRUE).children == (p, TRUE)
    assert all_of() is TRUE
    assert any_of() is FALSE
    assert all_of([p]) is p


def test_nodes_can_be_matched():
    match parse("∀p (p → ¬q)"):
        case Forall(name, Implies(left, Not(Variable(other)))):
            found = name, left, other
    assert found == ("p", p, "q")


def test_a_quantifier_takes_its_sort_from_its_body():
    assert forall("x", x < 1).variable is x
    assert forall("x", Variable("x") & exists("x", x < 1)).variable is Variable("x")


def test_terms_are_exact_and_shared():
    assert (x * 0.1 + 0.2 * x).coefficients == {"x": Fraction(3, 10)}
    assert x + y - y is x
    assert isinstance(Term({"x": 1}), Real)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: p and q,
        lambda: 0 < x < 1,
        lambda: p & 1,
        lambda: And(p),
        lambda: Not([p]),
        lambda: Variable(""),
        lambda: forall(~p, p),
        lambda: all_of("p"),
        lambda: x * y,
        lambda: x / 0,
        lambda: x < float("nan"),
        lambda: PCNF([("x", [1])], []),
        lambda: PCNF([("a", [1]), ("e", [1])], []),
        lambda: PCNF([("a", [-1])], []),
        lambda: PCNF([], [[1, 0]]),
        lambda: PCNF([], [1, 2]),
        lambda: PCNF([], [[2**31]]),
        lambda: PCNF([], [["p"]]),
        lambda: Circuit([], forall(p, p)),
        lambda: Circuit([], x < 1),
    ],
)
def test_misuse_raises_an_error_of_the_library(misuse):
    with pytest.raises(PrenexError) as caught:
        misuse()
    assert isinstance(caught.value, UsageError | UnsupportedError)


def test_formulas_cannot_be_changed():
    with pytest.raises(AttributeError):
        p.name = "q"


def test_pickling_and_copying_give_the_same_object():
    for seed in range(50):
        formula = random_formula(random.Random(seed), reals="xy")
        assert pickle.loads(pickle.dumps(formula)) is formula
        assert copy.deepcopy(formula) is formula


def test_flat_problems_survive_pickling_with_their_free_variables():
    circuit = Circuit([("e", ["q"]), ("a", ["r"])], ite(p, q, r))
    for problem in (circuit, *(random_pcnf(random.Random(seed)) for seed in range(30))):
        again = pickle.loads(pickle.dumps(problem))
        assert (again, again.free, again.prefix) == (problem, problem.free, problem.prefix)
    assert circuit.prefix == [("e", ["p", "q"]), ("a", ["r"])]
    assert circuit.to_formula() is parse("∃q ∀r ite(p, q, r)")


def test_a_pcnf_reads_as_a_formula():
    pcnf = PCNF([("a", [1]), ("e", [2])], [[1, -2], [3], []])
    assert pcnf.to_formula() is parse("∀x1 ∃x2 ((x1 ∨ ¬x2) ∧ x3 ∧ ⊥)")
    assert pcnf.clauses == [[1, -2], [3], []]


def test_a_deep_formula_is_pickled_and_freed_without_recursion():
    formula = innermost = Variable("innermost")
    for _ in range(100_000):
        formula = Not(formula)
    assert pickle.loads(pickle.dumps(formula)) is formula
    watch = weakref.ref(innermost)
    del formula, innermost
    gc.collect()
    assert watch() is None


def test_shared_parts_count_once_and_an_exponential_text_is_refused():
    formula = p
    for _ in range(50):
        formula = formula.iff(formula)
    assert (size(formula), depth(formula), tree_size(formula)) == (51, 50, 2**51 - 1)
    assert repr(formula).endswith("…")
    with pytest.raises(PrenexError, match="QCIR"):
        str(formula)


def test_threads_that_build_equal_formulas_get_one_object():
    def build(_):
        return [random_formula(random.Random(seed), 20, "abc", reals="u") for seed in range(60)]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            first, *others = pool.map(build, range(4))
    finally:
        sys.setswitchinterval(interval)
    assert all(other == first for other in others)
