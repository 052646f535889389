"""The native core. Buffers hold 32-bit integers in the machine's byte order (`array("i")`)."""

from collections.abc import Sequence
from typing import Self, final

class ReadError(Exception):
    """Malformed input; `args` is the cause and the line (0 if there is none)."""

@final
class ClauseList:
    """A prenex CNF in the user's numbering. Blocks are (universal, variables)."""

    def __new__(cls, prefix: Sequence[tuple[bool, Sequence[int]]], literals: bytes) -> Self: ...
    def prefix(self) -> list[tuple[bool, list[int]]]:
        """Alternating, non-empty blocks; free variables lead the outermost existential one."""

    def free(self) -> list[int]: ...
    def literals(self) -> bytes:
        """All clauses as they were given, each ended by 0."""

    def write(self) -> bytes:
        """The clause lines of a DIMACS file."""

    @property
    def variable_count(self) -> int:
        """The header's figure, or the largest variable if that is larger."""

    @property
    def clause_count(self) -> int: ...

@final
class Netlist:
    """A quantified circuit as it was written.

    Wires count from 1: the prefix's variables in order, the variables of quantifier gates, and
    then the gates, each after its inputs. A gate is `kind, length, signed wires...`, with the
    kinds 0 and, 1 or, 2 xor, 3 if-then-else, 4 exists and 5 forall (variables, then the body).
    """

    def __new__(
        cls, prefix: Sequence[tuple[bool, int]], names: Sequence[str], gates: bytes, output: int
    ) -> Self: ...
    def prefix(self) -> list[tuple[bool, int]]:
        """Alternating, non-empty blocks as (universal, size); free variables come first."""

    def names(self) -> list[str]: ...
    def gates(self) -> bytes: ...
    @property
    def output(self) -> int: ...
    @property
    def free_count(self) -> int: ...
    @property
    def declared_free_count(self) -> int:
        """How many of the free variables, from the first, a `free` line declared."""

    @property
    def is_prenex(self) -> bool: ...

def read_qdimacs(data: bytes) -> ClauseList: ...
def read_qcir(data: bytes) -> Netlist: ...
@final
class LocalSearch:
    """Resumable GSAT or WalkSAT."""

    def __new__(
        cls, clauses: ClauseList, walk: bool, noise: float, flips_per_try: int, seed: int
    ) -> Self: ...
    def run(self, flips: int) -> list[int] | None:
        """A model as literals, or None if these flips found none."""

@final
class Incremental:
    """A growing prenex CNF. Even levels are existential and odd ones universal."""

    def __new__(cls) -> Self: ...
    def add_variable(self, level: int) -> int:
        """Variables count from 1."""

    def add_clauses(self, literals: bytes) -> None: ...
    def run(self, assumptions: Sequence[int], seconds: float) -> bool | None:
        """Decide it with some variables of level 0 fixed; None means "call again"."""

    def winning_move(self) -> list[int]:
        """After True: a literal for every variable of level 0."""

    def failed(self) -> list[int]:
        """After False: assumptions that suffice for it."""
