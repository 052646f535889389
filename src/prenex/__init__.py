"""Decide quantified Boolean formulas, prove the answer and show the work."""

from importlib import import_module

TYPE_CHECKING = False

__version__ = "0.1.0"

# Names load on first use, since the command line's start-up time counts.
_HOMES = {
    "errors": "PrenexError InputError UsageError UnsupportedError LimitError PrenexWarning",
    "logic": "Formula PCNF Circuit TRUE FALSE variables reals forall exists all_of any_of ite",
    "formats": "parse read write dumps",
    "strategy": "Strategy check",
    "elimination": "eliminate",
    "solver": "solve preprocess Result Solver ENGINES",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}


def __getattr__(name: str) -> object:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'prenex' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"prenex.{_HOME_OF[name]}"), name)
    return value
