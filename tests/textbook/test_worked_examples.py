"""The textbook's worked examples, replayed with its own choices."""

import pytest

from prenex.formats.text import parse
from prenex.logic import (
    FALSE,
    And,
    Junction,
    Polarity,
    bound_variables,
    evaluate,
    fold,
    free_variables,
    occurrences,
    rename_bound,
    replace_at,
    split_prefix,
    subformula_at,
    substitute,
)
from prenex.textbook import Dag, explain, to_obdd
from prenex.textbook.clause_sets import ClauseSet
from prenex.textbook.projection import RESOLUTION, eliminate_quantifiers, project_cnf
from prenex.textbook.resolution import resolve
from tests.generate import equivalent

TABLE = "(¬A∨B) ∧ (B→¬C∧¬A) ∧ (A∨C)"


def run(method, text, **options):
    return explain(parse(text), method, **options)


def formulas(derivation):
    return [step.formula for step in derivation.steps]


def parsed(*texts):
    return [parse(text) for text in texts]


def clauses(formula):
    return {frozenset(clause) for clause in ClauseSet.of(formula).clauses}


def outline(tree):
    return [(node.label, node.simplified, node.value) for node in tree.walk()]


def nodes(*rows):
    return [(label, parse(text), bool(value)) for label, text, value in rows]


def unordered(formula):
    """The formula up to the order and the bracketing of ∧ and ∨."""

    def key(node, parts):
        if not isinstance(node, Junction):
            return node, None
        spread = (part[1] if part[0] is type(node) else [part] for part in parts)
        return type(node), frozenset().union(*spread)

    return fold(formula, key)


@pytest.mark.parametrize(
    ("matrix", "wins"), [("p", True), ("p→q", True), ("q→q", True), ("p∧¬p", False), ("p↔q", False)]
)
def test_the_first_player_wins_the_one_round_games_with_a_winning_move(matrix, wins):
    assert run("splitting", f"∃p ∀q. {matrix}").result is wins


def test_evaluation_by_the_semantics_visits_all_four_assignments():
    tree = run("evaluate", "∀p∃q(p↔q)").picture
    assert (tree.player, [child.player for child in tree.children]) == ("∀", ["∃", "∃"])
    assert [node.value for node in tree.walk() if not node.children] == [True, False, False, True]
    assert evaluate(parse("∀p∃q(p↔q)"), {"p": True, "q": False})


def test_the_assignment_of_the_exercise_satisfies_all_four_formulas():
    texts = ["(A→¬B) ∨ ¬(C∧B)", "¬(¬A→¬B) ∧ C", "(¬A∧¬B) → (A∧¬C)", "C∨B"]
    assert all(evaluate(f, {"A": False, "B": True, "C": True}) for f in parsed(*texts))


def test_a_variable_can_be_both_free_and_bound():
    formula = parse("p → ∀q∃p(q↔p) ∨ r")
    assert (list(free_variables(formula)), bound_variables(formula)) == (["p", "r"], ["q", "p"])
    assert [(o.polarity, o.binder) for o in occurrences(formula) if o.name == "p"] == [
        (Polarity.NEGATIVE, None),
        (Polarity.BOTH, (2, 1, 1)),
    ]


def test_substitution_replaces_every_occurrence_and_captures_nothing():
    result = substitute(parse("(p∨s) ∧ (q→p)"), {"p": parse("l∧s")})
    assert result is parse("((l∧s)∨s) ∧ (q→(l∧s))")
    result = substitute(parse("∃q(¬p↔q)"), {"p": parse("q")})
    assert rename_bound(result, "r") is parse("∃r(¬q↔r)")


def test_renaming_a_bound_variable_leaves_the_free_one():
    formula = parse("∃q(∀p((p→q)∧p)) ∨ p")
    renamed = rename_bound(subformula_at(formula, (1, 1)), "r")
    assert replace_at(formula, (1, 1), renamed) is parse("∃q(∀r((r→q)∧r)) ∨ p")


def test_rectification_renames_the_inner_quantifier_first():
    assert formulas(run("rectify", "p → ∃p(p ∧ ∀p(p∨r → ¬p))")) == parsed(
        "p → ∃p(p ∧ ∀p_1(p_1∨r → ¬p_1))", "p → ∃p_2(p_2 ∧ ∀p_1(p_1∨r → ¬p_1))"
    )


def test_prenexing_from_the_left_gives_forall_exists():
    assert formulas(run("prenex", "∃q(q→p) → ¬∀r(r→p) ∨ p", order="q,r")) == parsed(
        "∀q((q→p) → ¬∀r(r→p) ∨ p)",
        "∀q((q→p) → ∃r¬(r→p) ∨ p)",
        "∀q((q→p) → ∃r(¬(r→p) ∨ p))",
        "∀q∃r((q→p) → ¬(r→p) ∨ p)",
    )


@pytest.mark.parametrize("choice", [{"order": "r,q"}, {"first": "exists"}])
def test_prenexing_from_the_right_gives_exists_forall(choice):
    assert formulas(run("prenex", "∃q(q→p) → ¬∀r(r→p) ∨ p", **choice)) == parsed(
        "∃q(q→p) → ∃r¬(r→p) ∨ p",
        "∃q(q→p) → ∃r(¬(r→p) ∨ p)",
        "∃r(∃q(q→p) → ¬(r→p) ∨ p)",
        "∃r∀q((q→p) → ¬(r→p) ∨ p)",
    )


def test_prenexing_through_nnf_renames_the_second_y():
    text = "¬∃x.¬((∃y.(y⟹x)∧(¬x∨y)) ∧ ¬∀y.(y∧x)∨(¬x∧¬y))"
    assert run("prenex-nnf", text).formula is parse(
        "∀x∃y∃y_1. ((¬y∨x)∧(¬x∨y)) ∧ ((¬y_1∨¬x)∧(x∨y_1))"
    )


def test_nnf_of_nested_equivalences_goes_in_three_phases():
    derivation = run("nnf", "(A1↔A2) ↔ (A3↔A4)")
    left, right = "((A1→A2)∧(A2→A1))", "((A3→A4)∧(A4→A3))"
    assert parse(f"({left}→{right}) ∧ ({right}→{left})") in formulas(derivation)
    assert unordered(derivation.formula) == unordered(
        parse(
            "(((A1∧¬A2)∨(¬A1∧A2)) ∨ ((¬A3∨A4)∧(A3∨¬A4))) ∧ "
            "(((¬A1∨A2)∧(A1∨¬A2)) ∨ ((A3∧¬A4)∨(¬A3∧A4)))"
        )
    )


def test_cnf_takes_nnf_and_then_distributes():
    assert formulas(run("cnf", "A → B∧C")) == parsed("¬A ∨ (B∧C)", "(¬A∨B) ∧ (¬A∨C)")


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("tseitin", "B1∧(¬B1∨¬A∨B2)∧(B1∨A)∧(B1∨¬B2)∧(¬B2∨B)∧(¬B2∨C)∧(B2∨¬B∨¬C)"),
        ("polarity", "B1∧(¬B1∨¬A∨B2)∧(¬B2∨B)∧(¬B2∨C)"),
    ],
)
def test_an_encoding_names_both_gates(method, expected):
    _, matrix = split_prefix(run(method, "A → B∧C", every_gate=True).formula)
    assert clauses(substitute(matrix, {"t_1": "B2", "t_2": "B1"})) == clauses(parse(expected))


def test_an_encoding_leaves_a_clause_alone():
    assert run("tseitin", "(A∨B∨C) ∧ ¬D").steps == ()


def test_the_truth_table_has_one_true_row():
    table = run("table", TABLE, order="A=1,B=1,C=1").picture
    assert list(table.columns) == parsed("¬A∨B", "¬C∧¬A", "B→¬C∧¬A", "A∨C", TABLE)
    assert ["".join(f"{v:d}" for v in row.inputs + row.values) for row in table.rows] == [
        *("11110010", "11010010", "10100110", "10000110"),
        *("01110010", "01011100", "00110111", "00011100"),
    ]


def test_the_simplifying_tree_ends_early_under_a():
    derivation = run("tree", TABLE, order="A=1,B=1,C=1")
    assert outline(derivation.picture)[1:4] == nodes(
        ("A = 1", "∃B∃C(B∧¬B)", 0), ("B = 1", "⊥", 0), ("B = 0", "⊥", 0)
    )
    assert derivation.assignment == {"A": False, "B": False, "C": True}


def test_splitting_lets_exists_copy_forall():
    assert outline(run("splitting", "∀p∃q(p↔q)", order="p=0,q=0", pure=False).picture) == nodes(
        ("", "∀p∃q(p↔q)", 1),
        ("p = 0", "∃q¬q", 1),
        ("q = 0", "⊤", 1),
        ("p = 1", "∃q q", 1),
        ("q = 0", "⊥", 0),
        ("q = 1", "⊤", 1),
    )


def test_splitting_lets_forall_spoil_what_exists_chose():
    assert outline(run("splitting", "∃q∀p(p↔q)", order="q=0,p=1", pure=False).picture) == nodes(
        ("", "∃q∀p(p↔q)", 0),
        ("q = 0", "∀p¬p", 0),
        ("p = 1", "⊥", 0),
        ("q = 1", "∀p p", 0),
        ("p = 1", "⊤", 1),
        ("p = 0", "⊥", 0),
    )


@pytest.mark.parametrize(
    ("text", "value"), [("∃p(p∨q)", "⊤"), ("∀p(p∨q)", "⊥"), ("∃p(p→q)", "⊥"), ("∀p(p→q)", "⊤")]
)
def test_the_pure_literal_rule_has_four_cases(text, value):
    step = run("splitting", f"∀q((q↔q) ∧ {text})").steps[0]
    assert step.rule == "pure literal"
    assert step.formula is parse(f"∀q((q↔q) ∧ {text[2:].replace('p', value)})")


def test_dpll_branches_on_b_and_then_finds_c_pure():
    derivation = run("dpll", "(¬A∨B∨C)∧(¬B∨C)∧(¬B∨¬C)∧(A∨¬B∨¬C)", order="B")
    assert [(step.rule, step.formula) for step in derivation.steps] == [
        ("split", parse("C ∧ ¬C ∧ (A∨¬C)")),
        ("unit propagation", parse("⊥ ∧ A")),
        ("split", parse("¬A∨C")),
        ("pure literal", parse("⊤")),
    ]
    assert derivation.assignment == {"A": False, "B": False, "C": True}


def test_dpll_for_qbf_answers_both_moves_of_forall_by_propagation():
    text = "∃p∀q∃r((p∨q∨¬r)∧(p∨¬q∨r)∧(¬p∨q∨r)∧(¬p∨q∨¬r))"
    tree = run("qdpll", text, order="p=1,q=0", pure=False, deletion=False).picture
    assert [(node.label, node.formula, node.value) for node in tree.walk()][1:] == nodes(
        ("p = 1", "∀q∃r((q∨r)∧(q∨¬r))", 0),
        ("q = 0", "∃r(r∧¬r)", 0),
        ("p = 0", "∀q∃r((q∨¬r)∧(¬q∨r))", 1),
        ("q = 0", "∃r¬r", 1),
        ("q = 1", "∃r r", 1),
    )


def test_a_universal_unit_clause_loses():
    derivation = run("qdpll", "∀p∃q∃s((¬p∨s∨q)∧(s∨¬q)∧¬s)")
    assert [step.rule for step in derivation.steps] == [*["unit propagation"] * 2, "universal unit"]
    assert derivation.result is False


def test_deletion_units_and_a_pure_literal_decide_without_a_split():
    derivation = run("qdpll", "∃p∃q∀r∃s((p∨¬r)∧(¬q∨r)∧(¬p∨q∨s)∧(¬p∨q∨r∨¬s))")
    assert [(step.rule, step.formula) for step in derivation.steps] == [
        ("universal literal deletion", parse("∃p∃q∀r∃s(p∧(¬q∨r)∧(¬p∨q∨s)∧(¬p∨q∨r∨¬s))")),
        ("unit propagation", parse("∃q∀r∃s((¬q∨r)∧(q∨s)∧(q∨r∨¬s))")),
        ("pure literal", parse("∃q∃s(¬q∧(q∨s)∧(q∨¬s))")),
        ("unit propagation", parse("∃s(s∧¬s)")),
        ("unit propagation", FALSE),
    ]


def test_a_resolvent_holds_each_literal_once():
    first, second = parse("A∨B∨C∨D∨E").children, parse("A∨B∨¬C∨F").children
    assert resolve(first, second, "C") == parse("A∨B∨D∨E∨F").children


@pytest.mark.parametrize(
    ("text", "order", "stages"),
    [
        ("(A∨B)∧(A∨¬B)∧(¬A∨B)∧(¬A∨¬B)", "A", ["B∧(B∨¬B)∧¬B", "B∧¬B", "⊥"]),
        ("(B∨C∨D)∧(B∨¬C∨¬D)∧(¬B∨D)", "B", ["(C∨D)∧(¬C∨¬D∨D)", "C∨D", "⊤"]),
        ("(A∨B)∧(A∨¬B)∧(¬A∨C)∧(¬A∨¬C)", "B", ["A∧(¬A∨C)∧(¬A∨¬C)", "C∧¬C", "⊥"]),
    ],
)
def test_the_resolution_exercises_pass_through_their_stages(text, order, stages):
    assert formulas(run("resolution", text, order=order)) == parsed(*stages)


def test_projection_by_resolution_and_by_deleting_a_universal():
    matrix = "(y∨x)∧(z∨¬x)∧(y∨¬z∨¬x)∧(¬y∨z)"
    assert formulas(run("resolution", f"∃y∃z∃x.{matrix}"))[0] is parse("∃y∃z((y∨z)∧(y∨¬z)∧(¬y∨z))")
    assert project_cnf("x", parse(matrix)) is parse("(y∨z)∧(y∨¬z)∧(¬y∨z)")
    universal = run("resolution", f"∃y∃z∀x.{matrix}")
    assert formulas(universal)[2] is parse("∃y∃z(y∧z∧(y∨¬z)∧(¬y∨z))")
    assert universal.result is True
    assert eliminate_quantifiers(parse(f"∃y∃z∀x.{matrix}"), RESOLUTION) is parse("⊤")


def test_q_resolution_eliminates_from_the_inside():
    text = "∀u1∀u2∃e1∀u3∃e3∃e2.(u1∨¬e1)∧(¬u1∨¬e2∨e3)∧(u2∨¬u3∨¬e1)∧(e1∨e2)∧(e1∨¬e3)"
    derivation = run("resolution", text)
    steps = [step for step in derivation.steps if step.rule == "variable elimination"]
    assert [step.target for step in steps] == parsed("e2", "e3", "e1")
    assert clauses(steps[1].formula) == clauses(parse("(u1∨¬e1)∧(¬u1∨e1)∧(u2∨¬e1)"))
    assert derivation.picture.lines[-1].clause is FALSE


def test_projection_drops_a_contradictory_cube_and_shortens_another():
    assert formulas(run("projection", "∃y.∃x. x∧¬x∧y")) == parsed("∃y ⊥", "⊥")
    assert formulas(run("projection", "∃y.∃x. x∧y")) == parsed("∃y y", "⊤")


def test_shannon_expansion_goes_from_the_inside_out():
    assert formulas(run("shannon", "∃y.∀z.∃x. y∨(x∧z)"))[:4] == parsed(
        "∃y∀z((y∨⊥∧z)∨(y∨⊤∧z))",
        "∃y∀z(y∨(y∨z))",
        "∃y((y∨(y∨⊥))∧(y∨(y∨⊤)))",
        "∃y(y∨y)",
    )


def test_the_decision_tree_of_fifteen_tests_reduces_to_four():
    derivation = run("decision-tree", "(a∧b)∨(c∧d)")
    assert len(derivation.steps[0].diagram.nodes) == 15 + 16
    assert [node.variable for node in derivation.picture.nodes] == [*"abcd", None, None]


def test_the_order_decides_between_linear_and_exponential_size():
    formula = parse("(a1↔b1)∧(a2↔b2)∧(a3↔b3)")
    assert to_obdd(formula, "a1 b1 a2 b2 a3 b3").size == 9
    assert to_obdd(formula, "a1 a2 a3 b1 b2 b3").size == 21


def test_incremental_building_ends_in_the_leaf_zero():
    formula = parse("(A1∨A2)∧(A1∨¬A2)∧(¬A1∨A2)∧(¬A1∨¬A2)")
    assert formulas(explain(formula, "bdd")) == [*formula.children, FALSE]
    dag = Dag("A1 A2")
    assert dag.build(And(*formula.children[:2])) == dag.build(parse("A1"))


def test_quantifying_two_variables_leaves_the_other_two():
    assert to_obdd(parse("(a∧b)∨(c∧d)")).exists("b", "c").to_formula() is parse("a∨d")


def test_quantification_works_on_a_growing_set_of_nodes():
    derivation = run("bdd", "∃p∃r(p↔((p→r)↔q))", order="p,q,r")
    calls = [step for step in derivation.steps if step.rule == "∃quant"]
    assert [(str(step.target), len(step.diagram.roots)) for step in calls] == [
        ("p", 1),
        ("q", 2),
        ("r", 1),
    ]
    assert all(equivalent(step.before, step.formula) for step in calls)
    assert derivation.formula is parse("⊤")
