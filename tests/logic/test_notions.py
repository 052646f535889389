import random

import pytest

from prenex import logic
from prenex.errors import UnsupportedError, UsageError
from prenex.formats.text import parse
from prenex.logic import FALSE, TRUE, Polarity, Real, Variable
from tests.generate import assignments, free_names, random_formula, value


def samples(count=150, size=10, **options):
    return [random_formula(random.Random(seed), size, **options) for seed in range(count)]


def test_positions_polarities_and_binders_of_an_example():
    formula = parse("p → ∀q ∃p (q ↔ p) ∨ r")
    assert logic.subformula_at(formula, (2, 1, 1)) is parse("∃p (q ↔ p)")
    assert list(logic.occurrences(formula)) == [
        ("p", (1,), Polarity.NEGATIVE, None),
        ("q", (2, 1, 1, 1, 1), Polarity.BOTH, (2, 1)),
        ("p", (2, 1, 1, 1, 2), Polarity.BOTH, (2, 1, 1)),
        ("r", (2, 2), Polarity.POSITIVE, None),
    ]
    assert logic.bound_variables(formula) == ["q", "p"]
    assert logic.universal_closure(formula) is logic.forall("p r", formula)
    assert logic.existential_closure(formula) is logic.exists("p r", formula)
    with pytest.raises(UsageError, match=r"no position 1\.1"):
        logic.subformula_at(formula, (1, 1))


def test_free_variables_are_those_with_a_free_occurrence():
    for formula in samples(size=16, reals="xy"):
        assert set(logic.free_variables(formula)) == free_names(formula)
        assert free_names(formula) == {
            o.name for o in logic.occurrences(formula) if o.binder is None
        }
        assert logic.is_closed(formula) == (not free_names(formula))


def test_the_whole_follows_a_part_as_its_polarity_says():
    for formula in samples(40, 6):
        overall = logic.polarities(formula)
        for position, part in logic.positions(formula):
            polarity = logic.polarity_at(formula, position)
            assert overall[part] in (polarity, Polarity.BOTH)
            assert logic.replace_at(formula, position, part) is formula
            low, high = (logic.replace_at(formula, position, c) for c in (FALSE, TRUE))
            for row in assignments("pqrs"):
                assert polarity * (value(high, row) - value(low, row)) >= 0


def test_evaluation_follows_the_definition_and_a_partial_value_is_never_wrong():
    for formula in samples(80):
        for row in assignments("pqrs"):
            assert logic.evaluate(formula, row) == value(formula, row)
            partial = logic.evaluate_partial(formula, {"p": row["p"], "q": row["q"]})
            assert partial in (None, value(formula, row))
    assert logic.evaluate_partial(parse("p ∨ q"), {"p": True}) is True
    assert logic.evaluate(parse("x + 0.2 = 0.3"), {Real("x"): 0.1})


def test_evaluation_says_what_it_lacks():
    with pytest.raises(UsageError, match="no value to q"):
        logic.evaluate(parse("p ∧ q"), {"p": True})
    with pytest.raises(UnsupportedError):
        logic.evaluate(parse("∀x. x < 1"))


def test_substitution_is_simultaneous_and_captures_nothing():
    formulas = samples(120, 6, names=["p", "q", "r", "p_1"])
    for formula, first, second in zip(formulas, formulas[1:], formulas[2:], strict=False):
        result = logic.substitute(formula, {"p": first, Variable("q"): second})
        for row in assignments(["p", "q", "r", "p_1"]):
            inner = {**row, "p": value(first, row), "q": value(second, row)}
            assert value(result, row) == value(formula, inner)


def test_substitution_renames_only_where_it_must():
    assert logic.substitute(parse("∃q (¬p ↔ q)"), {"p": "q"}) is parse("∃q_1 (¬q ↔ q_1)")
    assert logic.substitute(parse("p ∧ ∃q q"), {"p": "q"}) is parse("q ∧ ∃q q")
    assert logic.substitute(parse("∃y. x < y"), {"x": 2 * Real("y")}) is parse("∃y_1. 2y < y_1")


def test_a_bound_variable_cannot_be_renamed_to_a_free_one():
    assert logic.rename_bound(parse("∀p (p → q)"), "r") is parse("∀r (r → q)")
    with pytest.raises(UsageError, match="capture"):
        logic.rename_bound(parse("∀p (p → q)"), "q")


def test_one_name_in_two_sorts_is_an_error():
    with pytest.raises(UsageError, match="both"):
        logic.free_variables(logic.exists("x", Variable("x") & (Real("x") < 1)))


@pytest.mark.parametrize(
    ("text", "shapes"),
    [
        ("∀p ∃q (p ∨ ¬q)", "rectified prenex nnf"),
        ("∃p ∀p p", "prenex nnf"),
        ("p ∧ ∃p p", "nnf"),
        ("(∃p p) → (∃p p)", ""),
        ("(p ∨ q) ∧ (¬r ∧ x < 1)", "rectified prenex nnf cnf"),
        ("p ∧ q ∨ r", "rectified prenex nnf dnf"),
        ("¬¬p", "rectified prenex"),
    ],
)
def test_shapes_are_told_apart(text, shapes):
    names = ["rectified", "prenex", "nnf", "cnf", "dnf"]
    assert [n for n in names if getattr(logic, f"is_{n}")(parse(text))] == shapes.split()


def test_the_outermost_block_ends_at_the_first_other_quantifier():
    assert logic.outermost_block(parse("∃p ∃q ∀r ∃s ⊤")) == ["p", "q"]
