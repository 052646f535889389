from itertools import product

import pytest

from prenex.errors import UnsupportedError
from prenex.logic.modelling import finite
from prenex.tasks import prime_implicants, prime_implicates
from tests.tasks.oracle import frozen, random_problem, truth_table


def minimal_cubes(labels, excluded):
    """The minimal partial assignments that no excluded row extends."""

    def avoids(cube):
        return not any(cube.items() <= row.items() for row in excluded)

    for values in product([None, False, True], repeat=len(labels)):
        cube = {label: on for label, on in zip(labels, values, strict=True) if on is not None}
        smaller = ({x: on for x, on in cube.items() if x != label} for label in cube)
        if avoids(cube) and not any(map(avoids, smaller)):
            yield cube


@pytest.mark.parametrize("seed", range(80))
def test_primes_agree_with_trying_every_cube(seed):
    problem = random_problem(seed)
    labels, table = truth_table(problem)
    implicants = minimal_cubes(labels, [row for row, value in table if not value])
    assert frozen(prime_implicants(problem)) == frozen(implicants)
    refuters = minimal_cubes(labels, [row for row, value in table if value])
    implicates = ({label: not on for label, on in cube.items()} for cube in refuters)
    assert frozen(prime_implicates(problem)) == frozen(implicates)


def test_hidden_bits_are_not_shown_as_primes():
    with pytest.raises(UnsupportedError, match="x is not one"):
        prime_implicants(finite("x", range(3)) > 0)
