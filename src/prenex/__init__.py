"""Decide quantified Boolean formulas, prove the answer and show the work."""

from prenex._lazy import lazy_exports

TYPE_CHECKING = False
if TYPE_CHECKING:
    pass
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "errors": "PrenexError InputError UsageError UnsupportedError LimitError PrenexWarning",
            "logic": "Formula PCNF Circuit TRUE FALSE variables reals forall exists all_of any_of ite",
            "formats": "parse read loads write dumps",
            "strategy": "Strategy check",
            "elimination": "eliminate",
            "solver": "solve preprocess Result Solver ENGINES",
        },
    )

__version__ = "0.1.0"
