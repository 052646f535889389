import operator
import pickle
import random
from itertools import product

import pytest

from prenex.errors import PrenexError, UsageError
from prenex.logic import evaluate, exists, forall, free_variables
from prenex.logic.modelling import all_different, finite, indexed
from prenex.logic.modelling.names import decode, domains, encode

RELATIONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
NUMBERS = [range(1), range(2), range(3), range(-2, 3), range(5, 11), range(4), [1, 2, 8], [-3, 4]]


def patterns(*variables):
    """Every pattern of the bits, the spare codes too, with the values that it stands for."""
    names = [bit.name for variable in variables for bit in variable.bits]
    for bits in product([False, True], repeat=len(names)):
        pattern = dict(zip(names, bits, strict=True))
        yield pattern, [decode(pattern)[variable.name] for variable in variables]


@pytest.mark.parametrize("values", NUMBERS)
def test_a_comparison_with_a_number_holds_of_the_decoded_value(values):
    x = finite("x", values)
    for relation, number in product(RELATIONS, range(-4, 12)):
        formula = relation(x, number)
        assert set(free_variables(formula)) == {bit.name for bit in x.bits}
        for pattern, [value] in patterns(x):
            assert evaluate(formula, pattern) == relation(value, number)


@pytest.mark.parametrize("seed", range(60))
def test_linear_comparisons_agree_with_python(seed):
    rng = random.Random(seed)
    x, y = finite("x", rng.choice(NUMBERS)), finite("y", rng.choice(NUMBERS))
    a, b, c, d = (rng.randint(-3, 3) for _ in range(4))
    relation = RELATIONS[seed % 6]

    def claim(x, y):
        return relation(x, y) if seed < 18 else relation(a * x - y * b + c, d - x)

    formula = claim(x, y)
    for pattern, values in patterns(x, y):
        assert evaluate(formula, pattern) == claim(*values)


def test_labels_are_ordered_as_listed_and_equal_by_value():
    order = ["low", "mid", "high"]
    x, y, z = finite("x", order), finite("y", order), finite("z", {"mid", "odd", "high"})
    for pattern, (a, b, c) in patterns(x, y, z):
        assert evaluate(x == z, pattern) == (a == c)
        assert evaluate(x.among(["low", "high"]), pattern) == (a != "mid")
        for relation in RELATIONS:
            assert evaluate(relation(x, y), pattern) == relation(order.index(a), order.index(b))
            assert evaluate(relation(x, "mid"), pattern) == relation(order.index(a), 1)


def test_quantifiers_range_over_just_the_legal_values():
    x, y = finite("x", range(5)), finite("y", range(1, 6))
    assert evaluate(forall(x, x <= 4))
    assert evaluate(forall(x, exists(y, y == x + 1)))
    assert not evaluate(~forall(y, exists(x, y == x + 1)))
    assert not evaluate(exists([x, y], x + y > 9))


def test_all_different_has_the_permutations_as_models():
    cells = indexed("cell", 3, values=range(3))
    formula = all_different(cells)
    for pattern, values in patterns(*cells):
        assert evaluate(formula, pattern) == (sorted(values) == [0, 1, 2])


@pytest.mark.parametrize("values", [*NUMBERS, ["a"], ['say "no"', "a/0:[x]", "ü]", "0..1", ""]])
def test_values_come_back_from_the_names_alone(values):
    x = finite("x[1]", values)
    names = list(free_variables(pickle.loads(pickle.dumps(x == values[0]))))
    for value in values:
        bits = encode({x: value, "p": True}, names)
        assert decode(bits) == {"x[1]": value, "p": True}
    (domain,) = domains(names).values()
    spare = domain.spare_codes()
    kept = [v for bits, [v] in patterns(x) if not any(all(map(bits.get, s)) for s in spare)]
    assert sorted(kept) == sorted(values)


def test_names_that_only_look_like_bits_stay_as_they_are():
    odd = dict.fromkeys(["a/b", "x/9:[0..1]", "x/0:[3..1]", "x/0:[,]", 7], True)
    assert decode(odd) == odd


def test_a_family_is_indexed_and_iterated():
    at = indexed("at", 2, "ab")
    assert at[1, "a"].name == "at[1,a]"
    assert [variable.name for variable in at] == ["at[0,a]", "at[0,b]", "at[1,a]", "at[1,b]"]
    assert not free_variables(forall(at, at[0, "b"]))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: finite("x", []), "domain of x is empty"),
        (lambda: finite("x", range(3, 3)), "domain of x is empty"),
        (lambda: finite("x", 3), "a range or a list"),
        (lambda: finite("x", [1, "a"]), "all whole numbers or all strings"),
        (lambda: finite("x", range(2**70)), "within 2"),
        (lambda: finite("c", ["red"]) == "rde", "'rde' is not a value of c"),
        (lambda: finite("c", ["red"]) + 1, "labels, not numbers"),
        (lambda: finite("c", ["a"]) < finite("d", ["b"]), "different domains"),
        (lambda: finite("x", [1, 2]) < 1.5, "whole number"),
        (lambda: finite("x", [1, 2]) * finite("y", [1]), "only by a whole number"),
        (lambda: bool(finite("x", [1, 2])), "no truth value"),
        (lambda: indexed("p", 2)[2], "p has no index 2"),
        (lambda: indexed("p", [1, "1"]), "written alike"),
    ],
)
def test_a_mistake_is_named(call, cause):
    with pytest.raises(PrenexError, match=cause):
        call()


def test_one_name_with_two_domains_is_refused():
    formula = finite("x", range(3)) == finite("x", range(4))
    with pytest.raises(UsageError, match="different domains are named x"):
        domains(free_variables(formula))
