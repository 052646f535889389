//! Engines at work.

use super::instance::{PyInstance, PyStop, circuit, witness};
use super::read::{PyNetlist, to_buffer};
use crate::budget::{Budget, Stop};
use crate::engines::{ENGINES, Options, Search, bdd};
use crate::formula::Player;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::sync::{Mutex, PoisonError};

/// The lock only makes it `Sync`: methods that take `&mut self` are exclusive already.
#[pyclass(name = "Search", module = "prenex._core")]
struct PySearch(Mutex<Search>);

impl PySearch {
    fn search(&mut self) -> &mut Search {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

/// glibc keeps freed pages, which would still count against the memory cap.
fn return_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

type Buffer<'py> = Bound<'py, PyBytes>;

#[pymethods]
impl PySearch {
    #[new]
    fn new(
        py: Python<'_>,
        engine: &str,
        instance: &PyInstance,
        switches: Vec<String>,
        certify: bool,
        seed: u64,
        node_limit: usize,
    ) -> PyResult<Self> {
        let mut options =
            Options { witness: witness(certify), seed, node_limit, ..Options::default() };
        for name in &switches {
            *options
                .switch(name)
                .ok_or_else(|| PyValueError::new_err(format!("no switch is called {name}")))? =
                true;
        }
        let search = py.detach(|| Search::new(engine, &instance.0, options));
        Ok(Self(
            search
                .ok_or_else(|| PyValueError::new_err(format!("no engine is called {engine}")))?
                .into(),
        ))
    }

    fn run(&mut self, py: Python<'_>, seconds: f64, stop: &PyStop) -> Option<bool> {
        let winner = py.detach(|| self.search().run(&stop.budget(seconds)));
        winner.ok().flatten().map(|winner| winner == Player::Exists)
    }

    fn give_up(&mut self, py: Python<'_>) {
        py.detach(|| {
            self.search().give_up();
            return_free_memory();
        });
    }

    fn has_given_up(&mut self) -> bool {
        self.search().has_given_up()
    }

    fn has_winner(&mut self) -> bool {
        self.search().has_winner()
    }

    fn steps(&mut self) -> u64 {
        self.search().steps()
    }

    fn memory(&mut self) -> usize {
        self.search().bytes()
    }

    fn winning_move(&mut self) -> Option<Vec<bool>> {
        self.search().winning_move()
    }

    fn strategy<'py>(&mut self, py: Python<'py>) -> PyResult<(Buffer<'py>, Buffer<'py>)> {
        let circuit = py.detach(|| {
            let search = self.search();
            Some(search.strategy()?.to_aiger(search.instance().input_prefix()))
        });
        let (gates, outputs) =
            circuit.ok_or_else(|| PyValueError::new_err("there is no strategy"))?;
        Ok((to_buffer(py, &gates)?, to_buffer(py, &outputs)?))
    }
}

type Nodes = (Vec<(usize, usize, usize)>, usize);

#[pyfunction]
fn eliminate_with_bdd(
    py: Python<'_>,
    netlist: &PyNetlist,
    free_count: usize,
    node_limit: usize,
    seconds: f64,
) -> PyResult<Option<Nodes>> {
    py.detach(|| {
        let budget = Budget::new(seconds, Stop::default());
        let diagram = bdd::project(circuit(netlist)?, free_count, node_limit, &budget);
        let wire = |(var, low, high): bdd::Decision| (var.index() + 1, low, high);
        Ok(diagram.map(|(nodes, root)| (nodes.into_iter().map(wire).collect(), root)))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("ENGINES", ENGINES.map(|(name, _)| name))?;
    module.add_function(wrap_pyfunction!(eliminate_with_bdd, module)?)?;
    module.add_class::<PySearch>()
}
