import errno
import os
import random

import pytest

from prenex import PrenexError, UnsupportedError, UsageError, parse
from prenex.formats import dumps, loads, read, write, write_atomically
from prenex.logic import to_formula
from tests.generate import brute_force, equivalent, random_closed, random_formula, random_pcnf

pytestmark = pytest.mark.filterwarnings("ignore::prenex.PrenexWarning")


def test_qdimacs_reads_back_as_it_was():
    for seed in range(200):
        pcnf = random_pcnf(random.Random(seed))
        assert loads(dumps(pcnf)) == pcnf


def test_clauses_keep_their_value_in_qcir():
    for seed in range(100):
        pcnf = random_pcnf(random.Random(seed))
        assert brute_force(loads(dumps(pcnf, "qcir"))) == brute_force(pcnf)


@pytest.mark.parametrize("format", ["qcir", "qcir-nested"])
def test_formulas_keep_their_meaning_in_qcir(format):
    for seed in range(150):
        formula = random_formula(random.Random(seed), 7, ["p", "2", "10", "q_1"])
        assert equivalent(to_formula(loads(dumps(formula, format))), formula)


def test_formulas_keep_their_value_in_qdimacs():
    for seed in range(60):
        formula = random_closed(random.Random(seed), 4, "pq")
        assert brute_force(loads(dumps(formula, "qdimacs"))) == brute_force(formula)


def test_names_that_a_format_cannot_hold_stand_in_comments():
    formula = parse("∀α ∃output (α ↔ output)")
    assert dumps(formula, "qdimacs").startswith("c 1 α\nc 2 output\np cnf")
    assert dumps(formula, "qcir").startswith("#QCIR-G14\n# 1 α\n# 2 output\nforall(1)\n")


def test_what_a_format_cannot_say_is_refused():
    for text, format in [("∀p p", "dimacs"), ("x < 1", "qcir"), ("x < 1", "qcir-nested")]:
        with pytest.raises(UnsupportedError):
            dumps(parse(text), format)
    with pytest.raises(UsageError):
        dumps(parse("p"), "pdf")


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz"])
def test_a_compressed_file_reads_back(suffix, tmp_path):
    path = tmp_path / f"p.txt{suffix}"
    write(parse("p ∧ q"), path)
    assert path.read_bytes() != "p ∧ q\n".encode()
    assert read(path) == parse("p ∧ q")


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(PrenexError, match="No space left"):
        write_atomically(tmp_path / "out", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    (tmp_path / "out").touch(0o600)
    (tmp_path / "link").symlink_to("out")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "out").read_text() == "new"
    assert (tmp_path / "out").stat().st_mode & 0o777 == 0o600
