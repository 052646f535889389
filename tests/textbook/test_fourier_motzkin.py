from random import Random

import pytest

from prenex.formats import parse
from prenex.textbook.fourier_motzkin import fourier_motzkin
from prenex.textbook.steps import Trace
from tests.elimination.judge import same_meaning
from tests.generate import random_formula


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("∃y,z. y + 1 ≤ x ∧ z + 1 ≤ y ∧ 2x + 1 ≤ z", "x ≤ -3"),
        ("∀x. ∃y,z. y + 1 ≤ x ∧ z + 1 ≤ y ∧ 2x + 1 ≤ z", "⊥"),
        ("∃y. x ≤ y ∧ y ≤ z", "x ≤ z"),
        ("∃y. x ≤ y ∧ y < z", "x < z"),
        ("∃y. 2y = x ∧ y < 1", "x < 2"),
        ("∃y. x < y ∧ y < 1 ∧ y < 2", "x < 1"),
        ("∃y. a < b ∧ b < y ∧ a < y ∧ y < c", "a < b ∧ b < c"),
    ],
)
def test_bounds_are_paired_and_redundant_ones_go(text, result):
    assert fourier_motzkin(parse(text)) is parse(result)


def test_an_equality_is_substituted_rather_than_paired():
    trace = Trace()
    fourier_motzkin(parse("∃y. y = x + 1 ∧ a < y ∧ y < b"), trace)
    assert [step.rule for step in trace.steps] == ["substitute"]


def test_each_step_keeps_the_meaning_and_follows_the_one_before():
    for seed in range(25):
        formula, trace = random_formula(Random(seed), 5, "p", reals="xy"), Trace()
        result = fourier_motzkin(formula, trace)
        for step in trace.steps:
            assert step.before is formula
            assert same_meaning(step.before, step.formula), step
            formula = step.formula
        assert formula is result
