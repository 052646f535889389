import random
import subprocess
import sys
from pathlib import Path

import pytest
from pysat.formula import CNF

from prenex.errors import UsageError
from prenex.formats import parse
from prenex.logic import PCNF, Exists, Forall, to_formula, variables
from prenex.logic.modelling import finite
from prenex.tasks import entails, equivalent, satisfiable, valid
from prenex.tasks.encoding import strip
from tests import generate
from tests.tasks.oracle import holds, pigeons, random_problem


def rows(*formulas):
    return list(generate.assignments(set().union(*map(generate.free_names, formulas))))


@pytest.mark.parametrize("seed", range(100))
def test_satisfiability_and_validity_agree_with_the_truth_table(seed):
    problem = random_problem(seed)
    formula = to_formula(problem)
    values = [holds(formula, row) for row in rows(formula)]
    model, counterexample = satisfiable(problem), valid(problem)
    assert (model.value, counterexample.value) == (any(values), all(values))
    assert holds(strip(Exists, formula), model.assignment) if model else not model.assignment
    if not counterexample:
        assert not holds(strip(Forall, formula), counterexample.assignment)


@pytest.mark.parametrize("seed", range(80))
def test_entailment_and_equivalence_agree_with_the_truth_table(seed):
    rng = random.Random(seed)
    a, b = (generate.random_formula(rng, rng.randint(1, 7), "pqr") for _ in "ab")
    for result, claim in (entails(a, b), a >> b), (equivalent(a, b), a.iff(b)):
        assert result.value == all(holds(claim, row) for row in rows(a, b))
        assert result.assignment == {} if result else not holds(claim, result.assignment)


def test_premises_come_as_a_list_and_clauses_keep_their_numbers():
    p, q = variables("p q")
    assert entails([p, p >> q], q)
    assert entails([], p | ~p)
    assert entails(CNF(from_clauses=[[1, 20]]), [[1]]).assignment == {1: False, 20: True}


def test_a_free_finite_variable_has_only_legal_values():
    x = finite("x", range(5))
    assert valid(x < 5)
    assert valid(x < 4).assignment == {"x": 4}
    assert equivalent(x > 2, x.among([3, 4]))
    assert not satisfiable(~x.among(range(5)))


def test_arithmetic_gets_exact_counterexamples():
    assert entails(parse("x < y & y < z"), parse("x < z"))
    assert 0 < valid(parse("x <= 0 | 3x >= 1")).assignment["x"] * 3 < 1


def test_memory_does_not_follow_the_largest_variable():
    assert satisfiable([[2**31 - 1], [-5]]).assignment == {5: False, 2**31 - 1: True}


def test_a_hard_instance_is_undecided_when_the_time_runs_out():
    assert satisfiable(PCNF([], pigeons(14)), timeout=0.05).value is None


def test_text_is_not_taken_for_a_formula():
    with pytest.raises(UsageError, match="expected a formula"):
        satisfiable("p & q")


CTRL_C = """
import signal, subprocess, os, sys
from prenex import tasks
from tests.tasks.oracle import pigeons
signal.signal(signal.SIGINT, signal.default_int_handler)
tasks.satisfiable([[1]]), tasks.maxsat([[1]])
for task in tasks.satisfiable, tasks.core, tasks.maxsat:
    try:
        subprocess.Popen(["sh", "-c", f"sleep 0.4; kill -INT {os.getpid()}"])
        task(pigeons(14))
    except KeyboardInterrupt:
        print("stopped")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_one_task_after_another():
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", CTRL_C], capture_output=True, cwd=root, timeout=120)
    assert (run.returncode, run.stdout.split(), run.stderr) == (0, [b"stopped"] * 3, b"")
