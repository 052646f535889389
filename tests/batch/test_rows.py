import csv

import pytest

from prenex.batch import Row, read_rows
from prenex.batch.rows import Journal
from prenex.errors import InputError

STORED = (
    b"file,result,seconds,engine,certificate,gates,check_seconds,limit,message,digest\r\n"
    b"a.qcir,true,0.25,circuit,valid,12,0.5,60.0,,00ff00ff00ff00ff\r\n"
    b'"\'=b,\n.cnf",error,0.0,,,,,60.0,"line 2: ""x""",0123456789abcdef\r\n'
)
ROWS = [
    Row("a.qcir", "true", 0.25, "circuit", "valid", 12, 0.5, 60.0, "", "00ff00ff00ff00ff"),
    Row("=b,\n.cnf", "error", limit=60.0, message='line 2: "x"', digest="0123456789abcdef"),
]


def keep(path, rows):
    journal = Journal(path)
    journal.start(stale=[])
    for row in rows:
        journal.add(row)


def test_the_stored_format_is_written_and_read_as_ever(tmp_path):
    keep(tmp_path / "r.csv", ROWS)
    assert (tmp_path / "r.csv").read_bytes() == STORED
    assert read_rows(tmp_path / "r.csv") == ROWS


def test_a_file_cut_anywhere_gives_no_false_row(tmp_path):
    for end in range(len(STORED)):
        (tmp_path / "r.csv").write_bytes(STORED[:end])
        for row, whole in zip(read_rows(tmp_path / "r.csv"), ROWS, strict=False):
            assert row._replace(digest=whole.digest) == whole


def test_no_cell_is_a_spreadsheet_formula_and_every_name_comes_back(tmp_path):
    names = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1", "'=1", "'", "\udcff.cnf"]
    rows = [Row(name, "error", message=name) for name in names]
    keep(tmp_path / "r.csv", rows)
    with open(tmp_path / "r.csv", newline="", errors="replace") as stream:
        cells = [cell for line in csv.reader(stream) for cell in line]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert read_rows(tmp_path / "r.csv") == rows


def test_columns_are_found_by_name_and_unknown_ones_are_never_lost(tmp_path):
    (tmp_path / "r.csv").write_text("seconds,note,result,file\n1.5,slow,TRUE,a", "utf-8-sig")
    assert read_rows(tmp_path / "r.csv") == [Row("a", "true", 1.5)]
    with pytest.raises(InputError, match="losing the column 'note'"):
        Journal(tmp_path / "r.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,age\nx,3\n", "line 1: not a batch's results"),
        ("file,result,seconds\na,true,soon\n", "line 2: seconds is not a number"),
        ("file,result,seconds\na,true,nan\n", "line 2: seconds is out of range"),
        ("file,result,seconds\na,maybe,1\n", "line 2: unknown result"),
        ("file,result,seconds\na\nb,true,1\n", "line 2: 1 cells under 3 columns"),
    ],
)
def test_another_csv_file_is_refused_and_left_alone(tmp_path, text, message):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        keep(tmp_path / "r.csv", [])
    assert (tmp_path / "r.csv").read_text() == text
