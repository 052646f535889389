"""WalkSAT and GSAT in the core, for big instances. `prenex.textbook` shows them step by step."""

from __future__ import annotations

import math
from contextlib import suppress

from prenex import _core
from prenex.errors import UnsupportedError, UsageError
from prenex.logic import PCNF
from prenex.solver import Result
from prenex.solver.clause_form import Clauses
from prenex.solver.oracle import Clock, StoppedError
from prenex.tasks.encoding import Encoding

# The chance of a random step. More escapes local minima sooner, and undoes more progress.
_NOISE = {"walksat": 0.55, "gsat": 0.5}
_DEFAULT_FLIPS = 100_000_000
# A restart frees a search that is stuck, but big instances need long to converge.
_FLIPS_PER_TRY_AND_VARIABLE = 10_000
# Flips between two looks at the clock, times the occurrences of the mean variable.
_SLICE_WORK = 500_000


def local_search(
    problem: Clauses,
    method: str = "walksat",
    *,
    flips: int | None = None,
    noise: float | None = None,
    seed: int = 0,
    timeout: float | None = None,
) -> Result:
    """Look for a model by "walksat" or "gsat". The value is True or None, never False.

    It stops at `flips` or `timeout`, and after 100 million flips if there is neither.
    """
    clock = Clock(timeout)
    if method not in _NOISE:
        raise UsageError(f"there is no local search {method!r}; choose from {', '.join(_NOISE)}")
    noise = _NOISE[method] if noise is None else noise
    if not (isinstance(noise, int | float) and 0 <= noise <= 1):
        raise UsageError(f"the noise is a probability, not {noise!r}")
    if not isinstance(seed, int) or not isinstance(flips, int | None) or (flips or 0) < 0:
        raise UsageError("the seed and the number of flips are whole numbers")
    encoding = Encoding(problem)
    if encoding.is_quantified:
        raise UnsupportedError("local search cannot handle universal variables: use solve")
    size = max(1, len(encoding.levels))
    search = _core.LocalSearch(
        PCNF([], encoding.clauses).native,
        method == "walksat",
        noise,
        _FLIPS_PER_TRY_AND_VARIABLE * size,
        seed % 2**64,
    )
    budget = flips if flips is not None else _DEFAULT_FLIPS if timeout is None else math.inf
    step = 1 + _SLICE_WORK * size // (size + sum(map(len, encoding.clauses)))
    model, done = search.run(0), 0
    if not all(encoding.clauses):  # No flip satisfies an empty clause.
        budget = 0
    with suppress(StoppedError):
        while model is None and done < budget:
            clock.check()
            model = search.run(int(min(step, budget - done)))
            done += step
    if model is None:
        return Result(None, engine=method, seconds=clock.elapsed())
    assignment = encoding.assignment(encoding.numbers, model)
    return Result(True, assignment, engine=method, seconds=clock.elapsed())
