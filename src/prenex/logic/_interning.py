"""Hash-consing: one live object for each key.

Tables hold their objects weakly and take no lock, so they are safe in threads and after `fork`.
That rests on keys whose hashing and comparison never run Python code: strings, integers,
objects compared by identity, and tuples of those.
"""

from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Hashable
from typing import Any, NoReturn, Self, TypeVar
from weakref import ref

T = TypeVar("T")


class _Entry(ref[Any]):
    __slots__ = ("key",)
    key: Hashable


class Table(dict[Hashable, _Entry]):
    """The live objects of one class."""

    __slots__ = ("_forget",)

    def __init__(self) -> None:
        remove = _remove_dead_weakref  # Entries also die at exit, when the globals are gone.
        self._forget = lambda entry: remove(self, entry.key)

    def find(self, key: Hashable) -> Any:
        """The object for the key, or None."""
        entry = self.get(key)
        return None if entry is None else entry()

    def publish(self, key: Hashable, candidate: T) -> T:
        """Make the candidate the key's object, unless another thread was first."""
        entry = _Entry(candidate, self._forget)
        entry.key = key
        while (found := self.setdefault(key, entry)) is not entry:
            rival: T | None = found()
            if rival is not None:
                return rival
            _remove_dead_weakref(self, key)
        return candidate


class Immutable:
    """An object whose fields are set once, with `initialise`, and that is its own copy."""

    __slots__ = ("__weakref__",)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


initialise = object.__setattr__
