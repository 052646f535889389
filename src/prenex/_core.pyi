"""The native core. Buffers hold 32-bit integers in the machine's byte order (`array("i")`)."""

from collections.abc import Sequence
from typing import Self, final

__all__ = [
    "ENGINES",
    "TECHNIQUES",
    "ClauseList",
    "Incremental",
    "Instance",
    "LocalSearch",
    "Netlist",
    "ReadError",
    "Search",
    "Stop",
    "eliminate_with_bdd",
    "read_qcir",
    "read_qdimacs",
]

class ReadError(Exception):
    """Malformed input; `args` is the cause and the line (0 if there is none)."""

@final
class ClauseList:
    """A prenex CNF in the user's numbering. Blocks are (universal, variables)."""

    def __new__(cls, prefix: Sequence[tuple[bool, Sequence[int]]], literals: bytes) -> Self: ...
    def prefix(self) -> list[tuple[bool, list[int]]]:
        """Alternating, non-empty blocks; free variables lead the outermost existential one."""

    def free(self) -> list[int]: ...
    def remarks(self) -> list[str]:
        """Warnings about harmless departures from the format."""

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
    def remarks(self) -> list[str]: ...
    @property
    def output(self) -> int: ...
    @property
    def free_count(self) -> int: ...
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

ENGINES: list[str]
TECHNIQUES: list[str]

@final
class Stop:
    """Ends the calls that were given it early, from any thread."""

    def __new__(cls) -> Self: ...
    def set(self) -> None: ...
    def is_set(self) -> bool: ...

@final
class Instance:
    """Clauses or a circuit, with the way back to the input. A transformation that runs out of
    time returns what it has reached."""

    @staticmethod
    def from_clauses(clauses: ClauseList) -> Instance: ...
    @staticmethod
    def from_netlist(netlist: Netlist) -> Instance: ...
    @property
    def is_circuit(self) -> bool: ...
    @property
    def size(self) -> int:
        """Literals, or two for each gate."""

    def block_sizes(self) -> list[int]:
        """By level: even ones are existential, and only level 0 can be empty."""

    def clauses(self) -> ClauseList: ...
    def encode(self, both_directions: bool, innermost: bool) -> Instance:
        """As clauses; gates are bound innermost or right after their inputs."""

    def recover_gates(self, one_sided: bool, seconds: float, stop: Stop) -> Instance: ...
    def simplify(self, sweeps: bool, seconds: float, stop: Stop) -> Instance: ...
    def preprocess(
        self,
        techniques: Sequence[str],
        expansion: tuple[int, int],
        certify: bool,
        seconds: float,
        stop: Stop,
    ) -> Instance:
        """`expansion` bounds the literals added for one variable, and those after a block."""

@final
class Search:
    """One resumable engine on one instance."""

    def __new__(
        cls,
        engine: str,
        instance: Instance,
        switches: Sequence[str],
        certify: bool,
        seed: int,
        node_limit: int,
    ) -> Self: ...
    def run(self, seconds: float, stop: Stop) -> bool | None:
        """The input's truth value, once the move or strategy is complete too."""

    def give_up(self) -> None: ...
    def has_given_up(self) -> bool: ...
    def has_winner(self) -> bool:
        """Whether at most the move or strategy is still missing."""

    def steps(self) -> int: ...
    def memory(self) -> int:
        """An estimate, in bytes."""

    def winning_move(self) -> list[bool] | None:
        """The values of the input's first block, if its player has won."""

    def strategy(self) -> tuple[bytes, bytes]:
        """The gates' operands and the winner's functions, as AIGER literals."""

def eliminate_with_bdd(
    netlist: Netlist, free_count: int, node_limit: int, seconds: float
) -> tuple[list[tuple[int, int, int]], int] | None:
    """The diagram over the first variables: its nodes as (wire, low, high), and its root. 0 is
    false, 1 is true and i + 2 is node i. None past a limit."""
