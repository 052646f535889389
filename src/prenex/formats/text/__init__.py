"""Formulas as they are written in books. Parsing what was printed gives the same formula."""

from prenex.formats.text.parser import parse
from prenex.formats.text.printer import abbreviate, label, pieces, to_text

__all__ = ["abbreviate", "label", "parse", "pieces", "to_text"]
