"""The example programs are right, beyond the runs that their pages show."""

import random
import runpy
from functools import cache
from itertools import product
from pathlib import Path

import prenex as px
from prenex.logic import And, Iff, Implies, Not, Or, Variable
from tests import generate


@cache
def example(name):
    return runpy.run_path(str(Path(__file__).parent.parent / "examples" / f"{name}.py"))


def test_the_hex_strategy_beats_every_legal_defence():
    game = example("hex")
    assert len(game["PATHS"]) == 8
    strategy = px.solve(game["black_wins"](), certify=True).strategy
    for first, second in product(game["CELLS"], repeat=2):
        answer = strategy({"move[1]": first, "move[3]": second})
        played = [answer["move[0]"], first, answer["move[2]"], second, answer["move[4]"]]
        assert len(set(played)) == 5 or first == played[0] or second in played[:3]
        assert sorted(played[::2]) in map(sorted, game["PATHS"])


def test_the_synthesised_box_computes_the_carry():
    box = example("synthesis")["fill"](2).strategy
    for a, b in product(range(4), repeat=2):
        assert box(a0=a & 1, a1=a >> 1, b0=b & 1, b1=b >> 1) == {"gap": a + b >= 4}


def test_squaring_covers_exactly_its_number_of_steps():
    program = example("reachability")
    s, t = program["state"]("s"), program["state"]("t")
    idle = px.all_of(process == "idle" for process in s)
    lock = program["look_then_enter"]
    reached = [px.count(idle & program["reaches"](lock, s, t, k)) for k in range(3)]
    assert reached == [3, 6, 9]


def test_modal_validity_agrees_with_a_tableau():
    modal = example("modal")
    bodies, rng = modal["BODIES"], random.Random(0)

    def random_modal(depth):
        if depth == 0 or rng.random() < 0.1:
            return Variable(rng.choice("pq"))
        if rng.random() < 0.5:
            return modal[rng.choice(["box", "diamond"])](random_modal(depth - 1))
        return rng.choice([And, Or, Implies])(random_modal(depth - 1), ~random_modal(depth - 1))

    def has_model(formula):
        for world in generate.assignments(generate.free_names(formula)):
            true = [bodies[name] for name, on in world.items() if on and name in bodies]
            false = [bodies[name] for name, on in world.items() if not on and name in bodies]
            if generate.value(formula, world) and all(
                has_model(px.all_of(true, ~f)) for f in false
            ):
                return True
        return False

    verdicts = set()
    for _ in range(30):
        a, b = random_modal(2), random_modal(2)
        claim = modal["box"](a & random_modal(2)) >> modal["box"](rng.choice([a, b]))
        verdicts.add(modal["is_valid"](claim))
        assert modal["is_valid"](claim) == (not has_model(~claim))
    assert verdicts == {False, True}


def test_three_valued_validity_agrees_with_the_tables():
    program, rng = example("three_valued"), random.Random(0)

    def random_claim(depth):
        if depth == 0:
            return Variable(rng.choice("pq"))
        kind = rng.choice([Not, And, Or, Implies, Implies, Iff])
        return kind(*(random_claim(depth - 1) for _ in range(1 if kind is Not else 2)))

    def value(formula, row):
        if isinstance(formula, Variable):
            return program["VALUES"].index(row[formula.name])
        return program["TABLES"][type(formula)](*(value(part, row) for part in formula.children))

    rows = [{"p": p, "q": q} for p, q in product(program["VALUES"], repeat=2)]
    for _ in range(30):
        claim = random_claim(1) >> random_claim(2)
        refutation = program["counterexample"](claim)
        assert (refutation is None) == all(value(claim, row) == 2 for row in rows)
        assert refutation is None or value(claim, refutation) < 2
