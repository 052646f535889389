def test_the_result_is_printed_as_text(cli):
    result = cli("eliminate", "-e", "exists y. x < y & y < z")
    assert (result.exit_code, result.stdout) == (0, "x < z\n")


def test_chosen_variables_go_by_the_chosen_method(cli):
    arguments = ["--variables", "2", "--method", "resolution", "--to", "ascii"]
    result = cli("eliminate", "-", *arguments, input="p cnf 3 2\n1 2 0\n-2 3 0\n")
    assert result.stdout == "x1 | x3\n"


def test_a_timeout_leaves_no_file(cli, tmp_path):
    result = cli("eliminate", "-e", "∃y. x < y ∧ y < z", "--timeout", "0", "-o", tmp_path / "out")
    assert result.exit_code == 1
    assert "time limit" in result.stderr
    assert not list(tmp_path.iterdir())
