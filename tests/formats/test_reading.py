import bz2
import gzip
import lzma
import random
import warnings

import pytest

from prenex import PCNF, InputError, LimitError, PrenexError, PrenexWarning
from prenex.formats import Document, dumps, files, loads, read

CLEAN = {
    "qdimacs": "c café\np cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n",
    "qcir": "#QCIR-G14\n# café\nforall(p)\nexists(q)\noutput(-g)\ng = xor(p, -q)\n",
    "text": "# café\nforall p. exists q.\n p -> ¬q & x - 1 < 0\n",
    "smtlib": "; café\n(declare-const x Real)\n(assert (< (- x) 1))\n(check-sat)\n",
}
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 LE without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 BE without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "Windows-1252 in a comment": lambda text: text.encode().replace("é".encode(), b"\xe9\x85\x81"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n ")).encode(),
    "no final line end": lambda text: text.rstrip().encode(),
    "minus signs": lambda text: text.replace("-", "−").encode(),
    "dashes": lambda text: text.replace("-", "–").encode("cp1252"),
    "colour codes": lambda text: f"\x1b[1;32m{text}\x1b[0m".encode(),
    "DOS end of file": lambda text: text.encode() + b"\x1a",
    "gzip of UTF-16": lambda text: gzip.compress(text.encode("utf-16"), mtime=0),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


@pytest.mark.parametrize("format", CLEAN)
@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one(format, way):
    document = Document.from_data(SAVED[way](CLEAN[format]))
    assert (document.format, document.problem()) == (format, loads(CLEAN[format]))


@pytest.mark.parametrize("format", CLEAN)
@pytest.mark.parametrize("suffix", ["", ".txt", ".qdimacs", ".qcir", ".smt2", ".wcnf", ".gz"])
def test_a_wrong_suffix_does_not_matter(format, suffix, tmp_path):
    path = tmp_path / f"input{suffix}"
    path.write_text(CLEAN[format], "utf-8")
    assert read(path) == loads(CLEAN[format])


@pytest.mark.parametrize("text", ["c", "c & d", "p | cnf", "a", "c >\n0", "(assert | p)", "1 < x"])
def test_text_that_starts_like_another_format_is_text(text):
    assert Document.from_data(text).format == "text"


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (" \n", 1, "empty"),
        ("p cnf 2 1\n1 2", 2, "cut off"),
        ("p cnf 2 1\na 1 0\n", 2, "cut off"),
        ("p cnf 2 500\n1 0\n2 0\n", 3, "cut off"),
        ("p cnf 2\n1 0\n", 1, "header"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n", 3, "header"),
        ("p cnf 2 1\n1 0\na 2 0\n", 3, "before the clauses"),
        ("p cnf 2 1\na 1\ne 2 0\n1 0\n", 3, "the 0 that ends"),
        ("p cnf 2 1\na -1 0\n1 0\n", 2, "positive"),
        ("p cnf 2 1\nd 2 1 0\n1 0\n", 2, "DQBF"),
        ("p cnf 2 1\r1 2x 0\r", 2, "'2x'"),
        ("p cnf 2 1\n1 -0\n", 2, "'-0'"),
        ("p cnf 2 1\n4294967297 0\n", 2, "limit"),
        ("p cnf 2 2\n1 0\n%\n2 0\n", 4, "after '%'"),
        ("exists(x)\noutput(g)\ng = and(x, h)\n", 3, "'h' is undefined"),
        ("exists(x)\ng = and(x)\n", 2, "no output"),
        ("exists(x)\noutput(x)\noutput(-x)\n", 3, "second output"),
        ("exists(x)\nforall(x)\noutput(x)\n", 2, "bound twice"),
        ("exists(x)\noutput(g)\ng = and(x)\ng = or()\n", 4, "defined twice"),
        ("exists(x)\noutput(x)\nx = and()\n", 3, "both a variable and a gate"),
        ("exists(x)\noutput(g)\ng = and(g)\n", 3, "cycle"),
        ("exists(x)\noutput(g)\ng = nand(x)\n", 3, "nand"),
        ("exists(x)\noutput(g)\ng = ite(x, x)\n", 3, "three inputs"),
        ("exists(x)\noutput(g)\ng = an", 3, "cut off"),
        ("p wcnf 1 1 2\n1 1 0\n", None, "maxsat"),
        ("3 1 0\nh -1 0\n", None, "maxsat"),
        ("aag 0 0 0 0 0\n", None, "AIGER"),
        (b"\x7fELF\x02\x01\x01\x00", 1, "binary"),
        (b"PK\x03\x04", None, "ZIP"),
        ("p\nq".encode("utf-16")[:-1], 2, "UTF-16"),
        (gzip.compress(b"p cnf 0 0\n", mtime=0)[:-5], None, "cut off"),
        (b"\x1f\x8b\x08" + bytes(7) + b"\xff" * 9, None, "damaged"),
    ],
)
def test_bad_input_names_its_line_and_cause(content, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(content, "name")
    assert (caught.value.source, caught.value.line) == ("name", line)


@pytest.mark.parametrize(
    ("content", "clean", "warning"),
    [
        ("1 2 0\n", "p cnf 2 1\n1 2 0", "no header"),
        ("p cnf 2 1\n1 2\n", "p cnf 2 1\n1 2 0", "no closing 0"),
        ("p cnf 2 1\n1 2 0\n0\n", "p cnf 2 1\n1 2 0", "lone 0"),
        ("p cnf 2 3\n1 2 0\n", "p cnf 2 1\n1 2 0", "may be cut off"),
        ("p cnf 1 1\n1 0\n2 0\n", "p cnf 2 2\n1 0 2 0", "clause count is 1"),
        ("g = or()\ng = and()\noutput(g)", "output(g)\ng = and()", "line 2: 'g' is defined again"),
        ("output(g)\nh = exists(x; x)\ng = and(h, x)", "(∃x x) ∧ x", "variable x is free"),
    ],
)
def test_a_doubtful_departure_is_accepted_with_a_warning(content, clean, warning):
    with pytest.warns(PrenexWarning, match=warning):
        assert loads(content) == loads(clean)


@pytest.mark.filterwarnings("error")
def test_a_repeated_gate_is_one_gate():
    assert loads("output(g)\ng = and()\ng = and()") == loads("output(g)\ng = and()")


def test_neither_the_header_nor_a_large_variable_costs_memory():
    pcnf = loads("p cnf 99999999999999 1\na 2147483647 0\n-2147483647 0\n")
    assert pcnf == PCNF([("a", [2**31 - 1])], [[1 - 2**31]])


def test_a_long_chain_of_gates_in_reverse_needs_no_recursion():
    gates = "".join(f"g{n} = and(-g{n + 1})\n" for n in range(300_000))
    assert loads(f"exists(g300000)\noutput(g0)\n{gates}").native.output == 300_001


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_decompression(pack, monkeypatch, tmp_path):
    monkeypatch.setattr(files, "SIZE_LIMIT", 1000)
    (tmp_path / "big").write_bytes(pack(b"p" + b" " * 1000))
    with pytest.raises(LimitError):
        read(tmp_path / "big")


@pytest.mark.parametrize("seed", range(4))
def test_a_mutated_file_is_refused_or_survives_being_written(seed):
    rng = random.Random(seed)
    texts = [save(CLEAN[name]) for name in ("qdimacs", "qcir") for save in SAVED.values()]
    accepted = 0
    for _ in range(1000):
        data = bytearray(rng.choice(texts))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 2)] = rng.choices(data + rng.randbytes(5), k=at % 3)
        with warnings.catch_warnings(action="ignore"):
            try:
                written = dumps(loads(bytes(data)))
            except PrenexError:
                continue
            again = dumps(loads(written))
        accepted += 1
        assert again == "".join(x for x in written.splitlines(True) if not x.startswith("# "))
    assert accepted > 50
