"""Check "two processes are never both critical" for two locks, by iterative squaring."""

from __future__ import annotations

from collections.abc import Callable

import prenex as px
from prenex.logic.modelling import Finite

State = list[Finite]
Step = Callable[[Finite, Finite, Finite], px.Formula]


def state(name: str) -> State:
    return list(px.indexed(name, 2, values=["idle", "ready", "critical"]))


def same(s: State, t: State) -> px.Formula:
    return px.all_of(a == b for a, b in zip(s, t, strict=True))


def look_then_enter(now: Finite, then: Finite, other: Finite) -> px.Formula:
    """One step of a process that gets ready when the other is not critical."""
    return px.any_of(
        (now == "idle") & (other != "critical") & (then == "ready"),
        (now == "ready") & (then == "critical"),
        (now == "critical") & (then == "idle"),
    )


def look_while_entering(now: Finite, then: Finite, other: Finite) -> px.Formula:
    return look_then_enter(now, then, other) & ~((then == "critical") & (other == "critical"))


def reaches(step: Step, s: State, t: State, k: int) -> px.Formula:
    """t is at most 2**k steps from s. The step relation occurs once, whatever k is."""
    if k == 0:
        moves = (step(s[i], t[i], s[1 - i]) & (s[1 - i] == t[1 - i]) for i in (0, 1))
        return px.any_of(same(s, t), moves)
    middle, u, v = state(f"middle{k}"), state(f"from{k}"), state(f"to{k}")
    (first_half,) = px.variables(f"first_half{k}")
    half = px.ite(first_half, same(u, s) & same(v, middle), same(u, middle) & same(v, t))
    covered = px.exists([u, v], half & reaches(step, u, v, k - 1))
    return px.exists(middle, px.forall(first_half, covered))


def check(step: Step) -> str:
    start, end = state("start"), state("end")
    ends = px.all_of((p == "idle" for p in start), (p == "critical" for p in end))
    for k in range(4):  # Among 9 states, no shortest path has more than 2**3 steps.
        if result := px.solve(ends & reaches(step, start, end, k)):
            halfway = " and ".join(str(result.assignment[p.name]) for p in state(f"middle{k}"))
            return f"unsafe within {2**k} steps, by way of {halfway}"
    return "safe"


if __name__ == "__main__":
    for lock in look_then_enter, look_while_entering:
        print(f"{lock.__name__}: {check(lock)}")
