"""A strategy as a combinational Verilog module."""

import re
from collections.abc import Sequence

from prenex.strategy.aig import pairs

# The reserved words of IEEE 1364-2005.
_KEYWORDS = """always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config
deassign default defparam design disable edge else end endcase endconfig endfunction endgenerate
endmodule endprimitive endspecify endtable endtask event for force forever fork function generate
genvar highz0 highz1 if ifnone incdir include initial inout input instance integer join large
liblist library localparam macromodule medium module nand negedge nmos nor noshowcancelled not
notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup
pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran
rtranif0 rtranif1 scalared showcancelled signed small specify specparam strong0 strong1 supply0
supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned use uwire
vectored wait wand weak0 weak1 while wire wor xnor xor"""
_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def to_verilog(
    inputs: Sequence[str], outputs: Sequence[str], gates: Sequence[int], functions: Sequence[int]
) -> str:
    ports = _identifiers([*inputs, *outputs])
    stem = unused_stem(ports)
    wires = [f"{stem}{number}" for number in range(1, len(gates) // 2 + 1)]
    terms = ["1'b0", "1'b1"]
    for name in ports[: len(inputs)] + wires:
        terms += (name, f"~{name}")
    lines = [f"module strategy ({', '.join(ports)});"]
    lines += (f"  input {port};" for port in ports[: len(inputs)])
    lines += (f"  output {port};" for port in ports[len(inputs) :])
    lines += (f"  wire {wire};" for wire in wires)
    for wire, (a, b) in zip(wires, pairs(gates), strict=True):
        lines.append(f"  assign {wire} = {terms[b]} & {terms[a]};")
    for port, function in zip(ports[len(inputs) :], functions, strict=True):
        lines.append(f"  assign {port} = {terms[function]};")
    return "\n".join([*lines, "endmodule", ""])


def unused_stem(names: Sequence[str]) -> str:
    """A stem that gives none of these names when a number follows it."""
    taken = {name.rstrip("0123456789") for name in names if name[-1:].isdigit()}
    stem = "g"
    while stem in taken:
        stem += "_"
    return stem


def _identifiers(names: Sequence[str]) -> list[str]:
    """Distinct plain identifiers, since tools disagree on escaped ones. Legal names stay."""
    keywords = set(_KEYWORDS.split())
    taken = keywords | set(names)
    identifiers = []
    for name in names:
        if name in keywords or not _PLAIN.fullmatch(name):
            name = re.sub(r"\W", "_", name)
            name = re.sub(r"[^\0-\x7f]", lambda match: f"u{ord(match[0]):04x}", name)
            name = name if _PLAIN.fullmatch(name) else f"x{name}"
            while name in taken:
                name += "_"
            taken.add(name)
        identifiers.append(name)
    return identifiers
