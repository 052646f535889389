import random

import pytest

from prenex.errors import UnsupportedError, UsageError
from prenex.formats import parse
from prenex.logic import PCNF
from prenex.logic.modelling import finite
from prenex.tasks import local_search
from tests import generate
from tests.tasks.oracle import holds, random_clauses

pytestmark = pytest.mark.parametrize("method", ["walksat", "gsat"])


def test_a_model_is_found_if_there_is_one_and_nothing_is_refuted(method):
    for seed in range(60):
        pcnf = PCNF([], random_clauses(random.Random(seed), 7, 16))
        result = local_search(pcnf, method, flips=5000, seed=seed)
        assert result.value is (generate.brute_force(pcnf) or None)
        assert result.value is None or holds(pcnf.to_formula(), result.assignment)


def test_a_big_random_instance_is_solved_the_same_way_each_time(method):
    rng = random.Random(1)
    triples = (rng.sample(range(1, 3001), 3) for _ in range(11_000))
    clauses = [[rng.choice([-1, 1]) * variable for variable in triple] for triple in triples]
    model = local_search(clauses, method, seed=3).assignment
    assert all(any(model[abs(literal)] == (literal > 0) for literal in c) for c in clauses)
    assert local_search(clauses, method, seed=3).assignment == model


def test_a_formula_gets_a_model_in_its_own_variables(method):
    assert local_search(finite("x", range(9)) * 2 == 14, method).assignment == {"x": 7}


def test_the_search_stops_at_the_timeout(method):
    assert local_search([[1], [-1]], method, timeout=0.01).value is None


def test_what_it_cannot_do_is_refused(method):
    with pytest.raises(UnsupportedError, match="universal"):
        local_search(parse("forall p. p | q"), method)
    with pytest.raises(UsageError, match="probability"):
        local_search([[1]], method, noise=2)
