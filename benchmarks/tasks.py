"""Race `prenex sat` or `prenex maxsat` against a script on PySAT, by whole-process CPU time.

    python benchmarks/tasks.py LIST.tsv [--limit SECONDS] [--skip TEXT]...

A row of the list is a file, relative to the list, and its answer: true, false, an optimum or
unknown. The exit status is 1 if prenex contradicts the list or the script.
"""

from __future__ import annotations

import argparse
import csv
import resource
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

_READ = """
import lzma, sys
text = (lzma.open if sys.argv[1].endswith(".xz") else open)(sys.argv[1], "rt").read()
rows = [row for row in map(str.split, text.split("\\n%")[0].splitlines()) if row]
header = next((row for row in rows if row[0] == "p"), [])
rows = [row for row in rows if row[0][0] not in "cp"]
"""
_CADICAL = """
from pysat.solvers import Cadical195
solver, clause = Cadical195(), []
for row in rows:
    for literal in map(int, row):
        if literal:
            clause.append(literal)
        else:
            solver.add_clause(clause)
            clause = []
print("s SATISFIABLE\\nv", *solver.get_model()) if solver.solve() else print("s UNSATISFIABLE")
"""
_RC2 = """
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF
wcnf = WCNF()
for weight, *literals, _ in rows:
    is_hard = weight == "h" or [weight] == header[4:]
    wcnf.append([*map(int, literals)], weight=None if is_hard else int(weight))
kind = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
rc2 = kind(wcnf, adapt=True, exhaust=True, minz=True)
model = rc2.compute()
print("s UNSATISFIABLE" if model is None else f"o {rc2.cost}\\ns OPTIMUM FOUND\\nv {model}")
"""


class Run(NamedTuple):
    answer: str
    seconds: float

    @property
    def finished(self) -> bool:
        return self.answer not in ("timeout", "failed")


def run(arguments: list[str], limit: int) -> Run:
    def cpu_seconds() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = cpu_seconds()
    process = subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit)),
    )
    lines = {line[0]: line[2:] for line in process.stdout.splitlines() if line}
    verdicts = {"SATISFIABLE": "true", "UNSATISFIABLE": "false", "OPTIMUM FOUND": lines.get("o")}
    failure = "timeout" if -process.returncode in (signal.SIGKILL, signal.SIGXCPU) else "failed"
    return Run(verdicts.get(lines.get("s", "")) or failure, cpu_seconds() - before)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path)
    parser.add_argument("--limit", type=int, default=60, help="CPU seconds a run")
    parser.add_argument("--skip", action="append", default=[], help="files whose names hold this")
    options = parser.parse_args()
    _, *rows = csv.reader(options.list.read_text().splitlines(), delimiter="\t")
    pairs, wrong = [], 0
    for name, recorded, *_ in rows:
        if any(text in name for text in options.skip):
            continue
        path = str(options.list.parent / name)
        command, script = ("maxsat", _RC2) if ".wcnf" in name else ("sat", _CADICAL)
        ours = run(["-m", "prenex", command, path], options.limit)
        peer = run(["-c", _READ + script, path], options.limit)
        expected = peer.answer if recorded == "unknown" and peer.finished else recorded
        wrong += ours.finished and expected not in ("unknown", ours.answer)
        pairs.append((ours, peer))
        figures = (f"{one.answer}\t{one.seconds:.2f}" for one in (ours, peer))
        print(name, recorded, *figures, sep="\t", flush=True)
    shared = [pair for pair in pairs if pair[0].finished and pair[1].finished]
    for side, title in enumerate(("prenex", "PySAT")):
        print(
            f"{title}: {sum(pair[side].finished for pair in pairs)} of {len(pairs)} finished;",
            f"{sum(pair[side].seconds for pair in shared):.1f} s where both did,",
            f"{sum(pair[side].seconds for pair in pairs):.1f} s on all",
        )
    print(f"{wrong} wrong")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
