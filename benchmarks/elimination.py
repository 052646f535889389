"""Quantifier elimination over the reals, beside Z3's `qe` and `qe2` and cvc5's `get-qe`.

    python benchmarks/elimination.py [--seed N] [--each N] [--limit SECONDS] [--tools NAME,...]

Every run is a forked process with a limit on CPU time, and reads the same SMT-LIB text. All
results are counted alike: Z3 parses and simplifies them, and an atom and its negation are one.
Z3 also checks that prenex's result is equivalent to the smallest of the peers'.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import time
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import Any

import cvc5  # type: ignore[import-untyped]
import z3

from prenex.elimination import decide, eliminate
from prenex.formats.smtlib import parse_smtlib, to_smtlib
from prenex.logic import (
    And,
    Comparison,
    Exists,
    Forall,
    Formula,
    Or,
    Term,
    exists,
    quantify,
    substitute,
)

FREE = ["a", "b", "c"]
# Bound variables, quantifier blocks and atoms.
NESTED = [(2, 1, 15), (3, 2, 20), (4, 1, 30), (4, 2, 30), (4, 3, 40), (6, 2, 40), (6, 3, 60)]
# Bound variables and inequalities.
POLYHEDRA = [(2, 12), (3, 16), (4, 20), (6, 24)]


def _term(rng: Random, bound: list[str], length: int) -> Term:
    chosen = rng.sample(FREE + bound, length)
    return Term({name: rng.choice([-1, 1]) * rng.randint(1, 9) for name in chosen})


def _takes_both_values(rng: Random, formula: Formula) -> bool:
    """Whether it is true at one of a few random points and false at another."""
    seen = set()
    for reach in (1, 30, 3, 100, 10, 30):
        point = {name: rng.randint(-reach, reach) for name in FREE}
        seen.add(decide(substitute(formula, point))[0])
        if len(seen) == 2:
            return True
    return False


def nested(rng: Random, bound: int, blocks: int, atoms: int) -> Formula:
    """Alternating blocks over a random ∧/∨ tree; drawn until neither valid nor unsatisfiable."""
    names = [f"x{index}" for index in range(bound)]

    def tree(leaves: int) -> Formula:
        if leaves == 1:
            term = _term(rng, names, rng.randint(2, 3))
            return Comparison(term, rng.choice("<≤≥><≤≥>=≠"), rng.randint(-20, 20))
        left = rng.randint(max(1, leaves // 3), leaves - max(1, leaves // 3))
        return rng.choice([And, Or])(tree(left), tree(leaves - left))

    while True:
        formula = tree(atoms)
        for block in range(blocks):
            formula = quantify(Forall if block % 2 else Exists, names[block::blocks], formula)
        if _takes_both_values(rng, formula):
            return formula


def polyhedron(rng: Random, bound: int, rows: int) -> Formula:
    """The shadow of a random polyhedron around the origin, with four variables in each row."""
    names = [f"x{index}" for index in range(bound)]
    while True:
        formula = exists(
            names, And.of(_term(rng, names, 4) <= rng.randint(5, 30) for _ in range(rows))
        )
        if _takes_both_values(rng, formula):
            return formula


def instances(seed: int, each: int) -> Iterator[tuple[str, Formula]]:
    for bound, blocks, atoms in NESTED:
        name = f"nested {bound} variables, {blocks} blocks, {atoms} atoms"
        for index in range(each):
            yield name, nested(Random(f"{seed} {name} {index}"), bound, blocks, atoms)
    for bound, rows in POLYHEDRA:
        name = f"polyhedron {bound} variables, {rows} rows"
        for index in range(each):
            yield name, polyhedron(Random(f"{seed} {name} {index}"), bound, rows)


def _script(term: str) -> str:
    return "".join(f"(declare-const {name} Real)" for name in FREE) + f"(assert {term})"


def _parsed(script: str) -> Any:
    return z3.And(*z3.parse_smt2_string(script))


def run_prenex(script: str) -> str:
    return to_smtlib(eliminate(parse_smtlib(script)))


def run_z3(tactic: str, script: str) -> str:
    return _script(z3.Tactic(tactic)(_parsed(script)).as_expr().sexpr())


def run_cvc5(script: str) -> str:
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    script = script.replace("(assert", "(get-qe").replace("(check-sat)", "")
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "input")
    while not (command := parser.nextCommand()).isNull():
        output = command.invoke(solver, parser.getSymbolManager())
    return _script(output)


TOOLS: dict[str, Callable[[str], str]] = {
    "prenex": run_prenex,
    "qe": partial(run_z3, "qe"),
    "qe2": partial(run_z3, "qe2"),
    "cvc5": run_cvc5,
}


def distinct_atoms(script: str) -> int | None:
    """The number of comparisons in a result, or None if a quantifier is left."""
    seen, pending, count = set(), [z3.simplify(_parsed(script), arith_lhs=True)], 0
    while pending:
        term = pending.pop()
        if z3.is_quantifier(term):
            return None
        if term.get_id() not in seen:
            seen.add(term.get_id())
            children = term.children()
            if children and z3.is_arith(children[0]):
                count += 1
            else:
                pending += children
    return count


def are_equivalent(first: str, second: str) -> bool:
    solver = z3.SolverFor("QF_LRA")
    solver.add(_parsed(first) != _parsed(second))
    return bool(solver.check() == z3.unsat)


def limited(seconds: int, job: Callable[..., Any], *arguments: str) -> tuple[Any, float] | None:
    """A job's result and CPU time, or None if it passes the limit."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def child() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        sender.send((job(*arguments), time.process_time()))

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    try:
        outcome: tuple[Any, float] = receiver.recv()
    except EOFError:
        return None
    finally:
        process.join()
    return outcome


def race(script: str, tools: list[str], limit: int) -> dict[str, tuple[int, float]]:
    """The atoms and the time of each tool that finishes."""
    finished, texts = {}, {}
    for tool in tools:
        if (outcome := limited(limit, TOOLS[tool], script)) is not None:
            texts[tool], seconds = outcome
            if (atoms := distinct_atoms(texts[tool])) is not None:
                finished[tool] = atoms, seconds
    peers = sorted((tool for tool in finished if tool != "prenex"), key=finished.__getitem__)
    if peers and "prenex" in finished:
        verdict = limited(limit, are_equivalent, texts["prenex"], texts[peers[0]])
        if verdict is None:
            print("(the next result's equivalence was not settled in time)")
        elif not verdict[0]:
            raise SystemExit(f"prenex and {peers[0]} disagree on\n{script}")
    return finished


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=2, help="formulas of each size")
    parser.add_argument("--limit", type=int, default=10, help="CPU seconds for each run")
    parser.add_argument("--tools", default=",".join(TOOLS))
    options = parser.parse_args()
    tools = options.tools.split(",")
    print(f"{'atoms and seconds':44}" + "".join(f"{tool:>14}" for tool in tools))
    families: dict[str, list[dict[str, tuple[int, float]]]] = {"nested": [], "polyhedron": []}
    for name, formula in instances(options.seed, options.each):
        row = race(to_smtlib(formula), tools, options.limit)
        families[name.split()[0]].append(row)
        cells = (f"{row[tool][0]} {row[tool][1]:5.2f}" if tool in row else "-" for tool in tools)
        print(f"{name:44}" + "".join(f"{cell:>14}" for cell in cells), flush=True)
    for family, rows in families.items():
        counts = ", ".join(f"{tool} {sum(tool in row for row in rows)}" for tool in tools)
        both = [row for row in rows if "prenex" in row and ("qe" in row or "qe2" in row)]
        ours = sum(row["prenex"][0] for row in both)
        theirs = sum(min(row[tool][0] for tool in ("qe", "qe2") if tool in row) for row in both)
        print(f"{family}: of {len(rows)}, finished by {counts}")
        print(f"  on the {len(both)} of both: {ours} atoms, and {theirs} in Z3's smaller result")


if __name__ == "__main__":
    main()
