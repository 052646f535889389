"""What the formats with a reader in the core share: its errors, and warnings."""

from __future__ import annotations

import warnings

from prenex import _core
from prenex.errors import InputError, PrenexWarning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    Native = TypeVar("Native", _core.ClauseList, _core.Netlist)

_NAMED = 10


def read_natively(reader: Callable[[bytes], Native], data: bytes, source: str | None) -> Native:
    try:
        native = reader(data)
    except _core.ReadError as error:
        cause, line = error.args
        raise InputError(cause, source, line or None) from None
    for remark in native.remarks():
        _warn(remark, source)
    return native


def warn_of_free(variables: Sequence[int | str], source: str | None) -> None:
    names = ", ".join(map(str, variables[:_NAMED]))
    if len(variables) > _NAMED:
        names += f" and {len(variables) - _NAMED} more"
    subject = f"variable {names} is" if len(variables) == 1 else f"variables {names} are"
    _warn(f"{subject} free, and so taken as outermost and existential", source)


def _warn(remark: str, source: str | None) -> None:
    warnings.warn(f"{source}: {remark}" if source else remark, PrenexWarning, stacklevel=2)
