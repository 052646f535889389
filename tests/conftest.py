import os
import shutil
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner

from prenex.cli.group import prenex

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_is_heard():
    """A shell's background job inherits an ignored SIGINT, on which the Ctrl-C tests would hang."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def cli():
    """Runs the command line in this process; the result has exit_code, stdout and stderr."""

    def run(*arguments, input=None):
        words = [os.fspath(word) for word in arguments]
        return CliRunner().invoke(prenex, words, input=input, catch_exceptions=False)

    return run


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Moves to an empty folder with a copy of examples/."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path
