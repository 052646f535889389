import random
import threading

import pytest
from pysat.formula import CNF

from prenex.errors import LimitError, UsageError
from prenex.formats import parse
from prenex.logic import PCNF, Variable, all_of, exists, forall, name_of, variables
from prenex.logic.modelling import finite
from prenex.solver import Solver, record
from tests import generate
from tests.tasks.oracle import frozen, holds, pigeons


class Scratch:
    """What a solver has been told, decided from scratch by the definition."""

    def __init__(self, blocks=(), free=(), parts=()):
        self.blocks, self.free, self.parts = list(blocks), list(free), list(parts)

    def known(self):
        return self.free + [label for _, block in self.blocks for label in block]

    def outermost(self):
        kind = "e" if self.free or not self.blocks else self.blocks[0][0]
        labels = list(self.free)
        for quantifier, block in self.blocks:
            if quantifier != kind:
                break
            labels += block
        return kind == "a", labels

    def value(self, fixed):
        formula = all_of(self.parts)
        for kind, block in reversed([("e", self.free), *self.blocks]):
            unset = [name_of(label) for label in block if label not in fixed]
            formula = (forall if kind == "a" else exists)(unset, formula)
        return holds(formula, fixed)


def check_query(rng, solver, scratch):
    universal, outer = scratch.outermost()
    fixed = {x: rng.random() < 0.5 for x in rng.sample(outer, rng.randint(0, len(outer)))}
    result = solver.solve(fixed)
    assert result.value == scratch.value(fixed)
    if result.value == universal:
        assert result.assignment == {}
    else:
        assert set(result.assignment) == set(outer)
        assert fixed.items() <= result.assignment.items()
        assert scratch.value(result.assignment) == result.value
    if not result:
        assert not scratch.value({label: fixed[label] for label in solver.failed_assumptions()})
    if rng.random() < 0.2:
        rows = [row for row in generate.assignments(outer) if fixed.items() <= row.items()]
        winning = [row for row in rows if scratch.value(row) != universal]
        assert frozen(solver.moves(fixed)) == frozen(winning)


@pytest.mark.parametrize("seed", range(80))
def test_call_sequences_agree_with_solving_from_scratch(seed, monkeypatch):
    rng = random.Random(seed)
    if seed % 8 < 2:
        monkeypatch.setattr(record, "_SPARE_DEAD_CLAUSES", 0)
    labels = list("pqrstuv") if seed % 2 else [1, 2, 3, 5, 80, 900, 2**31 - 1]
    solver, stack = Solver(), [Scratch()]
    for step in range(50):
        scratch = stack[-1]
        unknown = [label for label in labels if label not in scratch.known()]
        move = rng.choice(["block", "add", "add", "push", "pop", "pop", "solve", "solve"])
        if (move == "block" or step < seed % 4) and unknown:
            scratch.blocks.append((rng.choice("aee" if step else "ae"), unknown[:2]))
            solver.add_block(*scratch.blocks[-1])
        elif move == "add":
            if len(stack) == 1 and rng.random() < 0.7:
                continue
            pool = scratch.known() + unknown[: rng.random() < 0.1 or not scratch.known()]
            if seed % 2:
                part = generate.random_formula(rng, 4, pool) | Variable(rng.choice(pool))
                solver.add(part)
            else:
                clause = [rng.choice([-1, 1]) * rng.choice(pool) for _ in range(rng.randint(2, 4))]
                solver.add_clause(clause)
                part = PCNF([], [clause]).to_formula()
            scratch.free += [x for x in unknown if name_of(x) in generate.free_names(part)]
            scratch.parts.append(part)
        elif move == "push" or (move == "pop" and len(stack) == 1):
            solver.push()
            stack.append(Scratch(scratch.blocks, scratch.free, scratch.parts))
        elif move == "pop" and rng.random() < 0.6:
            solver.pop()
            stack.pop()
        else:
            check_query(rng, solver, scratch)


@pytest.mark.parametrize("seed", range(40))
def test_a_solver_starts_from_any_problem(seed):
    rng = random.Random(seed)
    problem = generate.random_pcnf(rng) if seed % 2 else generate.random_closed(rng)
    assert Solver(problem).solve().value == generate.brute_force(problem)


def test_pysats_objects_and_literals_are_taken():
    with Solver(CNF(from_clauses=[[-1, 2], [-2, 3]])) as solver:
        assert solver.solve([1, 9]).assignment == {1: True, 2: True, 3: True, 9: True}
        assert not solver.solve([9, 1, -3])
        assert solver.failed_assumptions() == [1, -3]
        assert not solver.solve([9, -9])
    with pytest.raises(UsageError, match="closed"):
        solver.solve()


@pytest.mark.parametrize("outer", "ae")
def test_finite_variables_are_assumed_and_decoded(outer):
    x, y = finite("x", range(5)), finite("y", range(3))
    solver = Solver()
    solver.add_block(outer, x)
    solver.add_block("e" if outer == "a" else "a", y)
    solver.add(x == y if outer == "a" else x != y)
    assert frozen(solver.moves()) == frozen([{"x": 3}, {"x": 4}])
    assert solver.solve({x: 4}).assignment == {"x": 4}
    assert solver.solve({"x": 1}).assignment == {}
    assert not solver.solve({x: 3 if outer == "a" else 2})
    assert set(solver.failed_assumptions()) == {x}


def test_moves_belong_to_the_formula_at_the_time_of_the_call():
    solver = Solver([[1, 2]])
    moves = solver.moves()
    solver.add_clause([])
    assert len(list(moves)) == 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda solver: solver.pop(), "pop has no push"),
        (lambda solver: solver.solve({"new": True, "q": True}), "q is not in the outermost"),
        (lambda solver: solver.solve([~Variable("r")]), "r is not in the outermost"),
        (lambda solver: solver.solve({"p": 2}), "p is a Boolean variable"),
        (lambda solver: solver.solve([parse("p | q")]), "not a literal"),
        (lambda solver: solver.solve([0]), "count from 1"),
        (lambda solver: solver.solve(timeout=-1), "timeout"),
        (lambda solver: solver.add([[5], [1, 0]]), "holds 0"),
        (lambda solver: solver.add_clause(["p"]), "not a list of integers"),
        (lambda solver: solver.add(finite("p", range(3)) == 1), "different domains"),
        (lambda solver: solver.add_block("a", "new q"), "q is in use"),
        (lambda solver: solver.add_block("all", [7]), '"a" or "e"'),
        (lambda solver: solver.failed_assumptions(), "only after"),
    ],
)
def test_a_mistake_is_named_and_leaves_the_solver_usable(call, cause):
    p, q, r = variables("p q r")
    solver = Solver(exists(p, forall(q, exists(r, p & q.iff(r)))))
    with pytest.raises(UsageError, match=cause):
        call(solver)
    assert solver.solve().assignment == {"p": True}


def test_an_interrupt_stops_only_the_running_call():
    solver, finished = Solver([[-999, *clause] for clause in pigeons(14)]), threading.Event()

    def pester():
        while not finished.wait(0.02):
            solver.interrupt()

    thread = threading.Thread(target=pester)
    thread.start()
    try:
        assert solver.solve([999]).value is None
        with pytest.raises(LimitError, match="interrupted"):
            next(solver.moves([999]))
    finally:
        finished.set()
        thread.join()
    assert solver.solve([999], timeout=0.02).value is None
    assert solver.solve([-999])
