"""What a solver answers."""

from __future__ import annotations

from importlib import import_module

from prenex.errors import UsageError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from fractions import Fraction
    from typing import Any

    from prenex.strategy import Strategy


class Result:
    """A verdict with its evidence. It is truthy if the formula is true, and raises if undecided."""

    value: bool | None
    """True, False, or None if undecided."""
    assignment: dict[Any, bool | int | str | Fraction]
    """The outermost block's winning move, by name or number; empty unless its player wins."""
    strategy: Strategy | None
    """The winner's strategy, if one was asked for."""
    engine: str | None
    """The engine that found the verdict, or "preprocess"."""
    seconds: float
    statistics: dict[str, int | float | str]
    """Figures about the work done, for people to read; the keys may change."""

    def __init__(
        self,
        value: bool | None,
        assignment: Mapping[Any, bool | int | str | Fraction] | None = None,
        strategy: Strategy | None = None,
        engine: str | None = None,
        seconds: float = 0.0,
        statistics: Mapping[str, int | float | str] | None = None,
    ) -> None:
        self.value = value
        self.assignment = dict(assignment or {})
        self.strategy = strategy
        self.engine = engine
        self.seconds = seconds
        self.statistics = dict(statistics or {})

    def __bool__(self) -> bool:
        if self.value is None:
            raise UsageError("the result is undecided: test `result.value is None` first")
        return self.value

    def __repr__(self) -> str:
        return f"Result(value={self.value}, assignment={self.assignment})"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return import_module("prenex.render.notebook").bundle(self)
