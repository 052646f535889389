"""Quantifier elimination over the Booleans and linear real arithmetic."""

from prenex.elimination.driver import METHODS, decide, eliminate

__all__ = ["METHODS", "decide", "eliminate"]
