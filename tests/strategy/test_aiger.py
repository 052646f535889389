from random import Random

import pytest

from prenex.errors import InputError, UnsupportedError
from prenex.strategy import Strategy
from prenex.strategy.aiger import from_aiger
from tests.strategy import games

SPLICES = [b"0", b"1", b" ", b"\n", b"\xff", b"\x80" * 9, b"-", b"9" * 10, b"9" * 5000, b"c\n"]
SPLICES += [b"i0 1\n", b"o0 result\n", b"\r", b"\0", "²".encode()]


def load(data):
    return Strategy.from_circuit(*from_aiger(data, "s.aag"))


def test_the_stored_format_stays_as_it_is():
    strategy = Strategy.from_circuit(True, ["p", "s"], ["q"], [2, 5], [7])
    tail = b"i0 p\ni1 s\no0 q\nc\nprenex strategy: winner=exists symbols=names\n"
    assert strategy.to_bytes("aag") == b"aag 3 2 0 1 1\n2\n4\n7\n6 5 2\n" + tail
    assert strategy.to_bytes("aig") == b"aig 3 2 0 1 1\n7\n\x01\x03" + tail


def test_binary_gates_may_lie_far_from_their_operands():
    strategy = Strategy.from_circuit(*games.random_circuit(Random(1), 20_000, 300, 50))
    assert load(strategy.to_bytes("aig")) == strategy


def test_ascii_gates_may_come_in_any_order_and_numbering():
    rng = Random(2)
    for _ in range(100):
        _, inputs, outputs, gates, functions = games.random_circuit(rng)
        nodes = [0, *rng.sample(range(1, 1000), 29)]
        spell = [2 * node + sign for node in nodes for sign in (0, 1)]
        lines = [
            f"{spell[10 + n]} {spell[gates[n]]} {spell[gates[n + 1]]}" for n in range(0, 50, 2)
        ]
        rng.shuffle(lines)
        lines = ["aag 1000 4 0 3 25", *spell[2:10:2], *(spell[x] for x in functions), *lines]
        lines += [f"i{n} {x}" for n, x in enumerate(inputs)]
        lines += [f"o{n} {x}" for n, x in enumerate(outputs)]
        strategy = load("\n".join(map(str, lines)).encode())
        assert games.plays_of(strategy) == list(games.plays(inputs, outputs, gates, functions))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not an AIGER certificate"),
        ("p cnf 1 1", "line 1: not an AIGER certificate"),
        ("aag 1 1 0 1", "line 1: expected a header"),
        ("aag 1 0 1 0 0|2 3", "no latches"),
        ("aag 2 1 0 1 1|2|4", "line 3: the file ends where the header promises a gate"),
        ("aag 2 1 0 1 1|2|4|4 2", "line 4: expected a gate"),
        ("aag 2 1 0 1 1|2|4|4 2 6", "line 4: literal 6 is past"),
        ("aag 3 1 0 1 1|2|4|4 2 6", "literal 6 is used but never defined"),
        ("aag 3 1 0 1 0|2|4", "literal 4 is used but never defined"),
        ("aag 3 1 0 1 2|2|4|4 2 6|6 4 4", "depends on itself"),
        ("aag 2 1 0 1 1|2|4|2 1 1", "line 4: literal 2 is defined twice"),
        ("aag 2 1 0 0 0|3", "line 2: literal 3 is negated"),
        ("aag 1 1 0 1 0|2|3", "no symbol table"),
        ("aag 1 1 0 1 0|2|2|i0 p", "which variable o0 is"),
        ("aag 1 1 0 1 0|2|2|i0 p|o0 p", "p stands twice"),
        ("aag 1 1 0 1 0|2|2|i0 p|i0 q", "line 5: symbol i0 is given twice"),
        ("aag 1 1 0 1 0|2|2|i1 p", "symbol i1 is past"),
        ("aag 1 1 0 0 0|2|i0 \x1f", "symbol i0 is not printable"),
        ("aag 1 1 0 0 0|2|i0 p\rq", "symbol i0 is not printable"),
        ("aag 2 1 0 1 0|2|2|4 2 2", "line 4: expected a symbol"),
        ("aig 2 1 0 1 1|4|\x01", "ends after 0 of its 1 gates"),
        ("aig 2 1 0 1 1|4|\x05\x00", "does not come before it"),
        ("aig 2000000000 2000000000 0 0 0|", "which variable i0 is"),
        ("aag 2000000000 2000000000 0 0 0|", "the file ends"),
    ],
)
def test_a_broken_certificate_gets_its_place_and_cause(text, message):
    with pytest.raises(InputError, match=r"^s\.aag") as caught:
        load(text.replace("|", "\n").encode())
    assert message in str(caught.value)


def test_a_name_that_would_not_come_back_is_not_written():
    with pytest.raises(UnsupportedError, match="cannot hold"):
        Strategy.from_circuit(True, [], ["a\nb"], [], [0]).to_bytes()


def mutant(rng):
    strategy = Strategy.from_circuit(*games.random_circuit(rng, 3, 10, 2))
    data = bytearray(strategy.to_bytes(rng.choice(("aag", "aig"))))
    if rng.random() < 0.5:
        del data[data.rindex(rng.choice((b"c\n", b"i0 "))) :]
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(data))
        splice = rng.choice([b"", rng.randbytes(1), b"%d" % rng.randrange(12), rng.choice(SPLICES)])
        data[at : at + rng.choice((0, 1, 1, 1, 4, 1000))] = splice
    return bytes(data)


def survives(data):
    """Whether the reader takes it. If so, it must be written and read again without loss."""
    try:
        strategy = load(data)
    except InputError:
        return False
    assert load(strategy.to_bytes("aag")) == load(strategy.to_bytes("aig")) == strategy
    return True


def test_a_mutated_file_is_read_or_refused_cleanly():
    rng = Random(3)
    assert 200 < sum(survives(mutant(rng)) for _ in range(4000)) < 3000
