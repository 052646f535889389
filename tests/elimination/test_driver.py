import _thread
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import pytest

from prenex.elimination import METHODS, decide, eliminate
from prenex.errors import LimitError, PrenexWarning, UnsupportedError, UsageError
from prenex.formats import parse
from prenex.logic import TRUE, And, Exists, Forall, Or, Real, Variable, exists, reals
from tests.elimination.test_reals import alternating


def pigeons(count=14):
    """Too many distinct reals for the values that they may take: out of Z3's reach."""
    names = reals(f"x{i}" for i in range(count))
    places = [Or.of(x == hole for hole in range(count - 1)) for x in names]
    return And(*places, *(x != y for x, y in combinations(names, 2)))


def workers_end():
    workers = [thread for thread in threading.enumerate() if thread.name == "prenex elimination"]
    for worker in workers:
        worker.join(60)
    return not any(worker.is_alive() for worker in workers)


def test_a_timeout_ends_the_search():
    assert decide(pigeons(), timeout=0.2) == (None, {})
    with pytest.raises(LimitError, match="time limit"):
        eliminate(pigeons(), timeout=0.2)
    assert workers_end()


@pytest.mark.parametrize("method", ["shannon", "bdd"])
def test_a_timeout_ends_a_textbook_method(method):
    a, b = ([Variable(f"{letter}{i}") for i in range(40)] for letter in "ab")
    formula = exists(a, And(Or(*a), *(x.iff(y) for x, y in zip(a, b, strict=True))))
    with pytest.raises(LimitError, match="time limit"):
        eliminate(formula, method=method, timeout=0.1)
    assert workers_end()


def test_ctrl_c_ends_the_search_and_leaves_the_library_usable():
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        decide(pigeons())
    assert workers_end()
    assert decide(parse("0 < x ∧ x < 1"))[0]


def test_results_are_the_same_on_every_call_and_thread():
    formulas = list(alternating(10))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(eliminate, formulas[::-1]))
    assert results[::-1] == [eliminate(formula) for formula in formulas]


def test_results_do_not_depend_on_the_hash_seed():
    formula = Or(*alternating(4), parse("∃p,q. (p ⊕ r ∨ s) ∧ (q ↔ p ∧ t) ∧ (q ∨ a < b)"))
    command = [sys.executable, "-m", "prenex", "eliminate", "-e", str(~formula)]
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed, "PYTHONUTF8": "1"}
        output = subprocess.check_output(command, env=environment, encoding="utf-8")
        assert output.strip() == str(eliminate(~formula))


def test_depth_is_no_obstacle():
    formula = Real("x") < 0
    for level in range(1500):
        name = Variable(f"p{level}")
        formula = Exists(name, name & formula) if level % 2 else Forall(name, name | formula)
    assert eliminate(formula) is parse("x < 0")


def test_a_bad_request_is_named():
    with pytest.raises(UsageError, match="choose from auto"):
        eliminate(TRUE, method="cooper")
    with pytest.raises(UsageError, match="timeout"):
        eliminate(TRUE, timeout=-1)
    with pytest.raises(UsageError, match="both as a Boolean and as a real"):
        eliminate(Variable("x") & (Real("x") < 1))
    with pytest.warns(PrenexWarning, match="r is not free"):
        eliminate(parse("p ∧ q"), "r")


@pytest.mark.parametrize("method", METHODS[1:-1])
def test_a_boolean_method_takes_comparisons_but_no_real_quantifier(method):
    assert eliminate(parse("∃b. b ∧ r < 5"), method=method) is parse("r < 5")
    with pytest.raises(UnsupportedError, match="real variable y"):
        eliminate(parse("∃y. x < y"), method=method)
