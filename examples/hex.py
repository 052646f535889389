"""Hex on a 3×3 board: Black, who starts, joins top and bottom. Run it to play White."""

from __future__ import annotations

from itertools import product

import prenex as px

COLUMNS, ROWS = "abc", "123"
CELLS = [column + row for row in ROWS for column in COLUMNS]
# Three stones make a path with one in each row. A cell touches the cells below and below left.
PATHS = [
    [COLUMNS[column] + row for column, row in zip(columns, ROWS, strict=True)]
    for columns in product(range(3), repeat=3)
    if {columns[0] - columns[1], columns[1] - columns[2]} <= {0, 1}
]
MOVES = list(px.indexed("move", 5, values=CELLS))


def black_owns(cell: str) -> px.Formula:
    """Black played there before White did. So a move on a taken cell is a pass."""
    return px.any_of(
        (MOVES[turn] == cell) & px.all_of(white != cell for white in MOVES[1:turn:2])
        for turn in range(0, len(MOVES), 2)
    )


def black_wins() -> px.Formula:
    formula = px.any_of(px.all_of(map(black_owns, path)) for path in PATHS)
    for turn, move in reversed(list(enumerate(MOVES))):
        formula = (px.forall if turn % 2 else px.exists)(move, formula)
    return formula


def ask(taken: list[str]) -> str:
    while (cell := input("White: ").strip()) not in CELLS or cell in taken:
        print("Free cells:", *(cell for cell in CELLS if cell not in taken))
    return cell


def show(played: list[str]) -> None:
    stones = {cell: "BW"[turn % 2] for turn, cell in enumerate(played)}
    print(" ", *COLUMNS)
    for indent, row in enumerate(ROWS):
        print(" " * indent + row, *(stones.get(column + row, ".") for column in COLUMNS))


def main() -> None:
    strategy = px.solve(black_wins(), certify=True).strategy
    assert strategy is not None
    played: list[str] = []
    for turn, move in enumerate(MOVES):
        if turn % 2:
            played.append(ask(played))
        else:
            played.append(strategy(dict(zip(MOVES[1::2], played[1::2], strict=False)))[move.name])
            print("Black:", played[-1])
            show(played)
    print("Black wins.")


if __name__ == "__main__":
    main()
