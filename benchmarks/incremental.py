"""Time 100 related queries on one `Solver` against solving each anew, by CPU time.

    python benchmarks/incremental.py

"Anew" is measured both ways that a user has: a new `Solver`, and `solve` on one thread (on
every tenth query, times ten). The ratio is to the faster of them.
The exit status is 1 if any answers differ.
"""

from __future__ import annotations

import random
import runpy
import sys
import time
from collections.abc import Callable
from pathlib import Path

import prenex as px
from prenex.rewrite import to_pcnf

QUERIES = 100
Clauses = list[list[int]]


def signed(rng: random.Random, variables: list[int]) -> list[int]:
    return [rng.choice([-1, 1]) * variable for variable in variables]


def random_sat(rng: random.Random) -> px.PCNF:
    variables = list(range(1, 151))
    return px.PCNF([("e", variables)], [signed(rng, rng.sample(variables, 3)) for _ in range(610)])


def random_qbf(rng: random.Random) -> px.PCNF:
    """∃∀∃, with one literal of each outer block and three of the innermost in a clause."""
    blocks = [list(range(*bounds)) for bounds in ((1, 31), (31, 37), (37, 67))]
    clauses = [
        signed(rng, [rng.choice(blocks[0]), rng.choice(blocks[1]), *rng.sample(blocks[2], 3)])
        for _ in range(400)
    ]
    return px.PCNF(list(zip("eae", blocks, strict=True)), clauses)


def hex_game() -> px.PCNF:
    """The game of examples/hex.py, with five blocks; the queries restrict Black's first move."""
    program = runpy.run_path(str(Path(__file__).parent.parent / "examples" / "hex.py"))
    return to_pcnf(program["black_wins"]())[0]


def queens(size: int = 12) -> px.PCNF:
    board = px.indexed("queen", size, size)
    lines: dict[tuple[int, int], list[px.Formula]] = {}
    for (row, column), queen in board.items():
        for line in enumerate((row, column, row + column, row - column)):
            lines.setdefault(line, []).append(queen)
    rules = ((px.exactly if kind < 2 else px.at_most)(1, line) for (kind, _), line in lines.items())
    return to_pcnf(px.all_of(rules))[0]


def timed(answer: Callable[[Clauses], bool | None], queries: list[Clauses]) -> tuple[float, list]:
    start = time.process_time()
    answers = [answer(query) for query in queries]
    return time.process_time() - start, answers


def race(title: str, base: px.PCNF, queries: list[Clauses]) -> bool:
    """A query is some more clauses: assumptions if they are units, and otherwise pushed."""
    prefix, clauses, solver = base.prefix, base.clauses, px.Solver(base)

    def incrementally(query: Clauses) -> bool | None:
        if all(len(clause) == 1 for clause in query):
            return solver.solve([literal for (literal,) in query]).value
        solver.push()
        solver.add(query)
        value = solver.solve().value
        solver.pop()
        return value

    kept, answers = timed(incrementally, queries)
    fresh, second = timed(lambda q: px.Solver(px.PCNF(prefix, clauses + q)).solve().value, queries)
    tenth, third = timed(
        lambda q: px.solve(px.PCNF(prefix, clauses + q), threads=1).value, queries[::10]
    )
    whole = 10 * tenth
    print(
        f"{title}: {sum(answers)} true; one Solver {kept:.2f} s, new Solvers {fresh:.2f} s,",
        f"solve {whole:.2f} s; ratio {min(fresh, whole) / kept:.1f}",
        flush=True,
    )
    return answers == second and answers[::10] == third


def main() -> int:
    rng, agreed = random.Random(0), True
    for name, base in (
        ("3-SAT", random_sat(rng)),
        ("∃∀∃", random_qbf(rng)),
        ("Hex", hex_game()),
        ("queens", queens()),
    ):
        outer = base.free or base.prefix[0][1]
        units = [[[x] for x in signed(rng, rng.sample(outer, 3))] for _ in range(QUERIES)]
        pushed = [[signed(rng, rng.sample(outer, 2)) for _ in range(6)] for _ in range(QUERIES)]
        agreed &= race(f"{name}, 3 assumptions", base, units)
        agreed &= race(f"{name}, 6 pushed clauses", base, pushed)
    return int(not agreed)


if __name__ == "__main__":
    sys.exit(main())
