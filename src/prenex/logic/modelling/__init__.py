"""Indexed variables, finite domains and counting, as plain formulas without helper variables."""

from prenex._lazy import lazy_exports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.logic.modelling.cardinality import at_least, at_most, exactly
    from prenex.logic.modelling.families import Indexed, indexed
    from prenex.logic.modelling.terms import Finite, Sum, all_different, finite
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "cardinality": "at_least at_most exactly",
            "families": "Indexed indexed",
            "terms": "Finite Sum all_different finite",
        },
    )

__all__ = [
    "Finite",
    "Indexed",
    "Sum",
    "all_different",
    "at_least",
    "at_most",
    "exactly",
    "finite",
    "indexed",
]
