"""Equivalence by decision diagrams, for results with too many variables for brute force."""

from functools import cache, reduce

from prenex import logic

# Truth tables indexed by 2·left + right.
AND, OR, XOR, IFF, IMPLIES = (0, 0, 0, 1), (0, 1, 1, 1), (0, 1, 1, 0), (1, 0, 0, 1), (1, 1, 0, 1)
TABLES = {logic.And: AND, logic.Or: OR, logic.Xor: XOR, logic.Iff: IFF, logic.Implies: IMPLIES}


def same_function(first, second):
    levels, nodes = {}, [(float("inf"), 0, 0), (float("inf"), 1, 1)]

    @cache
    def make(level, low, high):
        if low == high:
            return low
        nodes.append((level, low, high))
        return len(nodes) - 1

    @cache
    def apply(table, a, b):
        if a < 2 and b < 2:
            return table[2 * a + b]
        top = min(nodes[a][0], nodes[b][0])
        sides = [nodes[n][1:] if nodes[n][0] == top else (n, n) for n in (a, b)]
        return make(top, *(apply(table, x, y) for x, y in zip(*sides, strict=True)))

    @cache
    def quantify(table, level, a):
        top, low, high = nodes[a]
        if top >= level:
            return apply(table, low, high) if top == level else a
        return make(top, quantify(table, level, low), quantify(table, level, high))

    @cache
    def diagram(node):
        parts = [diagram(child) for child in node.children]
        match node:
            case logic.Constant(value):
                return int(value)
            case logic.Variable(name):
                return make(levels.setdefault(name, len(levels)), 0, 1)
            case logic.Quantifier(name):
                level = levels.setdefault(name, len(levels))
                return quantify(AND if node.universal else OR, level, *parts)
            case logic.Not():
                return apply(XOR, 1, *parts)
            case logic.Ite():
                return apply(AND, apply(IMPLIES, *parts[:2]), apply(OR, parts[0], parts[2]))
        return reduce(lambda a, b: apply(TABLES[type(node)], a, b), parts)

    return diagram(first) == diagram(second)
