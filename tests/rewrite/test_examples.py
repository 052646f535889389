import pytest

from prenex.errors import LimitError, UnsupportedError, UsageError
from prenex.formats.text import parse, to_text
from prenex.logic import And, Iff, Variable, any_of, exists, forall, size, split_prefix, variables
from prenex.rewrite import (
    cnf,
    dnf,
    miniscope,
    nnf,
    prenex_form,
    prenex_problem,
    rectify,
    simplify,
    to_pcnf,
    tseitin,
)
from tests.rewrite.oracle import same_function

EXAMPLE = "∃q(q→p)→¬∀r(r→p)∨p"


@pytest.mark.parametrize(
    ("rewrite", "options", "text", "result"),
    [
        (simplify, {}, "∀p ((⊥ ↔ q) ∧ (p → ⊤) ∧ 1 < 2)", "∀p ¬q"),
        (nnf, {}, "¬(p → ∀x. x < 1 ∨ q)", "p ∧ ∃x (x ≥ 1 ∧ ¬q)"),
        (nnf, {}, "p → q → r", "¬p ∨ ¬q ∨ r"),
        (rectify, {}, "p→∃p(p∧∀p(p∨r→¬p))", "p→∃p_1(p_1∧∀p_2(p_2∨r→¬p_2))"),
        (prenex_form, {"order": "forall"}, EXAMPLE, "∀q∃r((q→p)→¬(r→p)∨p)"),
        (prenex_form, {"order": "exists"}, EXAMPLE, "∃r∀q((q→p)→¬(r→p)∨p)"),
        (prenex_form, {}, "(∀a ∃b. a ∨ b) ∧ ∃c c", "∀a ∃b ∃c ((a ∨ b) ∧ c)"),
        (miniscope, {}, "∀p ∃q ((p ∨ r) ∧ (q ∨ r))", "((∀p p) ∨ r) ∧ ((∃q q) ∨ r)"),
        (miniscope, {}, "∃p ∃q ((p ∨ q) ∧ q)", "∃q (((∃p p) ∨ q) ∧ q)"),
        (cnf, {}, "A → B ∧ C", "(¬A ∨ B) ∧ (¬A ∨ C)"),
        (dnf, {}, "p ↔ q", "(¬p ∧ ¬q) ∨ (q ∧ p)"),
        (tseitin, {}, "A → B ∧ C", "∃t_1. (¬A ∨ t_1) ∧ (¬t_1 ∨ B) ∧ (¬t_1 ∨ C) ∧ (t_1 ∨ ¬B ∨ ¬C)"),
        (tseitin, {}, "(a → b → c) ∧ (d ∨ (b → c))", "(¬a ∨ ¬b ∨ c) ∧ (d ∨ ¬b ∨ c)"),
    ],
)
def test_a_rewrite_gives_the_textbooks_result(rewrite, options, text, result):
    assert rewrite(parse(text), **options) is parse(result)


def test_the_prenex_problem_is_fixed_since_certificates_refer_to_it():
    circuit = prenex_problem(parse("∃a ∃a. ((∃x. x ∧ p) ↔ a) ∧ ¬∃p p"))
    assert circuit.prefix == [("e", ["p", "a", "g_1", "x"]), ("a", ["x_1", "p_1"])]
    assert circuit.free == ["p"]
    assert prenex_problem(circuit) is circuit


def test_quantifiers_nested_under_equivalences_stay_linear_by_definitions():
    formula = Variable("v0")
    for level in range(40):
        formula = Iff(Variable(f"v{level + 1}"), (forall, exists)[level % 2](f"v{level}", formula))
    assert len(prenex_problem(formula).names) == 1 + 3 * 40


def test_a_quantifier_shared_between_scopes_is_copied_only_if_it_depends_on_them():
    formula = parse("∃y (y ∨ p)")
    for _ in range(40):
        formula = And(exists("x", formula & Variable("x")), forall("x", formula | Variable("x")))
    assert len(prenex_problem(formula).names) == 2 + 2 * 40
    shared = parse("∃y (y ↔ x)")
    formula = And(forall("x", shared), exists("x", shared), shared)
    assert same_function(formula, prenex_problem(formula).to_formula())


def test_exponential_copying_is_refused(monkeypatch):
    monkeypatch.setattr("prenex.rewrite.renaming.MAX_COPIES", 1000)
    formula = parse("∃p p")
    for _ in range(40):
        formula = formula.iff(formula)
    with pytest.raises(LimitError, match="copy"):
        rectify(formula)


def test_nnf_is_linear_through_nested_equivalences():
    formula = parse(" ↔ ".join(f"p{i}" for i in range(200)))
    assert size(nnf(formula)) < 8 * 200


def test_distribution_is_refused_with_advice():
    formula = any_of(And(*variables(f"a{i} b{i}")) for i in range(30))
    with pytest.raises(LimitError, match="tseitin"):
        cnf(formula, limit=10_000)


def test_bad_requests_are_named():
    with pytest.raises(UsageError, match="unknown order"):
        prenex_form(parse("p"), order="any")
    with pytest.raises(UnsupportedError, match="arithmetic"):
        to_pcnf(parse("x < 1"))


@pytest.mark.parametrize(
    "layer", ["¬(p{0} ∧ ", "(p{0} ∨ ", "∀p{0} (p{0} ↔ ", "∃p (p → ", "ite(q, ⊤, "]
)
def test_no_rewrite_recurses_on_depth(layer):
    deep = 2500  # Past Python's recursion limit; benchmarks/formulas.py goes to 100,000.
    formula = parse("".join(map(layer.format, range(deep))) + "q" + ")" * deep)
    for rewrite in (simplify, rectify, tseitin):
        result = rewrite(formula)
        assert parse(to_text(result)) is result
    assert size(nnf(formula)) <= 8 * size(formula)
    assert to_pcnf(formula)[0].clause_count <= 12 * deep
    assert not split_prefix(prenex_form(formula, method="definitions"))[1].has_quantifiers
