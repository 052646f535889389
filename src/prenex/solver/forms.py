"""The shapes in which engines get the formula. Each is made once, when first asked for."""

from __future__ import annotations

import threading
import time

from prenex import _core
from prenex._core import TECHNIQUES

Bounds = tuple[int, int]

# Literals that one universal expansion may add, and that a block's expansion may come to.
MODEST_EXPANSION = (2_000, 100_000)
BOLD_EXPANSION = (2_000, 3_000_000)
PREPROCESS_SECONDS = 1.0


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

    def _preprocess(self, instance: _core.Instance, expansion: Bounds | None) -> _core.Instance:
        techniques = [name for name in TECHNIQUES if expansion or name != "expansion"]
        allowance = self._allowance(PREPROCESS_SECONDS)
        return instance.preprocess(
            techniques, expansion or (0, 0), self.certify, allowance, self.stop
        )

    def input(self) -> _core.Instance:
        return self.source

    def circuit(self) -> _core.Instance:
        """The gates as their author had them, lightly processed."""
        circuit = self.source.recover_gates(True, self._allowance(0.5), self.stop)
        if self.stop.is_set():
            return circuit
        return circuit.simplify(True, self._allowance(0.2), self.stop)

    def clauses(self) -> _core.Instance:
        return self._preprocess(self.source, MODEST_EXPANSION)

    def expanded(self) -> _core.Instance:
        """The clauses with bolder expansion, or else the very same ones."""
        clauses = self.get("clauses")
        if self.seconds["clauses"] < self._allowance(PREPROCESS_SECONDS):
            trial = clauses.preprocess(["expansion"], BOLD_EXPANSION, False, 0.02, self.stop)
            if trial.block_sizes() == clauses.block_sizes():
                return clauses
        return self._preprocess(clauses, BOLD_EXPANSION)

    def layered(self) -> _core.Instance:
        """Each gate bound right after its inputs, which keeps refinements short."""
        encoded = self.get("circuit").encode(both_directions=True, innermost=False)
        return self._preprocess(encoded, None)
