"""Fill a gap in a 4-bit adder: a box must supply the carry into bit 2. Prints it as Verilog."""

from __future__ import annotations

import prenex as px

A, B = px.variables("a0 a1 a2 a3"), px.variables("b0 b1 b2 b3")
(GAP,) = px.variables("gap")


def adder(cut: int | None = None) -> list[px.Formula]:
    """The outputs of a ripple-carry adder, in which the gap supplies the carry into bit `cut`."""
    outputs: list[px.Formula] = []
    carry: px.Formula = px.FALSE
    for bit, (a, b) in enumerate(zip(A, B, strict=True)):
        carry = GAP if bit == cut else carry
        outputs.append(a ^ b ^ carry)
        carry = px.at_least(2, [a, b, carry])
    return [*outputs, carry]


def fill(visible: int) -> px.Result:
    """Look for a box that is wired to the lowest `visible` bits of both numbers."""
    correct = px.all_of(ours.iff(wanted) for ours, wanted in zip(adder(2), adder(), strict=True))
    seen, unseen = [A[:visible], B[:visible]], [A[visible:], B[visible:]]
    return px.solve(px.forall(seen, px.exists(GAP, px.forall(unseen, correct))), certify=True)


def main() -> None:
    visible = 0
    while not (result := fill(visible)):
        print(f"// No box can do with {visible} of each number's bits.")
        visible += 1
    assert result.strategy is not None
    print(result.strategy.to_bytes("verilog").decode(), end="")


if __name__ == "__main__":
    main()
