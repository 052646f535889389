import os
import subprocess
import sys

import pytest

from prenex import parse

CONVERT = [sys.executable, "-m", "prenex", "convert", "-e"]
needs_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_without_the_symbols_gets_the_same_formula(encoding):
    text = "∀p ∃q (p ↔ ¬q ∨ ⊤ ∧ x ≤ 1 → p ⊕ ⊥)"
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    printed = subprocess.check_output([*CONVERT, text], env=environment, encoding=encoding)
    assert parse(printed) == parse(text)


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*CONVERT, "p"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


@needs_full_disk
@pytest.mark.parametrize("flags", [[], ["-o", "/dev/full"], ["--help"]])
def test_a_full_disk_gets_one_message(flags):
    with open("/dev/full", "w") as full:
        run = subprocess.run([*CONVERT, "p", *flags], stdout=full, stderr=subprocess.PIPE)
    [message] = run.stderr.splitlines()
    assert run.returncode == 1
    assert b"No space left" in message
