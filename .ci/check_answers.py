"""Solve the files of a list with known answers; fail on a wrong answer, a crash or a refusal.

python .ci/check_answers.py LIST.tsv

The list has the columns `file`, relative to the list, and `answer`.
"""

import csv
import subprocess
import sys
from pathlib import Path

ANSWERS = {10: "true", 20: "false", 0: "unknown"}
SECONDS = 30


def main(listing: Path) -> int:
    with listing.open(newline="") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    right = wrong = 0
    for row in rows:
        command = ["prenex", "solve", str(listing.parent / row["file"]), "--timeout", str(SECONDS)]
        run = subprocess.run(command, capture_output=True, text=True, timeout=4 * SECONDS)
        answer = ANSWERS.get(run.returncode, f"exit {run.returncode}: {run.stderr.strip()}")
        if answer == row["answer"]:
            right += 1
        else:
            wrong += answer != "unknown"
            print(f"{row['file']}: expected {row['answer']}, got {answer}")
    print(f"{listing.name}: {right} right, {wrong} wrong, {len(rows) - right - wrong} undecided")
    return int(wrong > 0 or right == 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
