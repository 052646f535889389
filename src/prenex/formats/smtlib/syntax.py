"""The S-expressions of SMT-LIB, and errors that point into them."""

from __future__ import annotations

import re
from typing import NamedTuple

from prenex.errors import InputError, UnsupportedError
from prenex.formats.text.lexer import INVISIBLE, TO_ASCII

_TOKEN = re.compile(
    rf"""(?:[\s{INVISIBLE}]|;[^\r\n]*)*+
    (?: (?P<open>\() | (?P<close>\)) | \|(?P<quoted>[^|]*)\| | (?P<string>"(?:[^"]|"")*+")
      | (?P<word>[^\s{INVISIBLE}();|"]+) | (?P<unclosed>[|"]) | \Z)""",
    re.VERBOSE,
)
_PASTED = {"≤": "<=", "≥": ">=", "⇒": "=>", "∗": "*"}
_SIMPLE_SYMBOL = re.compile(r"[A-Za-z~!$%^&*_+=<>?/-][\w~!@$%^&*+=<>.?/-]*", re.ASCII)


class Expression(NamedTuple):
    """A "list", a "word", a "quoted" symbol or a "string", and where it stands in the text."""

    kind: str
    text: str
    items: list[Expression]
    start: int
    end: int


def quoted(name: str) -> str:
    """A name as a symbol, between bars if it needs them."""
    return name if _SIMPLE_SYMBOL.fullmatch(name) and name[0] != "-" else f"|{name}|"


class Source:
    def __init__(self, text: str, name: str | None) -> None:
        self.text, self.name = text, name
        self.symbols: set[str] = set()
        """Every symbol in the text."""
        self.commands = self._parse()

    def _parse(self) -> list[Expression]:
        items: list[Expression] = []
        stack: list[tuple[int, list[Expression]]] = []
        for token in _TOKEN.finditer(self.text):
            kind = token.lastgroup
            if kind is None:
                break
            text, start = token[kind], token.start(kind) - (kind == "quoted")
            if kind == "open":
                stack.append((start, items))
                items = []
            elif kind == "close":
                if not stack:
                    raise self._error(start, "this ) closes nothing")
                start, outer = stack.pop()
                outer.append(Expression("list", "", items, start, token.end()))
                items = outer
            elif kind == "unclosed":
                raise self._error(start, f"this {text} is never closed")
            else:
                if kind == "word" and not text.isascii():
                    text = _PASTED.get(text) or text.translate(TO_ASCII)
                self.symbols.add(text)
                items.append(Expression(kind, text, [], start, token.end()))
        if stack:
            raise self._error(stack[0][0], "this ( is never closed; is the file cut off?")
        return items

    def _error(self, offset: int, cause: str) -> InputError:
        lines = re.split(r"\r\n|\r|\n", self.text[:offset])
        return InputError(cause, self.name, len(lines), len(lines[-1]) + 1)

    def error(self, place: Expression, cause: str) -> InputError:
        return self._error(place.start, cause)

    def unsupported(self, place: Expression, what: str) -> UnsupportedError:
        cause = f"{what} are unsupported; prenex reads Booleans and linear real arithmetic"
        return UnsupportedError(str(self.error(place, cause)))

    def spelling(self, expression: Expression) -> str:
        return self.text[expression.start : expression.end]

    def excerpt(self, expression: Expression) -> str:
        """The start of an expression, for a message."""
        text = " ".join(self.spelling(expression)[:200].split())
        return text if len(text) <= 40 else text[:40] + "…"

    def symbol(self, expression: Expression) -> str:
        text = expression.text
        if not text or expression.kind == "string" or is_literal(expression):
            raise self.error(expression, f"expected a name, not {self.excerpt(expression)}")
        return text

    def parts(
        self, expression: Expression, form: str, count: int | None = None
    ) -> list[Expression]:
        """The items of a list that should look like `form`."""
        if expression.kind != "list" or count not in (None, len(expression.items)):
            raise self.error(expression, f"expected {form}, not {self.excerpt(expression)}")
        return expression.items


def is_literal(expression: Expression) -> bool:
    """Whether it starts as a number or a keyword does, and so is no symbol."""
    return expression.kind == "word" and expression.text[0] in "0123456789#:"
