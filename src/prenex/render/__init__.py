"""Steps, trees and diagrams as text and as pictures."""

from prenex._lazy import lazy_exports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.render.cactus import write_cactus
    from prenex.render.files import export, save
    from prenex.render.terminal import plain_text, print_derivation

__getattr__, __dir__ = lazy_exports(
    __name__,
    {"cactus": "write_cactus", "files": "export save", "terminal": "plain_text print_derivation"},
)

__all__ = ["export", "plain_text", "print_derivation", "save", "write_cactus"]
