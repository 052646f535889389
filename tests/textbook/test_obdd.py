import operator
from random import Random

import pytest

from prenex.errors import LimitError, UnsupportedError, UsageError
from prenex.formats.text import parse
from prenex.logic import Exists, Forall, Variable, all_of, any_of, exists, forall, substitute
from prenex.textbook import OBDD, Dag, explain, to_obdd
from tests.generate import assignments, equivalent, random_formula, value


def samples(count, size=8):
    for seed in range(count):
        rng = Random(seed)
        yield Dag(rng.sample("pqrs", 4)), random_formula(rng, size), random_formula(rng, size)


def test_equivalent_formulas_and_no_others_share_a_node():
    for dag, first, second in samples(150, 3):
        assert (dag.build(first) == dag.build(second)) == equivalent(first, second)
        assert to_obdd(first, "s r").equivalent(dag.build(second)) == equivalent(first, second)


def test_an_obdd_means_its_formula_and_counts_its_models():
    for dag, formula, _ in samples(80):
        diagram = dag.build(formula)
        assert equivalent(diagram.to_formula(), formula)
        assert diagram.count() == sum(value(formula, row) for row in assignments("pqrs"))
        model = diagram.model()
        assert diagram.value is False if model is None else diagram.restrict(model).value


def test_the_operations_are_those_on_formulas():
    for dag, f, g in samples(60):
        first, second = dag.build(f), dag.build(g)
        assert equivalent((first & ~second).to_formula(), f & ~g)
        assert equivalent(((first | second) ^ first).to_formula(), (f | g) ^ f)
        assert equivalent(first.apply(operator.ge, second).to_formula(), g >> f)
        values = {"p": True, "r": False}
        assert equivalent(first.restrict(values).to_formula(), substitute(f, values))
        assert equivalent(first.exists("q", "s").to_formula(), exists("q s", f))
        assert equivalent(first.forall("q", "s").to_formula(), forall("q s", f))


def test_quantifying_a_set_of_nodes_quantifies_their_junction():
    for dag, f, g in samples(60):
        roots = [dag.build(f).root, dag.build(g).root]
        for kind, expected in (
            (Exists, exists("p r", any_of(f, g))),
            (Forall, forall("p r", f & g)),
        ):
            assert equivalent(OBDD(dag, dag.quantify(kind, "pr", roots)).to_formula(), expected)


def test_reducing_the_decision_tree_gives_the_obdd():
    def shape(diagram):
        shapes = {}
        for node in reversed(diagram.nodes):
            inner = node.variable and (node.variable, shapes[node.low], shapes[node.high])
            shapes[node.id] = inner or node.value
        return len(diagram.nodes), shapes[diagram.roots[0]]

    for _, formula, _ in samples(60):
        reduced = explain(formula, "decision-tree").picture
        assert shape(reduced) == shape(to_obdd(formula, reduced.order).diagram())


def test_each_step_of_building_is_an_equivalence():
    for _, formula, _ in samples(40):
        assert all(equivalent(step.before, step.formula) for step in explain(formula, "bdd").steps)


def test_parity_can_be_shown_though_its_obdd_is_too_long_as_a_formula():
    derivation = explain(parse(" ⊕ ".join(f"x{i}" for i in range(40))), "bdd")
    assert len(derivation.picture.nodes) == 2 * 40 + 1
    assert f"{2**39} of {2**40}" in str(derivation)


def test_an_obdd_may_be_deeper_than_the_interpreters_stack():
    names = [f"x{i}" for i in range(1500)]
    diagram = to_obdd(all_of(map(Variable, reversed(names))), names)
    assert (~diagram).count() == 2**1500 - 1
    assert diagram.exists(*names[1:]).to_formula() is Variable("x0")


def test_what_an_obdd_cannot_do_is_refused():
    with pytest.raises(UsageError, match="different DAGs"):
        to_obdd(parse("p")) & to_obdd(parse("q"))
    with pytest.raises(UsageError, match="depends on q"):
        to_obdd(parse("p ∧ q")).count(["p"])
    with pytest.raises(UnsupportedError, match="real x"):
        to_obdd(parse("∃x. x < 1"))
    with pytest.raises(LimitError, match="another variable order"):
        Dag("a b c d e f", max_entries=20).build(parse("(a↔d)∧(b↔e)∧(c↔f)"))
