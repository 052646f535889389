"""Reading QCIR-G14, which the core parses."""

from __future__ import annotations

from prenex import _core
from prenex.formats.native import read_natively, warn_of_free
from prenex.logic.circuit import Circuit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.logic import Problem


def read_qcir(data: bytes, source: str | None) -> Problem:
    netlist = read_natively(_core.read_qcir, data, source)
    if netlist.is_prenex:
        return Circuit.from_native(netlist)
    from prenex.logic import free_variables, netlist_formula

    formula = netlist_formula(netlist)
    declared = set(netlist.names()[: netlist.free_count])
    if escaped := [name for name in free_variables(formula) if name not in declared]:
        warn_of_free(escaped, source)
    return formula
