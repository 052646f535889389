from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("scratch")


def test_the_table_has_one_plain_line_a_file_and_a_bad_file_keeps_the_status_0(cli):
    Path("bad\x1b[2J\n.cnf").write_text("p cnf 1 1\nx 0\n")
    result = cli("batch", "examples/copy.qdimacs", "bad\x1b[2J\n.cnf")
    header, good, bad, summary = result.stdout.splitlines()
    assert header.split()[:3] == ["file", "result", "seconds"]
    assert good.split()[:2] == ["examples/copy.qdimacs", "true"]
    assert bad.split()[:2] == [r"bad\x1b[2J\n.cnf", "error"]
    assert (result.exit_code, summary) == (0, "1 of 2 solved (1 true, 1 error)")


def test_earlier_runs_are_summed_up_and_plotted_together(cli):
    Path("old.csv").write_text("file,result,seconds\na,true,2\nb,timeout,9\n")
    Path("new.csv").write_text("file,result,seconds\na,true,1\nb,false,3\n")
    result = cli("batch", "old.csv", "new.csv", "--plot", "cactus.svg")
    assert result.stdout.splitlines() == [
        "old.csv: 1 of 2 solved (1 true, 1 timeout)",
        "new.csv: 2 of 2 solved (1 true, 1 false)",
    ]
    assert all(name in Path("cactus.svg").read_text("utf-8") for name in ("old.csv", "new.csv"))


@pytest.mark.parametrize("options", ["--timeout nan", "--timeout 0", "--jobs 0", "--csv r.csv.gz"])
def test_a_senseless_option_is_bad_usage(cli, options):
    assert cli("batch", "examples", *options.split()).exit_code == 2
