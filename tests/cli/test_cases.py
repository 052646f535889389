"""Inputs on which other tools have gone wrong, through the command line."""

import json
import tomllib
from pathlib import Path

import pytest

HERE = Path(__file__).parent
FILES = tomllib.loads((HERE / "files.toml").read_text("utf-8"))["case"]
GROUPS = tomllib.loads((HERE / "formulas.toml").read_text("utf-8"))
FORMULAS = [case for group in GROUPS.values() for case in group]
STATUS = {True: 10, False: 20}


def each(cases, key):
    chosen = [case for case in cases if key in case]
    return pytest.mark.parametrize("case", chosen, ids=lambda c: c.get("about") or c["text"])


@each(FILES, "value")
@pytest.mark.parametrize("flags", [[], ["--no-preprocess"]])
def test_file_gets_its_value_and_move(cli, case, flags):
    result = cli("solve", "-", *flags, input=case["content"])
    assert result.exit_code == STATUS[case["value"]]
    if "move" in case:
        assert result.stdout.splitlines()[1:] == [f"V {literal} 0" for literal in case["move"]]


@each(FILES, "value")
@pytest.mark.parametrize("format", ["text", "ascii", "latex", "qdimacs", "qcir", "qcir-nested"])
def test_file_keeps_its_value_when_converted(cli, case, format):
    converted = cli("convert", "-", "--to", format, input=case["content"]).stdout
    assert cli("solve", "-", input=converted).exit_code == STATUS[case["value"]]


@each(FILES, "value")
def test_file_keeps_its_value_when_preprocessed(cli, case):
    smaller = cli("preprocess", "-", input=case["content"]).stdout
    assert cli("solve", "-", input=smaller).exit_code == STATUS[case["value"]]


@each(FILES, "error")
def test_bad_file_gets_one_message_with_its_name_and_line(cli, case, tmp_path):
    path = tmp_path / "bad"
    path.write_text(case["content"])
    result = cli("solve", path)
    assert (result.exit_code, result.stdout) == (1, "")
    [message] = result.stderr.splitlines()
    assert f"{path}, line " in message
    assert case["error"] in message


@each(FORMULAS, "value")
def test_formula_gets_its_value(cli, case):
    result = cli("solve", "-e", case["text"], "--json")
    assert result.exit_code == STATUS[case["value"]]
    assert json.loads(result.stdout)["result"] is case["value"]


@each(FORMULAS, "value")
def test_formula_keeps_its_value_in_smtlib(cli, case):
    script = cli("convert", "-e", case["text"], "--to", "smtlib").stdout
    assert cli("solve", "-", input=script).exit_code == STATUS[case["value"]]


@each(FORMULAS, "equivalent")
def test_formula_loses_its_quantifiers_and_keeps_its_meaning(cli, case):
    plain = cli("eliminate", "-e", case["text"]).stdout
    assert not {"∀", "∃"} & set(plain)
    assert cli("equivalent", "-e", plain, "-e", case["equivalent"]).exit_code == 10
