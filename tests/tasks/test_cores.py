import random

import pytest

from prenex.formats import parse
from prenex.logic import PCNF, all_of, split_prefix, variables, with_prefix
from prenex.logic.modelling import finite
from prenex.tasks import core
from tests import generate
from tests.tasks.oracle import random_clauses


def check_core(found, parts, is_true):
    assert (found is None) == is_true(parts)
    if found is not None:
        assert found == {position: parts[position] for position in sorted(found)}
        assert not is_true(list(found.values()))
        for spared in found:
            assert is_true([part for position, part in found.items() if position != spared])


@pytest.mark.parametrize("seed", range(80))
def test_a_core_of_clauses_is_false_and_minimal(seed):
    rng = random.Random(seed)
    pcnf = generate.random_pcnf(rng, 7, 16) if seed % 2 else PCNF([], random_clauses(rng, 6, 24))
    check_core(core(pcnf), pcnf.clauses, lambda c: generate.brute_force(PCNF(pcnf.bound_prefix, c)))


@pytest.mark.parametrize("seed", range(60))
def test_a_core_of_formulas_is_false_and_minimal(seed):
    rng = random.Random(seed)
    parts = [~generate.random_formula(rng, 3) for _ in range(6)]
    check_core(core(parts), parts, lambda kept: generate.brute_force(all_of(kept)))
    prefix, _ = split_prefix(generate.random_closed(rng, 0, prenex=True))
    found = core(with_prefix(prefix, all_of(parts)))
    check_core(found, parts, lambda kept: generate.brute_force(with_prefix(prefix, all_of(kept))))


def test_conjuncts_keep_their_positions():
    assert list(core(parse("q & q & (p & selector_1) & !p"))) == [2, 4]


def test_requirements_on_finite_variables_stay_whole():
    x, (p,) = finite("x", range(5)), variables("p")
    assert list(core([x != 3, p, x > 2, x != 4])) == [0, 2, 3]
