"""The textbook's algorithms as methods of `eliminate`, with a watch on their loops."""

from __future__ import annotations

from collections.abc import Callable

from prenex.elimination.watch import Watch
from prenex.errors import UnsupportedError
from prenex.logic import Formula, Quantifier, Real, postorder
from prenex.textbook.fourier_motzkin import fourier_motzkin
from prenex.textbook.obdd import Dag
from prenex.textbook.projection import DNF_PROJECTION, RESOLUTION, SHANNON, eliminate_quantifiers

Project = Callable[[str, Formula], Formula]

_PROJECTIONS = {"shannon": SHANNON, "dnf": DNF_PROJECTION, "resolution": RESOLUTION}


class _WatchedDag(Dag):
    def __init__(self, watch: Watch) -> None:
        super().__init__(())
        self._watch = watch

    def integrate(self, low: int, level: int, high: int) -> int:
        self._watch.check()
        return super().integrate(low, level, high)


def by_the_book(formula: Formula, method: str, watch: Watch) -> Formula:
    if method == "fourier-motzkin":
        return fourier_motzkin(formula, check=watch.check)
    for node in postorder(formula) if formula.has_arithmetic else ():
        if isinstance(node, Quantifier) and isinstance(node.variable, Real):
            raise UnsupportedError(
                f"the method {method} cannot eliminate the real variable {node.name}: "
                "use auto or fourier-motzkin"
            )
    if method == "bdd":
        return _WatchedDag(watch).build(formula).to_formula()
    plain = _PROJECTIONS[method]

    def watching(project: Project) -> Project:
        def step(name: str, body: Formula) -> Formula:
            watch.check()
            return project(name, body)

        return step

    for_all = watching(plain.for_all) if plain.for_all else None
    projection = plain._replace(exists=watching(plain.exists), for_all=for_all)
    return eliminate_quantifiers(formula, projection)
