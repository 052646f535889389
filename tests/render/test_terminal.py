import io
import re

import pytest

from prenex.formats.text import parse
from prenex.render import plain_text, print_derivation
from prenex.render.terminal_lines import width_of
from prenex.textbook import METHODS, explain

FORMULA = parse("∀first ∃second ((first ↔ second) ∧ (second ∨ 第三 ∨ ¬first) ∧ (第三 → first))")
ESCAPE = re.compile(r"\x1b\[[0-9;]*m")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def printed(derivation, file, width=None):
    print_derivation(derivation, file, width)
    return file.getvalue()


@pytest.fixture(autouse=True)
def colour_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.mark.parametrize("method", METHODS)
def test_a_terminal_gets_colour_and_lines_that_fit(method):
    text = printed(explain(FORMULA, method), Terminal(), 44)
    assert ESCAPE.search(text)
    assert max(map(width_of, ESCAPE.sub("", text).splitlines())) <= 44


@pytest.mark.parametrize("method", ["splitting", "resolution", "bdd", "cnf"])
def test_wrapping_loses_no_symbol(method):
    def symbols(text):
        return re.sub(r"[\s│]", "", text)

    derivation = explain(FORMULA, method)
    assert symbols(printed(derivation, io.StringIO(), 40)) == symbols(plain_text(derivation))


def test_a_pipe_gets_plain_whole_lines(monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    text = printed(explain(FORMULA, "table"), io.StringIO())
    assert text.splitlines()[0] == str(FORMULA)
    assert "\x1b" not in text


def test_no_color_leaves_no_escape_and_the_width_still_holds(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "50")
    text = printed(explain(FORMULA), Terminal())
    assert "\x1b" not in text
    assert max(map(width_of, text.splitlines())) <= 50


def test_a_narrow_table_numbers_its_columns():
    text = printed(explain(parse("(p ∧ q) ∨ (¬p ∧ ¬q)"), "table"), io.StringIO(), 26)
    assert text.splitlines()[2:8] == [
        "(1) p ∧ q",
        "(2) ¬p ∧ ¬q",
        "(3) (p ∧ q) ∨ (¬p ∧ ¬q)",
        "p  q │ (1)  (2)  (3)",
        "─────┼──────────────",
        "0  0 │  0    1    1",
    ]


def test_a_deep_tree_keeps_room_for_its_formulas():
    formula = parse("∃" + ",".join(f"e{i}" for i in range(30)) + " ⊤")
    text = printed(explain(formula, "search"), io.StringIO(), 40)
    assert max(map(width_of, text.splitlines())) <= 40
    assert "e29 = 0: ⊤  [1]" in text


def test_a_tree_shows_each_move_rule_and_value():
    assert plain_text(explain(parse("∀p ∃q ((p ∨ q) ∧ (¬p ∨ ¬q))"))).splitlines() == [
        "∀p ∃q ((p ∨ q) ∧ (¬p ∨ ¬q))  [and = 1]",
        "├─ p = 0: ∃q q",
        "│     unit propagation on q: ⊤  [1]",
        "└─ p = 1: ∃q ¬q",
        "      unit propagation on ¬q: ⊤  [1]",
        "",
        "The formula is true.",
    ]
