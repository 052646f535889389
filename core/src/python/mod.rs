//! The bindings, with no logic of their own. `src/prenex/_core.pyi` describes them.

mod local_search;
mod read;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    read::register(module)?;
    local_search::register(module)
}
