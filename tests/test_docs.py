"""Every page's examples run, in order, in a folder with a copy of examples/.

A console block holds `$ command` lines, each followed by what it prints on both streams. A pycon
block is a doctest. In either, `...` matches anything.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.MULTILINE)
PYTHON = shlex.quote(sys.executable)
PRELUDE = f'prenex() {{ {PYTHON} -m prenex "$@"; }}; python() {{ {PYTHON} "$@"; }}; '


def page_name(page):
    return str(page.relative_to(ROOT))


def matches(expected, printed):
    pattern = "".join(
        r"(?:.*\n)*?"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.rstrip().split("..."))) + r"\n"
        for line in expected.strip("\n").splitlines()
    )
    lines = "".join(line.rstrip() + "\n" for line in printed.strip("\n").splitlines())
    return re.fullmatch(pattern, lines)


def run_console(block):
    environment = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1", "COLUMNS": "100"}
    _, *parts = COMMAND.split(block)
    for command, expected in zip(parts[::2], parts[1::2], strict=True):
        printed = subprocess.run(
            ["bash", "-c", PRELUDE + command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=environment,
        ).stdout
        assert matches(expected, printed), f"$ {command}\n{printed}\nThe page says:\n{expected}"


def run_doctest(block, names, page, line):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), line)
    report = []
    doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, None, report.append, False)
    assert not report, "".join(report)
    return test.globs


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_examples_print_what_the_page_says(page, scratch):
    text, names = page.read_text("utf-8"), {}
    for block in BLOCK.finditer(text):
        if block[1] == "console":
            run_console(block[2])
        else:
            names = run_doctest(block[2], names, page, text.count("\n", 0, block.start(2)))


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_to_files_of_the_project(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
