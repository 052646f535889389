from random import Random

import pytest

from prenex.textbook.projection import DNF_PROJECTION, RESOLUTION, SHANNON, eliminate_quantifiers
from tests.generate import equivalent, random_formula


@pytest.mark.parametrize("projection", [SHANNON, DNF_PROJECTION, RESOLUTION], ids=lambda p: p.rule)
def test_a_projection_leaves_an_equivalent_formula_without_quantifiers(projection):
    for seed in range(80):
        formula = random_formula(Random(seed), 8)
        result = eliminate_quantifiers(formula, projection)
        assert not result.has_quantifiers
        assert equivalent(result, formula)
