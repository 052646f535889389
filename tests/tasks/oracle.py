"""Generated problems of every kind, each with its truth table."""

import random

from prenex.logic import PCNF, Circuit, Exists, name_of, to_formula
from tests import generate


def random_clauses(rng, variables, count):
    widths = rng.choices([0, 1, 2, 3, 4], [1, 20, 60, 80, 10], k=count)
    return [[rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(w)] for w in widths]


def random_problem(seed):
    """In turn: a propositional formula, a quantified one, a CNF, a PCNF and a circuit."""
    rng = random.Random(seed)
    match seed % 5:
        case 0 | 1:
            return generate.random_formula(rng, 14, "pqrst", quantifiers=seed % 5 == 1)
        case 2:
            return PCNF([], random_clauses(rng, 6, rng.randint(0, 16)))
        case 3:
            return generate.random_pcnf(rng, 7, rng.randint(2, 10))
    matrix = generate.random_formula(rng, 12, "pqrst", quantifiers=False)
    return Circuit([("e", rng.choice(["", "pq"])), ("a", "s"), ("e", "t")], matrix)


def truth_table(problem):
    """The variables that models are about, and each assignment to them with its value."""
    formula = to_formula(problem)
    if not isinstance(problem, PCNF | Circuit):
        labels = sorted(generate.free_names(formula))
    elif isinstance(problem, PCNF) and not problem.bound_prefix:
        labels = list(range(1, problem.variable_count + 1))
    elif not (labels := problem.free):
        labels = problem.prefix[0][1] if problem.prefix[0][0] == "e" else []
        while isinstance(formula, Exists):
            formula = formula.body
    rows = generate.assignments(labels)
    return labels, [(row, holds(formula, row)) for row in rows]


def holds(formula, assignment):
    return generate.value(formula, {name_of(label): on for label, on in assignment.items()})


def frozen(assignments):
    """Assignments in a fixed order, with repeats kept."""
    return sorted(sorted(assignment.items()) for assignment in assignments)


def pigeons(holes):
    return [*map(list, generate.pigeons(holes).clauses)]
