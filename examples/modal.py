"""Validity in the modal logic K, through QBF. A formula □F is a variable that remembers its F."""

from __future__ import annotations

import prenex as px
from prenex.logic import free_variables, substitute

BODIES: dict[str, px.Formula] = {}


def box(body: px.Formula) -> px.Formula:
    name = f"□({body})"
    BODIES[name] = body
    return px.variables([name])[0]


def diamond(body: px.Formula) -> px.Formula:
    return ~box(~body)


def at(depth: int, formula: px.Formula) -> px.Formula:
    """The formula in the world that lies `depth` steps along the current path."""
    return substitute(formula, {name: f"{name}@{depth}" for name in free_variables(formula)})


def has_successors(depth: int, formulas: px.Formula) -> px.Formula:
    """For each false □F in the formulas, some next world refutes F and obeys the true boxes."""
    names = [name for name in free_variables(formulas) if name in BODIES]
    if not names:
        return px.TRUE
    boxes = [at(depth, variable) for variable in px.variables(names)]
    bodies = [at(depth + 1, BODIES[name]) for name in names]
    pick = px.finite(f"pick@{depth}", range(len(names)))
    picked_is_false = px.any_of((pick == i) & ~boxed for i, boxed in enumerate(boxes))
    witness = px.all_of(
        ((pick == i) >> ~body for i, body in enumerate(bodies)),
        (boxed >> body for boxed, body in zip(boxes, bodies, strict=True)),
        has_successors(depth + 1, px.all_of(BODIES[name] for name in names)),
    )
    next_world = list(free_variables(px.all_of(bodies)))
    return px.forall(pick, px.exists(next_world, picked_is_false >> witness))


def is_valid(formula: px.Formula) -> bool:
    return not px.solve(at(0, ~formula) & has_successors(0, formula))


if __name__ == "__main__":
    p, q = px.variables("p q")
    for text, claim in {
        "□(p → q) → (□p → □q)": box(p >> q) >> (box(p) >> box(q)),
        "◇□p ∧ □◇q → ◇◇(p ∧ q)": (diamond(box(p)) & box(diamond(q))) >> diamond(diamond(p & q)),
        "□p → p": box(p) >> p,
        "□p → □□p": box(p) >> box(box(p)),
        "□p → ◇p": box(p) >> diamond(p),
    }.items():
        print(f"{text}: {'valid' if is_valid(claim) else 'not valid'}")
