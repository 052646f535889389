"""Which engine runs on which form of the formula, and for what share of the time."""

from __future__ import annotations

from prenex import _core

ENGINES: tuple[str, ...] = tuple(_core.ENGINES)


class Entry:
    """One engine with its switches on one form, and its weight in the sharing of time."""

    def __init__(self, engine: str, form: str, switches: str = "", weight: float = 1.0) -> None:
        self.engine = engine
        self.form = form
        self.switches = switches.split()
        self.weight = weight

    def __str__(self) -> str:
        return " ".join([self.engine, *self.switches, "on", self.form])


def plan(engine: str | None, preprocess: bool) -> list[Entry]:
    entries = [
        Entry("circuit", "circuit", "generalizes"),
        Entry("abstraction", "clauses", "expands"),
        Entry("expansion", "circuit", "generalizes"),
        Entry("qcdcl", "circuit"),
        Entry("bdd", "circuit"),
        Entry("determinize", "input"),
    ]
    for entry in entries:
        if not preprocess:
            entry.form = "input"
    return [entry for entry in entries if engine in (None, entry.engine)]
