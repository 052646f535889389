from itertools import product

import pytest

GAME = "∀a ∃b ∀c ∃d ((b ↔ a) ∧ (d ↔ b ⊕ c))"


@pytest.mark.parametrize(("formula", "ending"), [(GAME, "true: ∃"), (f"¬{GAME}", "false: ∀")])
def test_the_strategy_wins_every_play(cli, formula, ending):
    for moves in product("tf", "01"):
        result = cli("play", "-e", formula, input="\n".join(moves))
        assert result.exit_code == 0
        assert result.stdout.endswith(f"The matrix is {ending} wins.\n")


def test_a_move_that_is_not_understood_is_asked_again(cli):
    result = cli("play", "-e", "∀p ∃q (p ↔ q)", input="maybe\nTRUE\n")
    assert result.stdout.count("∀ p (true or false)?") == 2
    assert "∃ plays q = true\n" in result.stdout


@pytest.mark.parametrize("typed", ["", "t\nq\n"])
def test_the_player_may_leave(cli, typed):
    result = cli("play", "-e", GAME, input=typed)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "You left the game.")


def test_a_saved_strategy_is_played_only_if_it_wins(cli, tmp_path):
    (path := tmp_path / "s.aag").write_text("aag 2 1 0 1 1\n2\n4\n4 2 1\n")
    (tmp_path / "f").write_text("p cnf 2 1\na 1 0\ne 2 0\n-1 2 0\n")
    assert (
        "∃ plays 2 = false" in cli("play", tmp_path / "f", "--certificate", path, input="0").stdout
    )
    (tmp_path / "f").write_text("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n")
    result = cli("play", tmp_path / "f", "--certificate", path, input="0")
    assert (result.exit_code, result.stdout) == (1, "")
