"""Reading and writing formulas: one module a format, one table, one place that decodes bytes."""

from prenex._lazy import lazy_exports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.formats.decoding import decode
    from prenex.formats.document import Document, loads, read
    from prenex.formats.files import load_bytes, load_raw, write_atomically
    from prenex.formats.table import FORMATS, SUFFIXES, dumps, write
    from prenex.formats.text import parse
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "decoding": "decode",
            "document": "Document loads read",
            "files": "load_bytes load_raw write_atomically",
            "table": "FORMATS SUFFIXES dumps write",
            "text": "parse",
        },
    )

__all__ = [
    "FORMATS",
    "SUFFIXES",
    "Document",
    "decode",
    "dumps",
    "load_bytes",
    "load_raw",
    "loads",
    "parse",
    "read",
    "write",
    "write_atomically",
]
