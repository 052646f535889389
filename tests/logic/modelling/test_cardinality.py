import operator
import random
from itertools import product

import pytest

from prenex.errors import UsageError
from prenex.logic import evaluate, free_variables, size
from prenex.logic.modelling import at_least, at_most, exactly, indexed

BOUNDS = [(at_least, operator.ge), (at_most, operator.le), (exactly, operator.eq)]


@pytest.mark.parametrize(("constraint", "relation"), BOUNDS)
def test_every_small_bound_agrees_with_counting(constraint, relation):
    for count in range(6):
        inputs = list(indexed("p", count))
        for bound in range(-1, count + 2):
            formula = constraint(bound, inputs)
            assert len(free_variables(formula)) == count
            for values in product([False, True], repeat=count):
                assignment = dict(zip(inputs, values, strict=True))
                assert evaluate(formula, assignment) == relation(sum(values), bound)


@pytest.mark.parametrize(("constraint", "relation"), BOUNDS)
@pytest.mark.parametrize("heaviest", [3, 10**6])
def test_weights_are_added_up(constraint, relation, heaviest):
    rng = random.Random(heaviest)
    weights = {variable: rng.randint(0, heaviest) for variable in indexed("p", 12)}
    for _ in range(20):
        assignment = {variable: rng.random() < 0.5 for variable in weights}
        total = sum(weight for variable, weight in weights.items() if assignment[variable])
        for bound in total - 1, total, total + 1:
            assert evaluate(constraint(bound, weights), assignment) == relation(total, bound)


def test_a_repeated_formula_counts_each_time():
    p, q = indexed("p", 2)
    assert evaluate(exactly(3, [p, p, True, q]), {p: True, q: False})


def test_a_large_bound_takes_linear_space():
    inputs = indexed("p", 1000)
    formula = exactly(500, inputs)
    assert size(formula) < 12_000
    for count in 499, 500, 501:
        assert evaluate(formula, {p: i < count for i, p in inputs.items()}) == (count == 500)


def test_a_negative_weight_and_swapped_arguments_are_refused():
    (p,) = indexed("p", 1)
    with pytest.raises(UsageError, match="weight"):
        at_most(1, {p: -1})
    with pytest.raises(UsageError, match="bound comes first"):
        at_most([p], 1)
