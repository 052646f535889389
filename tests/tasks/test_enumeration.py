import math
import random
from itertools import islice

import pytest

from prenex.errors import LimitError, PrenexWarning, UsageError
from prenex.formats import parse
from prenex.logic import PCNF, any_of, exists, forall, variables
from prenex.logic.modelling import at_most, exactly, finite, indexed
from prenex.tasks import count, enumeration, models
from tests.tasks.oracle import frozen, pigeons, random_problem, truth_table


@pytest.mark.parametrize("seed", range(60))
def test_models_and_counts_agree_with_the_truth_table(seed):
    problem = random_problem(seed)
    labels, table = truth_table(problem)
    expected = [row for row, value in table if value]
    assert frozen(models(problem)) == frozen(expected)
    assert count(problem) == len(expected)
    over = random.Random(seed).sample(labels, len(labels) // 2)
    projected = {tuple((label, row[label]) for label in over) for row in expected}
    assert frozen(models(problem, over)) == frozen(map(dict, projected))
    assert count(problem, over) == len(projected)


def test_counting_does_not_enumerate():
    inputs = indexed("p", 70)
    assert count(any_of(inputs)) == 2**70 - 1
    assert count(exactly(8, indexed("p", 24))) == math.comb(24, 8)
    (u,) = variables("u")
    assert count(forall(u, any_of(u, *inputs))) == 2**70 - 1


def test_without_the_counting_library_the_count_is_the_same(monkeypatch):
    monkeypatch.setattr(enumeration, "find_spec", lambda _: None)
    assert count(parse("p | q | r")) == 7


def test_models_are_lazy():
    assert len(list(islice(models(any_of(indexed("p", 200))), 3))) == 3


def test_each_value_of_a_finite_variable_counts_once():
    x, y = finite("x", range(5)), finite("y", ["a", "b", "c"])
    assert count(x <= 9) == 5
    assert count(~((x == 0) & (y == "a"))) == 14
    assert frozen(models((x > 2) & (y > "b"))) == frozen([{"x": 3, "y": "c"}, {"x": 4, "y": "c"}])
    assert count((x > 2) | (y == "c"), over=["y"]) == 3
    assert count(exists(x, x > 1), over=x) == 3
    z = finite("z", range(3))
    assert count(forall(z, x != z)) == 2


def test_a_cardinality_constraint_adds_no_variable_to_the_count():
    inputs = indexed("p", 6)
    assert count(at_most(2, inputs)) == 22
    assert count(~at_most(2, inputs)) == 42
    assert count(at_most(6, inputs)) == 64


def test_only_outermost_variables_can_be_projected_on():
    with pytest.raises(UsageError, match="q is neither free nor in a leading"):
        models(parse("forall q. p | q"), "q")
    with pytest.raises(UsageError, match="2 is neither"):
        count(PCNF([("a", [2])], [[1, 2]]), [2])
    with pytest.warns(PrenexWarning, match="not in the formula: z"):
        assert count(parse("p"), "p z") == 2


def test_limits_are_reported():
    with pytest.raises(LimitError, match="not finished within"):
        list(models(pigeons(14), timeout=0.05))
    with pytest.raises(LimitError, match="not finished within"):
        count([[-1000, *clause] for clause in pigeons(14)], timeout=0.3)
    with pytest.raises(LimitError, match="in no clause"):
        count([[2**31 - 1]])
