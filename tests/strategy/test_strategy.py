import pickle
import re
import shutil
import subprocess
from random import Random

import pytest

from prenex.errors import UsageError
from prenex.formats.text import parse
from prenex.logic import Variable, evaluate
from prenex.strategy import Strategy, check
from tests.strategy import games

# q := ¬p, r := p ∧ s
SMALL = Strategy.from_circuit(True, ["p", "s"], ["q", "r"], [2, 4], [3, 6])


def circuits(count):
    rng = Random(4)
    return [games.random_circuit(rng) for _ in range(count)]


def strategies(count):
    rng = Random(5)
    trees = [games.winning_strategy(games.random_game(rng)) for _ in range(count)]
    return trees + [Strategy.from_circuit(*circuit) for circuit in circuits(count)]


def named(play):
    return {x if isinstance(x, str) else f"x{x}": value for x, value in play.items()}


def test_simplifying_keeps_every_function_and_leaves_no_idle_or_double_gate():
    for circuit in circuits(300):
        strategy = Strategy.from_circuit(*circuit)
        assert games.plays_of(strategy) == list(games.plays(*circuit[1:]))
        gates = list(zip(strategy.gates[::2], strategy.gates[1::2], strict=True))
        assert len(set(gates)) == len(gates)
        assert all(a // 2 > b // 2 > 0 for a, b in gates)
        used = {x // 2 for x in (*strategy.gates, *strategy.functions)}
        assert used >= set(range(5, 5 + strategy.size))


def test_calls_formulas_and_text_all_give_the_circuits_values():
    for strategy in strategies(120):
        formulas = strategy.formulas()
        lines = [line.split(" := ") for line in str(strategy).splitlines()]
        definitions = [(name, parse(text)) for name, text in lines]
        for play in games.plays_of(strategy):
            moves = {x: play[x] for x in strategy.inputs}
            assert moves | strategy(moves) == play
            values = named(moves)
            assert moves | {x: evaluate(f, values) for x, f in formulas.items()} == play
            for name, formula in definitions:
                values[name] = evaluate(formula, values)
            assert values.items() >= named(play).items()


def test_the_moves_so_far_give_the_answers_that_they_settle():
    assert SMALL() == {}
    assert SMALL(p=True) == {"q": False}
    assert SMALL({Variable("p"): False}) == {"q": True, "r": False}


def test_numbered_variables_take_literals():
    strategy = Strategy.from_circuit(False, [1, 2], [3], [2, 5], [6])
    assert strategy([1, -2]) == strategy({"1": 1, "x2": 0}) == {3: True}
    assert strategy.formula(3) == parse("x1 ∧ ¬x2")


@pytest.mark.parametrize("moves", [{"q": True}, {"z": True}, {"p": "no"}, "p", [1, -1], 3])
def test_moves_that_make_no_sense_are_refused(moves):
    with pytest.raises(UsageError):
        SMALL(moves)


@pytest.mark.parametrize(
    ("gates", "function", "text"),
    [
        ([], 3, "¬a"),
        ([3, 5, 8, 7], 11, "a ∨ b ∨ c"),
        ([2, 4, 3, 5, 9, 11], 13, "a ↔ b"),
        ([2, 4, 3, 5, 9, 11], 12, "a ⊕ b"),
    ],
)
def test_functions_read_as_a_person_would_write_them(gates, function, text):
    assert str(Strategy.from_circuit(True, "abc", "q", gates, [function])) == f"q := {text}"


def test_a_deep_shared_circuit_needs_no_recursion_and_linear_text():
    width, gates, last = 3000, [], 2
    for x in range(4, 2 * width + 2, 2):
        first = 2 * width + 2 + len(gates)
        gates += (last, x, last ^ 1, x ^ 1, first ^ 1, first + 3)
        last = first + 4
    inputs = [f"g{n}" for n in range(width)]
    parity = Strategy.from_circuit(True, inputs, ["q"], gates, [last])
    assert parity(dict.fromkeys(inputs, False) | {"g7": True}) == {"q": True}
    assert len(str(parity)) < 40 * width
    assert pickle.loads(pickle.dumps(parity)) == parity


@pytest.mark.parametrize(
    ("inputs", "gates", "functions"),
    [("a", [2, 4], [4]), ("a", [], [4]), ("a", [], [-1]), ("a", [2], [2]), ("q", [], [0])],
)
def test_a_malformed_circuit_is_refused(inputs, gates, functions):
    with pytest.raises(UsageError):
        Strategy.from_circuit(True, inputs, "q", gates, functions)


@pytest.mark.parametrize("name", ["s.aag", "s.aig", "s.certificate"])
def test_a_saved_strategy_loads_as_it_was(tmp_path, name):
    odd = Strategy.from_circuit(False, ["1", "α β"], ["result"], [], [1])
    digits = Strategy.from_circuit(True, ["1"], ["2", "result"], [], [2, 0])
    for strategy in [odd, digits, *strategies(20)]:
        strategy.write(tmp_path / name)
        assert Strategy.read(tmp_path / name) == strategy


def test_a_certificate_saved_by_a_windows_editor_still_checks(tmp_path):
    path = tmp_path / "copy.aag"
    path.write_text("aag 1 1 0 1 0\r\n2\r\n2\r\n\r\ni0 π\r\no0 q", "utf-16", newline="")
    assert check(parse("∀π ∃q (π ↔ q)"), Strategy.read(path))


def test_verilog_gives_every_variable_a_legal_name_of_its_own():
    inputs = ["wire", "wire_", "p'", "p_", "α", "1", "x1", "g1"]
    text = Strategy.from_circuit(True, inputs, ["q"], [2, 4], [18]).to_bytes("verilog").decode()
    declared = re.findall(r"^  (?:input|output|wire) ([A-Za-z_]\w*);", text, re.M | re.A)
    assert len(set(declared) - {"wire"}) == len(inputs) + 2


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs Debian's berkeley-abc")
def test_abc_reads_the_aiger_and_the_verilog_as_the_same_circuit(tmp_path):
    odd = Strategy.from_circuit(True, ["wire", "p'", "α"], ["1", "q"], [2, 4, 8, 7], [11, 1])
    chosen = [odd, *(strategy for strategy in strategies(8) if strategy.outputs)]
    script = []
    for number, strategy in enumerate(chosen):
        strategy.write(tmp_path / f"{number}.aig")
        strategy.write(tmp_path / f"{number}.v")
        script.append(f"read {number}.v; strash; write_aiger v{number}.aig")
        script.append(f"read {number}.aig; write_aiger -s a{number}.aig; cec -n v{number}.aig")
    command = ["berkeley-abc", "-c", "; ".join(script)]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert output.count("Networks are equivalent") == len(chosen), output
    for number, strategy in enumerate(chosen[1:], 1):
        rewritten = Strategy.read(tmp_path / f"a{number}.aig")
        assert games.plays_of(rewritten) == games.plays_of(strategy)
