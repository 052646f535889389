"""Z3's own quantifier procedures as the judge of formulas with reals."""

import z3

from prenex.formats.smtlib import to_smtlib
from prenex.logic import Xor


def satisfiable(formula):
    solver = z3.Then("simplify", "qe2", "smt").solver()
    solver.add(z3.parse_smt2_string(to_smtlib(formula)))
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def same_meaning(first, second):
    return not satisfiable(Xor(first, second))
