"""Many files, or the cubes of one formula, on local processes or a Dask cluster."""

from __future__ import annotations

from prenex._lazy import lazy_exports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prenex.batch.cubes import solve_in_cubes
    from prenex.batch.files import solve_files
    from prenex.batch.pool import ClusterError
    from prenex.batch.rows import Row, read_rows

__all__ = ["ClusterError", "Row", "read_rows", "solve_files", "solve_in_cubes"]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "cubes": "solve_in_cubes",
        "files": "solve_files",
        "pool": "ClusterError",
        "rows": "Row read_rows",
    },
)
