"""The cactus plot of races, from tables with the columns `solver`, `answer` and `seconds`.

python benchmarks/cactus.py PLOT.svg RUNS.tsv...
"""

import csv
import sys

from prenex.render import write_cactus


def main(plot: str, *tables: str) -> None:
    runs: dict[str, list[float]] = {}
    for table in tables:
        with open(table, newline="") as stream:
            for row in csv.DictReader(stream, delimiter="\t"):
                if row["answer"] in ("true", "false"):
                    runs.setdefault(row["solver"], []).append(float(row["seconds"]))
    write_cactus(dict(sorted(runs.items(), key=lambda run: -len(run[1]))), plot)


if __name__ == "__main__":
    main(*sys.argv[1:])
