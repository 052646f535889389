"""How formulas, results, derivations, OBDDs and strategies display themselves in Jupyter."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from prenex.errors import UnsupportedError
from prenex.formats.text import abbreviate
from prenex.logic import Formula

if TYPE_CHECKING:
    from prenex.render.files import Subject
    from prenex.solver import Result
    from prenex.textbook import Derivation

_LONGEST_FORMULA = 3000
_MOST_ROWS = 50
_LEFT = ' style="text-align:left"'


def formula_latex(formula: Formula) -> str | None:
    """None, for plain text, if a name needs quotes: MathJax does not know their escapes."""
    latex = abbreviate(formula, _LONGEST_FORMULA, "latex")
    return None if r"\texttt" in latex else f"${latex}$"


def bundle(subject: Subject | Result) -> dict[str, str]:
    """The subject by media type. Without the extra `draw`, pictures are left out."""
    from prenex.render.files import Subject
    from prenex.textbook import Derivation

    if not isinstance(subject, Subject):
        return {"text/html": _result(subject)}
    if isinstance(subject, Derivation):
        return {"text/html": _derivation(subject)}
    svg = _svg(subject)
    return {"image/svg+xml": svg} if svg else {}


def _svg(subject: Subject) -> str:
    from prenex.render.files import export

    try:
        svg = export(subject, "svg").decode()
    except UnsupportedError:
        return ""
    return svg[svg.index("<svg") :]


def _table(heads: list[str], rows: list[list[str]]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}{_LEFT}>{escape(text)}</{tag}>" for text in cells) + "</tr>"

    if not rows:
        return ""
    body = "".join(line("td", row) for row in rows[:_MOST_ROWS])
    note = f"<p>Folded: the first {_MOST_ROWS} of {len(rows)} rows.</p>" * (len(rows) > _MOST_ROWS)
    return f"<table>{line('th', heads)}{body}</table>{note}"


def _block(content: str) -> str:
    # The classes keep MathJax away from a $ in a name.
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def _result(result: Result) -> str:
    verdict = {True: "true", False: "false", None: "unknown"}[result.value]
    rows = [[str(name), str(value)] for name, value in result.assignment.items()]
    picture = "" if result.strategy is None else _svg(result.strategy)
    return _block(f"<p><b>{verdict}</b></p>{_table(['variable', 'value'], rows)}{picture}")


def _derivation(derivation: Derivation) -> str:
    rows = [
        [str(number), step.rule, ", ".join(step.branch), abbreviate(step.formula, 300)]
        for number, step in enumerate(derivation.steps, 1)
    ]
    return _block(
        f"<p>{escape(abbreviate(derivation.input, _LONGEST_FORMULA))}</p>"
        f"{_table(['', 'rule', 'branch', 'formula'], rows)}"
        f"<p><b>{escape(derivation.conclusion)}</b></p>{_svg(derivation)}"
    )
