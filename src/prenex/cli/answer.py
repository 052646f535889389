"""The work of `prenex solve`, apart from its options, so that it can run without click."""

from __future__ import annotations

import sys
import time

import prenex.solver as solver
from prenex.cli.console import INTERRUPTED, VERDICT_STATUS, note, print_json, show_progress
from prenex.errors import UsageError
from prenex.logic.clauses import PCNF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from prenex.formats import Document
    from prenex.logic import Problem
    from prenex.solver import Result

_WORDS = {True: "true", False: "false", None: "unknown"}
_DIMACS_CODES = {True: 1, False: 0, None: -1}

# Reading may overrun the time limit by this many seconds, and by no more.
_GRACE = 0.25


class _TimeIsUp(BaseException):
    """Like KeyboardInterrupt, it passes every handler of a reader."""


def answer(
    document: Document,
    *,
    timeout: float | None = None,
    certificate: str | None = None,
    scheduler: str | None = None,
    as_json: bool = False,
    statistics: bool = False,
    **options: Any,
) -> int:
    """Solve and print; returns the exit status. `options` go to `solve` as they are."""
    start = time.monotonic()
    try:
        problem = _read(document, timeout)
    except _TimeIsUp:
        if as_json:
            print_json(_record(solver.Result(None)))
        else:
            print(_WORDS[None])
        return VERDICT_STATUS[None]
    if timeout is not None:
        timeout = max(0.0, timeout - (time.monotonic() - start))
    if problem is None:
        if certificate or scheduler:
            raise UsageError("--certificate and --scheduler do not apply to an SMT-LIB script")
        from prenex.cli.smtlib import run_script

        return run_script(document, timeout=timeout, as_json=as_json, **options)
    try:
        result = _solve(problem, scheduler, timeout=timeout, certify=bool(certificate), **options)
        status = VERDICT_STATUS[result.value]
        if result.value is None and (timeout is None or result.seconds < timeout):
            _explain_giving_up(result, options.get("engine"))
    except KeyboardInterrupt:
        result, status = solver.Result(None, seconds=time.monotonic() - start), INTERRUPTED
    try:
        # The certificate comes first, in case the reader of our output stops at the verdict.
        if certificate:
            _write_certificate(result, certificate)
    finally:
        if as_json:
            print_json(_record(result))
        else:
            sys.stdout.write("".join(_lines(problem, result)))
    if statistics:
        figures = {"engine": result.engine, "seconds": result.seconds, **result.statistics}
        for name, figure in figures.items():
            note(f"c {name}: {round(figure, 3) if isinstance(figure, float) else figure}")
    return status


def _read(document: Document, timeout: float | None) -> Problem | None:
    """The document's problem, or None for an SMT-LIB script, which may hold several."""
    if timeout is None or sys.platform == "win32":
        return None if document.format == "smtlib" else document.problem()
    import signal

    def ring(*_: object) -> None:
        raise _TimeIsUp

    handler = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, min(timeout + _GRACE, 1e8))
    try:
        return _read(document, None)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


def _solve(problem: Problem, scheduler: str | None, **options: Any) -> Result:
    progress = show_progress if sys.stderr.isatty() else None
    try:
        if scheduler is None:
            return solver.solve(problem, progress=progress, **options)
        from prenex.batch import solve_in_cubes

        if options.pop("threads", None):
            raise UsageError("--threads does not apply to --scheduler, whose workers use one each")
        return solve_in_cubes(problem, scheduler, progress=progress, **options)
    finally:
        if progress:
            progress("")


def _explain_giving_up(result: Result, engine: str | None) -> None:
    if "engines dropped for memory" in result.statistics:
        note("prenex: warning: undecided for lack of memory; --memory sets the limit")
    elif engine:
        note(f"prenex: warning: the engine {engine} declines this formula, or gave up on it")


def _write_certificate(result: Result, path: str) -> None:
    if result.strategy is None:
        note(f"prenex: warning: there is no strategy, so {path} was not written")
    else:
        result.strategy.write(path)


def _record(result: Result) -> dict[str, object]:
    return {
        "result": result.value,
        "assignment": {str(label): value for label, value in result.assignment.items()},
        "engine": result.engine,
        "seconds": round(result.seconds, 6),
    }


def _lines(problem: Problem, result: Result) -> Iterator[str]:
    if isinstance(problem, PCNF):
        code = _DIMACS_CODES[result.value]
        yield f"s cnf {code} {problem.variable_count} {problem.clause_count}\n"
        for variable, value in result.assignment.items():
            yield f"V {'' if value else '-'}{variable} 0\n"
    else:
        yield _WORDS[result.value] + "\n"
        for name, value in result.assignment.items():
            yield f"{name} = {_WORDS[value] if isinstance(value, bool) else value}\n"
