"""Timeouts, Ctrl-C, the memory cap, threads, `fork` and extreme shapes, in the library."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import prenex as px
from prenex.solver import portfolio
from tests.generate import pigeons
from tests.solver.games import random_game

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")


def run_python(program, problem):
    """What a program prints in an interpreter of its own, where `problem` is defined."""
    prelude = "import sys, prenex as px; problem = px.loads(sys.stdin.read())\n"
    command = [sys.executable, "-c", prelude + program]
    run = subprocess.run(command, input=px.dumps(problem), capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


def values(seeds):
    games = [random_game(Random(seed), 20) for seed in seeds]
    return [px.solve(game, engine=engine).value for game in games for engine in (None, "bdd")]


@pytest.mark.parametrize("engine", [None, *px.ENGINES])
def test_a_timeout_is_undecided_and_ends_the_workers(engine):
    before = set(threading.enumerate())
    result = px.solve(pigeons(), engine=engine, timeout=0.2, threads=2, certify=True)
    assert (result.value, result.assignment, result.strategy) == (None, {}, None)
    with pytest.raises(px.UsageError, match="undecided"):
        bool(result)
    for worker in set(threading.enumerate()) - before:
        worker.join(30)
        assert not worker.is_alive()


@posix_only
def test_ctrl_c_raises_and_leaves_the_library_usable():
    program = """
import os, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    px.solve(problem, progress=lambda line: os.kill(os.getpid(), signal.SIGINT))
except KeyboardInterrupt:
    print(px.solve(px.parse("∀p ∃q (p ↔ q)")).value)
"""
    assert run_python(program, pigeons()) == "True\n"


def test_the_interpreter_ends_cleanly_right_after_a_timeout():
    assert run_python("print(px.solve(problem, timeout=0.3).value)", pigeons()) == "None\n"


def test_too_little_memory_is_undecided_and_leaves_the_library_usable():
    program = """
result = px.solve(problem, memory=8)
print(result.value, result.statistics["engines dropped for memory"] > 0)
print(px.solve(px.parse("∀p ∃q (p ↔ q)"), memory=8).value)
"""
    assert run_python(program, pigeons(40)) == "None True\nTrue\n"


@pytest.mark.parametrize("threads", [1, 2])
def test_running_engines_are_dropped_while_the_memory_is_over_the_cap(threads, monkeypatch):
    reports = []
    monkeypatch.setattr(portfolio, "resident", lambda: len(reports) << 40)
    result = px.solve(pigeons(), memory=1000, threads=threads, progress=reports.append)
    assert result.value is None
    assert result.statistics["engines dropped for memory"] > 1


def test_calls_from_several_threads_agree_with_calls_from_one():
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(values, [range(12)] * 6)) == [values(range(12))] * 6


@posix_only
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork")
def test_a_forked_child_solves_while_its_parent_does():
    expected = values(range(8))
    with ThreadPoolExecutor(1) as threads:
        threads.submit(px.solve, pigeons(), timeout=1)
        with multiprocessing.get_context("fork").Pool(2) as children:
            assert children.map_async(values, [range(8)] * 2).get(60) == [expected] * 2


def test_ten_thousand_alternations_are_solved():
    prefix = [("ea"[x % 2], [x]) for x in range(1, 10_001)]
    copies = [[sign * x, -sign * (x + 1)] for x in range(1, 10_000, 2) for sign in (1, -1)]
    game = px.PCNF(prefix, copies)
    assert px.check(game, px.solve(game, certify=True).strategy).winner is True


def test_memory_follows_the_content_and_not_the_largest_variable():
    large = 2**31 - 1
    game = px.PCNF([("e", [large]), ("a", [1])], [[large, 1], [large, -1]])
    assert px.solve(game, memory=64).assignment == {large: True}
