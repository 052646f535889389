"""Small random games, their strategies by brute force, and a replay of every play."""

from functools import cache
from itertools import product

from prenex.logic import PCNF, And, Circuit, Ite, Or, Variable, Xor, evaluate
from prenex.strategy import Strategy


def random_game(rng, most=7):
    """A PCNF or a Circuit. Either player may have no variable, and variables may go unused."""
    count = rng.randint(0, most)
    numbers = rng.sample(range(1, 2 * count + 1), count)
    kinds = [rng.choice("aee") for _ in numbers]
    if rng.random() < 0.5:
        clauses = [
            [rng.choice(numbers) * rng.choice((1, -1)) for _ in range(rng.randint(2, 4))]
            for _ in range(rng.randint(0, 2 * count))
        ]
        clauses += [[]] * (rng.random() < 0.05)
        return PCNF([(kind, [x]) for kind, x in zip(kinds, numbers, strict=True)], clauses)
    names = [f"v{x}" for x in numbers]
    pool = [*map(Variable, names)] or [And.of([])]
    for _ in range(2 * count + 1):
        a, b, c = (~x if rng.random() < 0.5 else x for x in rng.choices(pool[-count - 3 :], k=3))
        pool.append(rng.choice([And(a, b), Or(a, b, c), Xor(a, b), Ite(a, b, c)]))
    return Circuit([(kind, [x]) for kind, x in zip(kinds, names, strict=True)], pool[-1])


def order_of(game):
    """Each variable in prefix order, with its owner: True for ∃."""
    return {label: kind == "e" for kind, block in game.prefix for label in block}


def matrix_of(game):
    """The matrix as a function of a whole play."""
    if isinstance(game, PCNF):
        clauses = game.clauses
        return lambda play: all(any(play[abs(x)] == (x > 0) for x in c) for c in clauses)
    formula = Circuit.to_formula(game)
    while formula.has_quantifiers:
        formula = formula.body
    return lambda play: evaluate(formula, play)


def values_of(game):
    """The game's value after the first moves, which are given as a tuple."""
    order, matrix = order_of(game), matrix_of(game)
    owners = list(order.values())

    @cache
    def value(moves=()):
        if len(moves) == len(order):
            return matrix(dict(zip(order, moves, strict=True)))
        return (any if owners[len(moves)] else all)(value((*moves, x)) for x in (False, True))

    return value


def winning_circuit(game):
    """The arguments of `Strategy.from_circuit`, as unshared decision trees."""
    order, value = order_of(game), values_of(game)
    labels, winner = list(order), value()
    inputs = [x for x in order if order[x] != winner]
    outputs = [x for x in order if order[x] == winner]
    gates = []

    def both(a, b):
        gates.extend((a, b))
        return 2 * len(inputs) + len(gates)

    def function(output, moves=()):
        label = labels[len(moves)]
        if order[label] == winner:
            move = value((*moves, False)) != winner
            return int(move) if label == output else function(output, (*moves, move))
        x = 2 * inputs.index(label) + 2
        low, high = (function(output, (*moves, move)) for move in (False, True))
        return both(both(x, high) ^ 1, both(x ^ 1, low) ^ 1) ^ 1

    functions = [function(output) for output in outputs]
    return winner, inputs, outputs, gates, functions


def winning_strategy(game):
    return Strategy.from_circuit(*winning_circuit(game))


def random_circuit(rng, inputs=4, gates=25, outputs=3):
    words = [rng.randrange(2 * (inputs + 1 + n // 2)) for n in range(2 * gates)]
    functions = [rng.randrange(2 * (inputs + gates + 1)) for _ in range(outputs)]
    labels = range(1, inputs + outputs + 1)
    return True, labels[:inputs], labels[inputs:], words, functions


def plays(inputs, outputs, gates, functions):
    """Every play of a circuit, computed without the library."""
    for moves in product((False, True), repeat=len(inputs)):
        nodes = [False, *moves]
        for a, b in zip(gates[::2], gates[1::2], strict=True):
            nodes.append(nodes[a // 2] != a % 2 and nodes[b // 2] != b % 2)
        answers = [nodes[x // 2] != x % 2 for x in functions]
        yield dict(zip([*inputs, *outputs], [*moves, *answers], strict=True))


def plays_of(strategy):
    return list(plays(strategy.inputs, strategy.outputs, strategy.gates, strategy.functions))


def looks_ahead(game, strategy):
    """The outputs whose gates reach an input that is bound later."""
    places = {label: place for place, label in enumerate(order_of(game))}
    reads = [set()] + [{label} for label in strategy.inputs]
    for a, b in zip(strategy.gates[::2], strategy.gates[1::2], strict=True):
        reads.append(reads[a // 2] | reads[b // 2])
    return [
        output
        for output, function in zip(strategy.outputs, strategy.functions, strict=True)
        if any(places[label] > places[output] for label in reads[function // 2])
    ]


def wins_by_replay(game, strategy):
    matrix = matrix_of(game)
    won = all(matrix(play) == strategy.winner for play in plays_of(strategy))
    return won and not looks_ahead(game, strategy)
