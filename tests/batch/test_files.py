import gzip
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from prenex.batch import files, read_rows, solve_files
from prenex.errors import InputError
from prenex.formats import write
from prenex.strategy import Strategy
from tests.batch import samples
from tests.generate import pigeons


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/deep").mkdir(parents=True)
    Path("in/a.qdimacs.gz").write_bytes(gzip.compress(samples.TRUE.encode()))
    Path("in/deep/b.txt").write_text(samples.FALSE, "utf-8")


def results(rows):
    return [(Path(row.file).name, row.result) for row in rows]


def test_a_folder_gives_one_checked_row_for_each_formula_file():
    for name in ("README.txt", "a.aag", "notes.md", ".hidden.cnf"):
        Path("in", name).write_text("not a formula")
    Path("in/bad.qdimacs").write_text("p cnf 1 1\n1 x 0\n")
    rows = solve_files(["in", "in/deep/b.txt"], certify=True)
    assert results(rows) == [("a.qdimacs.gz", "true"), ("bad.qdimacs", "error"), ("b.txt", "false")]
    assert [row.certificate for row in rows] == ["valid", "", "valid"]
    assert rows[1].message.startswith("line 2")


def test_a_wrong_strategy_is_reported(monkeypatch):
    real = files.solve

    def spoilt(*arguments, **options):
        result = real(*arguments, **options)
        return type(result)(True, {}, Strategy.from_circuit(True, [1], [2], [], [3]))

    monkeypatch.setattr(files, "solve", spoilt)
    settings = files._Settings(60, True, None, None)
    *_, row = files.solve_file(files.Row("a", "timeout"), samples.TRUE.encode(), settings)
    assert (row.certificate, row.message) == ("invalid", "the strategy for ∃ loses a play")


def test_a_timeout_is_a_row_and_is_tried_again_only_with_more_time():
    write(pigeons(), "hard.cnf")
    (first,) = solve_files(["hard.cnf"], timeout=0.2, csv="r.csv")
    assert first.result == "timeout"
    assert solve_files(["hard.cnf"], timeout=0.1, csv="r.csv") == [first]
    assert [row.limit for row in solve_files(["hard.cnf"], timeout=0.3, csv="r.csv")] == [0.3]
    assert len(read_rows("r.csv")) == 1


def test_a_crash_is_one_files_row():
    write(pigeons(), "hard.cnf")
    before = psutil.Process().children()

    def kill_the_first_solver(done, _):
        for child in psutil.Process().children():
            if not done and child not in before and not killed:
                killed.append(child.kill())

    killed = []
    rows = solve_files(["hard.cnf", "in/deep"], jobs=1, progress=kill_the_first_solver)
    assert results(rows) == [("hard.cnf", "crash"), ("b.txt", "false")]


def test_a_killed_run_leaves_no_process_and_resumes_with_what_is_missing_or_changed():
    write(pigeons(), "in/z.cnf")
    command = [sys.executable, "-m", "prenex", "batch", "in", "--csv", "r.csv", "--jobs", "1"]
    with subprocess.Popen(command) as process:
        try:
            samples.until(lambda: Path("r.csv").exists() and len(read_rows("r.csv")) == 2)
            solvers = samples.until(psutil.Process(process.pid).children)
        finally:
            process.kill()
    assert samples.until(lambda: all(samples.is_gone(solver.pid) for solver in solvers))
    kept = read_rows("r.csv")[0]
    with open("r.csv", "a") as stream:
        stream.write("in/z.cnf,tr")
    Path("in/z.cnf").write_text(samples.TRUE)
    Path("in/deep/b.txt").write_text("true")
    rows = solve_files(["in"], timeout=59, csv="r.csv")
    assert results(rows) == [("a.qdimacs.gz", "true"), ("b.txt", "true"), ("z.cnf", "true")]
    assert rows[0] == kept
    assert sorted(read_rows("r.csv")) == rows


@pytest.mark.parametrize(("path", "cause"), [("nowhere", "no such file"), ("empty", "no formula")])
def test_a_path_without_formulas_stops_the_run_before_it_starts(path, cause):
    Path("empty").mkdir()
    with pytest.raises(InputError, match=cause):
        solve_files(["in", path], csv="r.csv")
    assert not Path("r.csv").exists()
