"""Steps, trees and diagrams as text and as pictures."""

from prenex._lazy import lazy_exports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.render.terminal import plain_text, print_derivation

__getattr__, __dir__ = lazy_exports(__name__, {"terminal": "plain_text print_derivation"})

__all__ = ["plain_text", "print_derivation"]
