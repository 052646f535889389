"""The classical algorithms in plain Python, each with its steps as data."""

from prenex.textbook.choice import Chooser, Order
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
    "Branch",
    "Chooser",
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
]
