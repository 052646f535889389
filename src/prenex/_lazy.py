"""Package names that load on first use, since the command line's start-up time counts."""

from __future__ import annotations

import sys
from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping


def lazy_exports(
    package: str, homes: Mapping[str, str], subpackages: str = ""
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package, given each submodule's names.

        __getattr__, __dir__ = lazy_exports(__name__, {"clauses": "PCNF name_of"})

    No name may equal a submodule's, since importing that submodule would hide it. Those named in
    `subpackages` load as attributes too.
    """
    home_of = {name: home for home, names in homes.items() for name in names.split()}
    namespace = vars(sys.modules[package])

    def load(name: str) -> object:
        if name in subpackages.split():
            return import_module(f"{package}.{name}")
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = namespace[name] = getattr(import_module(f"{package}.{home_of[name]}"), name)
        return value

    return load, lambda: sorted({*namespace, *home_of})
