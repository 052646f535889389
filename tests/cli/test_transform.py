import gzip
import os

import pytest

from prenex import parse
from tests.generate import equivalent

FORMULA = "¬(p → ∀q (q ∨ ⊥ ∨ r)) ↔ ∃p (p ∧ r)"

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize(
    "words",
    [
        *("simplify", "nnf", "rectify", "prenex", "miniscope", "cnf", "dnf"),
        *("cnf --method tseitin", "cnf --method polarity", "prenex --method nnf --order forall"),
    ],
)
def test_a_rewrite_is_another_formula_of_the_same_meaning(cli, words):
    rewritten = parse(cli("rewrite", *words.split(), "-e", FORMULA).stdout)
    assert rewritten != parse(FORMULA)
    assert equivalent(rewritten, parse(FORMULA))


@pytest.mark.parametrize(
    "words", ["nnf --method tseitin", "cnf --method nnf", "dnf --order forall"]
)
def test_an_option_of_another_form_is_bad_usage(cli, words):
    assert cli("rewrite", *words.split(), "-e", "p").exit_code == 2


def test_the_suffixes_choose_format_and_compression(cli, scratch):
    assert cli("convert", "examples/copy.qdimacs", "-o", "copy.qcir.gz").exit_code == 0
    assert gzip.decompress((scratch / "copy.qcir.gz").read_bytes()).startswith(b"#QCIR-G14\n")


def test_a_failed_conversion_leaves_no_file(cli):
    assert cli("convert", "-e", "x < 1", "-o", "out.qdimacs").exit_code == 1
    assert cli("convert", "-e", "p", "-o", "absent/out.qdimacs").exit_code == 1
    assert os.listdir() == ["examples"]


def test_from_overrides_the_content(cli):
    assert cli("convert", "-e", "0").exit_code == 1
    assert cli("convert", "-e", "0", "--from", "dimacs").stdout == "p cnf 0 1\n0\n"
