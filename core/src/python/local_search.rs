use pyo3::prelude::*;

use super::read::PyClauseList;
use crate::local_search::LocalSearch;

#[pyclass(name = "LocalSearch", module = "prenex._core")]
struct PyLocalSearch(LocalSearch);

#[pymethods]
impl PyLocalSearch {
    #[new]
    fn new(
        py: Python<'_>,
        clauses: PyRef<'_, PyClauseList>,
        walk: bool,
        noise: f64,
        flips_per_try: u64,
        seed: u64,
    ) -> Self {
        let clauses = &clauses.0;
        Self(py.detach(|| LocalSearch::new(clauses, walk, noise, flips_per_try, seed)))
    }

    fn run(&mut self, py: Python<'_>, flips: u64) -> Option<Vec<i32>> {
        py.detach(|| self.0.run(flips))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyLocalSearch>()
}
