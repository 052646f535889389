"""The shapes in which engines get the formula. Each is made once, when first asked for."""

from __future__ import annotations

import threading
import time

from prenex import _core
from prenex._core import TECHNIQUES

# Literals that one universal expansion may add, and that a block's expansion may come to.
MODEST_EXPANSION = (2_000, 100_000)
BOLD_EXPANSION = (2_000, 3_000_000)


class Forms:
    """A formula and what preprocessing makes of it. Methods named in `Entry.form` make them."""

    def __init__(self, source: _core.Instance, certify: bool, stop: _core.Stop) -> None:
        self.source = source
        self.certify = certify
        self.stop = stop
        self.made: dict[str, _core.Instance] = {}
        self.seconds: dict[str, float] = {}
        self._locks: dict[str, threading.Lock] = {}

    def get(self, name: str) -> _core.Instance:
        with self._locks.setdefault(name, threading.Lock()):
            if name not in self.made:
                start = time.monotonic()
                self.made[name] = getattr(self, name)()
                self.seconds[name] = time.monotonic() - start
            return self.made[name]

    def _allowance(self, seconds: float) -> float:
        """A transformation's time: big formulas get more, in proportion."""
        return seconds * max(1.0, self.source.size / 500_000)

    def _preprocess(
        self, instance: _core.Instance, expansion: tuple[int, int] | None, seconds: float
    ) -> _core.Instance:
        techniques = [name for name in TECHNIQUES if expansion or name != "expansion"]
        allowance = self._allowance(seconds)
        return instance.preprocess(
            techniques, expansion or (0, 0), self.certify, allowance, self.stop
        )

    def input(self) -> _core.Instance:
        return self.source

    def circuit(self) -> _core.Instance:
        """The gates as their author had them, lightly processed."""
        circuit = self.source.recover_gates(True, self._allowance(0.5), self.stop)
        return circuit.simplify(True, self._allowance(0.2), self.stop)

    def clauses(self) -> _core.Instance:
        return self._preprocess(self.source, MODEST_EXPANSION, 1.0)

    def expanded(self) -> _core.Instance:
        return self._preprocess(self.get("clauses"), BOLD_EXPANSION, 1.0)

    def polarized(self) -> _core.Instance:
        """Each gate defined only in the direction that the output needs."""
        encoded = self.get("circuit").encode(both_directions=False, innermost=True)
        return self._preprocess(encoded, MODEST_EXPANSION, 0.5)

    def layered(self) -> _core.Instance:
        """Each gate bound right after its inputs, which keeps refinements short."""
        encoded = self.get("circuit").encode(both_directions=True, innermost=False)
        return self._preprocess(encoded, None, 0.3)
