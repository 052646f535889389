"""The classical algorithms in plain Python, each with its steps as data."""

from prenex.textbook.choice import Chooser, Order
from prenex.textbook.methods import METHODS, explain
from prenex.textbook.obdd import OBDD, Dag, to_obdd
from prenex.textbook.pictures import (
    Branch,
    Diagram,
    DiagramNode,
    Inference,
    Picture,
    Proof,
    Row,
    Table,
)
from prenex.textbook.steps import Derivation, Step, Trace

__all__ = [
    "METHODS",
    "OBDD",
    "Branch",
    "Chooser",
    "Dag",
    "Derivation",
    "Diagram",
    "DiagramNode",
    "Inference",
    "Order",
    "Picture",
    "Proof",
    "Row",
    "Step",
    "Table",
    "Trace",
    "explain",
    "to_obdd",
]
