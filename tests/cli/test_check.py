import json
from pathlib import Path

import pytest

OTHER = "aag 1 1 0 1 0\n2\n3\ni0 p\no0 q\n"

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("name", ["copy.qdimacs", "guess.qdimacs", "adder.qcir", "lock.txt"])
def test_what_solve_certifies_passes(cli, name):
    status = cli("solve", f"examples/{name}", "--certificate", "s.aig.gz").exit_code
    result = cli("check", f"examples/{name}", "s.aig.gz", "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["result"] == {10: True, 20: False}[status]


def test_a_losing_strategy_exits_1_with_the_play_that_beats_it(cli):
    result = cli("check", "-e", "∀p ∃q (p → q)", "-", input=OTHER)
    assert result.exit_code == 1
    assert result.stdout == "invalid: the strategy for ∃ loses a play\np = true\nq = false\n"


def test_json_names_the_variable_that_looks_ahead(cli):
    result = cli("check", "-e", "∃q ∀p (p ⊕ q)", "-", "--json", input=OTHER)
    record = json.loads(result.stdout)
    assert (result.exit_code, record["valid"], record["result"]) == (1, False, None)
    assert record["variable"] == "q"


def test_a_check_without_time_does_not_pass(cli):
    result = cli("check", "-e", "∀p ∃q (p → q)", "-", "--timeout", "0", input=OTHER)
    assert (result.exit_code, result.stdout[:8]) == (1, "unknown:")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cut.aag", "cut.aag, line 2"),
        ("none.aag", "none.aag"),
        ("examples/lock.txt", "not an AIGER"),
    ],
)
def test_a_bad_certificate_gets_one_message(cli, name, words):
    Path("cut.aag").write_text(OTHER[:16])
    result = cli("check", "examples/copy.qdimacs", name)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert words in result.stderr
