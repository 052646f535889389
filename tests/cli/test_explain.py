import json

import pytest

from prenex.formats.text import parse
from prenex.textbook import METHODS


@pytest.mark.parametrize("method", METHODS)
def test_json_holds_the_result_and_steps_that_parse(cli, method):
    result = cli("explain", "--method", method, "--json", "-e", "⊤ ∧ (p → ∃p ∀q (p ∨ (q ∧ r)))")
    record = json.loads(result.stdout)
    assert result.exit_code == 0
    assert record["result"] in (True, None)
    assert record["steps"]
    for step in record["steps"]:
        assert step["rule"]
        assert step["reason"].endswith(".")
        assert all(str(parse(step[key])) == step[key] for key in ("target", "before", "formula"))


def test_a_false_formula_exits_0_too(cli):
    result = cli("explain", "-e", "∃q ∀p (p ↔ q)")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "The formula is false.")


def test_a_file_of_clauses_gets_dpll_with_its_numbers_in_the_order(cli):
    text = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"
    record = json.loads(cli("explain", "-", "--json", "--order", "1=1", input=text).stdout)
    assert (record["method"], record["steps"][0]["branch"]) == ("qdpll", ["x1 = 1"])


def test_the_switches_leave_only_splits(cli):
    switches = ["--no-unit", "--no-pure", "--no-deletion"]
    result = cli("explain", "--json", *switches, "-e", "∃p ∀q (p ∧ (p ∨ q))")
    assert {step["rule"] for step in json.loads(result.stdout)["steps"]} == {"split"}


def test_zero_is_a_value_for_an_option(cli):
    arguments = ["--method", "walksat", "--flips", "0", "--tries", "2", "--noise", "0"]
    record = json.loads(cli("explain", *arguments, "--json", "-e", "p ∧ ¬p").stdout)
    assert (record["result"], len(record["steps"])) == (None, 2)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--method", "table", "--max-steps", "3"], 1, "prenex solve"),
        (["--order", "z"], 2, "z, which is not a variable"),
        (["--method", "nnf", "--no-unit"], 2, "no option 'unit'"),
        (["--method", "magic"], 2, "'magic' is not one of"),
    ],
)
def test_a_run_that_cannot_be_shown_prints_only_its_error(cli, arguments, status, message):
    result = cli("explain", *arguments, "-e", "p ↔ q")
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_one_run_writes_every_kind_of_file_and_still_prints(cli, tmp_path):
    marks = {
        "html": b"<html",
        "svg": b"<svg",
        "png": b"PNG",
        "dot": b"digraph",
        "latex": b"\\begin",
    }
    arguments = [word for kind in marks for word in (f"--{kind}", tmp_path / kind)]
    result = cli("explain", "-e", "∀p ∃q (p ↔ q)", *arguments)
    assert result.stdout.endswith("The formula is true.\n")
    assert all(mark in (tmp_path / kind).read_bytes() for kind, mark in marks.items())
