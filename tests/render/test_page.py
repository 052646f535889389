"""The step-through page, in a real browser."""

from itertools import product

import pytest
from playwright.sync_api import sync_playwright

from prenex.formats.text import parse
from prenex.logic import Variable, forall, split_prefix
from prenex.render import save
from prenex.textbook import explain
from tests.generate import value
from tests.render.tools import ODD_NAME, program


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def show(browser, tmp_path):
    """Opens a derivation's page, and checks afterwards that it logged and fetched nothing."""
    page, noise, path = browser.new_page(), [], tmp_path / "page.html"
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", noise.append)
    page.on("request", lambda request: request.url == path.as_uri() or noise.append(request.url))

    def open_page(derivation):
        save(derivation, path)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert noise == []


def test_buttons_and_keys_step_through_the_rules_and_grow_the_picture(show):
    derivation = explain(parse("∀p ∃q (p ↔ q)"), "splitting", pure=False)
    page = show(derivation)
    drawn = [page.locator(".node:not(.ahead)").count()]
    for number, step in enumerate(derivation.steps):
        page.click("#next") if number % 2 else page.keyboard.press("ArrowRight")
        shown = [page.text_content(f"#{part}") for part in ("rule", "reason", "after")]
        assert shown == [step.rule, step.reason, str(step.formula)]
        drawn.append(page.locator(".node:not(.ahead)").count())
    assert drawn == sorted(drawn)
    assert (drawn[0], drawn[-1]) == (1, len(list(derivation.picture.walk())))
    assert page.is_visible("#conclusion")
    page.click("#back")
    assert page.is_hidden("#conclusion")
    page.keyboard.press("Home")
    assert page.text_content("#counter") == f"Step 0 of {len(derivation.steps)}"


def test_what_a_rewrite_changed_is_highlighted(show):
    page = show(explain(parse("r ∧ ¬(p ∧ q)"), "nnf"))
    page.keyboard.press("ArrowRight")
    assert page.locator("#step mark").all_text_contents() == ["¬(p ∧ q)", "¬p ∨ ¬q"]


@pytest.mark.parametrize(
    ("text", "truth"),
    [("∀a ∃b ∀c ∃d ((a ↔ b) ∧ (d ⊕ c))", True), ("∃a ∀b ∃c ∀d (a ⊕ b ↔ c ∧ d)", False)],
)
def test_the_strategy_wins_every_play(show, text, truth):
    page = show(explain(parse(text), "bdd"))
    for choices in product("01", repeat=2):
        for choice in choices:
            page.click(f"#play{choice}")
        moves = [line.split()[-3::2] for line in page.locator("#moves li").all_text_contents()]
        assignment = {name: number == "1." for name, number in moves}
        assert value(split_prefix(parse(text))[1], assignment) == truth
        assert page.text_content("#turn").endswith(f"{'∃' if truth else '∀'} wins.")
        page.click("#again")


@pytest.mark.parametrize("method", ["splitting", "table", "bdd"])
def test_a_name_stays_text_and_the_page_fits_a_phone(show, method):
    odd = Variable(ODD_NAME)
    page = show(explain(forall(odd, odd | ~odd), method))
    page.set_viewport_size({"width": 360, "height": 640})
    page.keyboard.press("End")
    assert page.locator("b").count() == 0
    assert "</script>" in page.text_content("#input")
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360


def test_the_dark_scheme_reaches_the_picture(show):
    page = show(explain(parse("p ∧ q"), "bdd"))
    inks = set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        inks.add(page.eval_on_selector(".node text", "text => getComputedStyle(text).fill"))
    assert len(inks) == 2
