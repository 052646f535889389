"""QDIMACS and DIMACS. The core reads them and writes the clause lines."""

from __future__ import annotations

from prenex import _core
from prenex.errors import UnsupportedError
from prenex.formats.native import read_natively, warn_of_free
from prenex.logic.clauses import PCNF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.logic import Problem


def read_qdimacs(data: bytes, source: str | None) -> PCNF:
    pcnf = PCNF.from_native(read_natively(_core.read_qdimacs, data, source))
    if (free := pcnf.free) and pcnf.bound_prefix:
        warn_of_free(free, source)
    return pcnf


def to_qdimacs(problem: Problem) -> str:
    pcnf, comments = _clause_form(problem)
    prefix = [f"{kind} {' '.join(map(str, block))} 0\n" for kind, block in pcnf.bound_prefix]
    return _file(pcnf, comments, prefix)


def to_dimacs(problem: Problem) -> str:
    pcnf, comments = _clause_form(problem)
    if any(kind == "a" for kind, _ in pcnf.prefix):
        raise UnsupportedError("DIMACS has no universal quantifier; write QDIMACS instead")
    return _file(pcnf, comments, [])


def _clause_form(problem: Problem) -> tuple[PCNF, list[str]]:
    """The problem in clauses, and a comment line for each variable that had a name."""
    if isinstance(problem, PCNF):
        return problem, []
    from prenex.rewrite import to_pcnf

    pcnf, names = to_pcnf(problem)
    return pcnf, [f"c {number} {' '.join(name.split())}\n" for number, name in names.items()]


def _file(pcnf: PCNF, comments: list[str], prefix: list[str]) -> str:
    header = f"p cnf {pcnf.variable_count} {pcnf.clause_count}\n"
    return "".join([*comments, header, *prefix, pcnf.native.write().decode()])
