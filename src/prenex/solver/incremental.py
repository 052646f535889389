"""`Solver`: many related questions about one growing formula, in the user's variables.

The variables that a formula binds itself, and those of its encoding, are anonymous and go inside
all blocks so far. No later clause holds them, so their order among later blocks is of no account.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

from prenex.errors import UsageError
from prenex.logic import PCNF, Circuit, Not, Quantifier, Variable
from prenex.logic.clauses import is_universal
from prenex.logic.modelling.names import Domain, decode, domains
from prenex.solver.clause_form import Clauses, Label, clause_form, label_of, labels_in
from prenex.solver.oracle import Clock, StoppedError, oracle_for
from prenex.solver.record import Mirror, Record
from prenex.solver.result import Result

Assumptions = Iterable[Any] | Mapping[Any, Any]


class Solver:
    """An incremental QBF solver. A variable is a number, as in PySAT, or has a name.

    It starts empty, from clauses, or from a problem whose leading quantifiers become its blocks.
    Variables that no block declares are free: outermost and existential.
    Only `interrupt` may be called from another thread.
    """

    def __init__(self, problem: Clauses = ()) -> None:
        self._open_record: Record | None = Record()
        self._mirror: Mirror | None = None
        self._numbers: dict[Label, int] = {}
        self._domains: dict[str, Domain] = {}
        self._failed: list[Any] | None = None
        self._interrupts = 0
        if isinstance(problem, PCNF):
            for quantifier, block in problem.bound_prefix:
                self.add_block(quantifier, block)
            problem = problem.clauses
        elif isinstance(problem, Circuit):
            problem = problem.to_formula()
        while isinstance(problem, Quantifier) and problem.name not in self._numbers:
            self.add_block("a" if problem.universal else "e", [problem.name])
            problem = problem.body
        self.add(problem)

    def add_block(self, quantifier: str, variables: Any) -> None:
        """Bind new variables by "a" (∀) or "e" (∃), inside all blocks so far."""
        record, labels = self._record, labels_in(variables)
        level = record.depth + (record.depth % 2 != is_universal(quantifier))
        for label in labels:
            if label in self._numbers:
                raise UsageError(f"variable {_shown(label)} is in use: a block takes new variables")
        if labels:
            self._declare(labels, level)
            record.depth = level

    def add_clause(self, clause: Iterable[int]) -> None:
        """Add a clause of non-zero integers."""
        self.add([clause])

    def add(self, constraint: Clauses) -> None:
        """Add a formula, a PCNF, or clauses such as PySAT's `CNF`; its quantifiers stay its own."""
        record = self._record
        pcnf, free = clause_form(constraint)
        self._declare([label for label in free if label not in self._numbers], 0)
        numbers = {variable: self._numbers[label] for label, variable in free.items()}
        level = record.depth
        for quantifier, block in pcnf.prefix:
            if anonymous := [variable for variable in block if variable not in numbers]:
                level += level % 2 != is_universal(quantifier)
                numbers |= {variable: record.new_variable(level) for variable in anonymous}
        numbers |= {-variable: -number for variable, number in numbers.items()}
        record.clauses += [[numbers[literal] for literal in clause] for clause in pcnf.clauses]

    def push(self) -> None:
        """Mark a point to which `pop` returns."""
        self._record.push()

    def pop(self) -> None:
        """Take back all variables, blocks and constraints since the last `push`."""
        record, numbers = self._record, self._numbers
        record.pop()
        while numbers and next(reversed(numbers.values())) > len(record.levels):
            numbers.popitem()
        self._domains = {x.name: x for x in self._domains.values() if x.bit_names[0] in numbers}
        if self._mirror:
            self._mirror.cut_back()

    def solve(self, assumptions: Assumptions = (), *, timeout: float | None = None) -> Result:
        """Decide it with some variables of the outermost block fixed, for this call only.

        Assumptions are literals (`3`, `-4`, `~p`) or a mapping (`{p: True, x: 2}`). The value is
        None if the time ran out or `interrupt` was called.
        """
        clock, record = self._start(timeout), self._record
        assumed = self._assumed(assumptions)
        literals = list(assumed)
        universal, outer = self._outermost()
        promoted = frozenset(map(abs, literals) if universal else ())
        if not (self._mirror and self._mirror.serves(promoted)):
            self._mirror = Mirror(record, promoted)
        self._failed = None
        move: list[int] | None = None
        try:
            value = self._mirror.solve(literals, clock)
            if value and not universal:
                move = self._mirror.move(outer.values())
            elif not value and universal:
                move = literals
                if len(literals) < len(outer):
                    move = record.refutation(list(outer.values()), literals, clock)
        except StoppedError:
            return Result(None, {}, seconds=clock.elapsed())
        if not value:
            self._failed = list(dict.fromkeys(map(assumed.get, self._mirror.failed(literals))))
        assignment = {} if move is None else _named(outer, move, self._domains)
        return Result(value, assignment, seconds=clock.elapsed())

    def failed_assumptions(self) -> list[Any]:
        """After a false answer: literals of that call, or keys of its mapping, that suffice."""
        if self._failed is None:
            raise UsageError("there are failed assumptions only after solve has answered false")
        return list(self._failed)

    def moves(
        self, assumptions: Assumptions = (), *, timeout: float | None = None
    ) -> Iterator[dict[Any, Any]]:
        """Each move with which the outermost block's player wins the formula as it is now.

        The iterator raises `LimitError` if the time runs out or `interrupt` is called.
        """
        clock = self._start(timeout)
        literals = list(self._assumed(assumptions))
        record, found = self._record.copy(), dict(self._domains)
        universal, outer = self._outermost()
        spare = [
            [outer[bit] for bit in bits]
            for domain in found.values()
            for bits in domain.spare_codes()
            if all(bit in outer for bit in bits)
        ]
        if universal:
            moves = record.refutations(list(outer.values()), literals, spare, clock)
        else:
            oracle = oracle_for(record.levels, record.clauses)
            oracle.add_clauses([-bit for bit in bits] for bits in spare)
            oracle.add_clauses([literal] for literal in literals)
            moves = oracle.moves(list(outer.values()), clock)
        return (_named(outer, move, found) for move in moves)

    def interrupt(self) -> None:
        """Stop the call that is running, from any thread. Later calls are not affected."""
        self._interrupts += 1

    def close(self) -> None:
        """Free the memory. The solver cannot be used afterwards."""
        self._open_record = self._mirror = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def _record(self) -> Record:
        if self._open_record is None:
            raise UsageError("this solver is closed")
        return self._open_record

    def _start(self, timeout: float | None) -> Clock:
        before = self._interrupts
        return Clock(timeout, lambda: self._interrupts != before)

    def _declare(self, labels: Sequence[Label], level: int) -> None:
        found = domains(labels)
        clashes = [label for label in labels if label in self._domains]
        clashes += [
            name
            for name, domain in found.items()
            if name in self._numbers or self._domains.get(name, domain).values != domain.values
        ]
        if clashes:
            raise UsageError(f"two variables with different domains are named {clashes[0]}")
        self._domains |= found
        self._numbers |= {label: self._record.new_variable(level) for label in labels}

    def _outermost(self) -> tuple[bool, dict[Label, int]]:
        """Whether the outermost block is universal, and its variables."""
        levels = self._record.levels
        level = min((levels[number - 1] for number in self._numbers.values()), default=0)
        outer = {label: n for label, n in self._numbers.items() if levels[n - 1] == level}
        return level == 1, outer

    def _assumed(self, assumptions: Assumptions) -> dict[int, Any]:
        """The assumed literals, each with the caller's own term for it."""
        fixed = list(self._fixed_values(assumptions))
        universal, outer = self._outermost()
        for label, _, _ in fixed:
            if label not in outer and (universal or label in self._numbers):
                raise UsageError(
                    f"variable {_shown(label)} is not in the outermost block, "
                    "so nothing can be assumed about it"
                )
        self._declare(list({label: 0 for label, _, _ in fixed if label not in outer}), 0)
        assumed = {self._numbers[label] * (1 if on else -1): term for label, on, term in fixed}
        if universal and any(-literal in assumed for literal in assumed):
            raise UsageError("the assumptions give a universal variable both values")
        return assumed

    def _fixed_values(self, assumptions: Assumptions) -> Iterator[tuple[Label, bool, Any]]:
        if isinstance(assumptions, Mapping):
            for key, value in assumptions.items():
                label = label_of(key)
                known = domains(labels_in([key])) if hasattr(key, "bits") else self._domains
                if isinstance(label, str) and (domain := known.get(label)):
                    yield from ((bit, on, key) for bit, on in domain.bits(value).items())
                elif value in (False, True):
                    yield label, bool(value), key
                else:
                    raise UsageError(f"{label} is a Boolean variable and cannot be {value!r}")
            return
        if isinstance(assumptions, str) or not isinstance(assumptions, Iterable):
            raise UsageError(f"assumptions come as a list or a mapping, not {assumptions!r:.60}")
        for literal in assumptions:
            match literal:
                case Variable(name) | Not(Variable(name)):
                    yield name, isinstance(literal, Variable), literal
                case _ if hasattr(literal, "__index__"):
                    yield label_of(abs(literal)), bool(literal > 0), literal
                case _:
                    raise UsageError(
                        f"{literal!r:.60} is not a literal: give values as a mapping, "
                        "or add a formula between push and pop"
                    )


def _shown(label: Label) -> Label:
    return next(iter(domains([label])), label)


def _named(outer: dict[Label, int], move: list[int], found: dict[str, Domain]) -> dict[Any, Any]:
    true = set(move)
    return decode({label: number in true for label, number in outer.items()}, found)
