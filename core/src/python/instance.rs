//! Formulas on their way to the engines.

use super::read::{PyClauseList, PyNetlist};
use crate::budget::{Budget, Stop};
use crate::convert::Encoding;
use crate::formula::{Circuit, Matrix};
use crate::instance::{Form, Instance};
use crate::preprocess::{Options, TECHNIQUES};
use crate::strategy::Witness;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pyclass(frozen, name = "Stop", module = "prenex._core")]
pub struct PyStop(Stop);

#[pymethods]
impl PyStop {
    #[new]
    fn new() -> Self {
        Self(Stop::default())
    }

    fn set(&self) {
        self.0.set();
    }

    fn is_set(&self) -> bool {
        self.0.is_set()
    }
}

impl PyStop {
    pub fn budget(&self, seconds: f64) -> Budget {
        Budget::new(seconds, self.0.clone())
    }
}

pub fn witness(certify: bool) -> Witness {
    if certify { Witness::Strategy } else { Witness::Move }
}

pub fn circuit(netlist: &PyNetlist) -> PyResult<Circuit> {
    match netlist.0.is_prenex {
        true => Ok(Circuit::from_netlist(&netlist.0)),
        false => Err(PyValueError::new_err("the netlist is not prenex")),
    }
}

#[pyclass(frozen, name = "Instance", module = "prenex._core")]
pub struct PyInstance(pub Instance);

#[pymethods]
impl PyInstance {
    #[staticmethod]
    fn from_clauses(py: Python<'_>, clauses: &PyClauseList) -> Self {
        py.detach(|| Self(Instance::from_matrix(Matrix::from_list(&clauses.0))))
    }

    #[staticmethod]
    fn from_netlist(py: Python<'_>, netlist: &PyNetlist) -> PyResult<Self> {
        py.detach(|| Ok(Self(Instance::from_circuit(circuit(netlist)?))))
    }

    #[getter]
    fn is_circuit(&self) -> bool {
        matches!(self.0.form, Form::Circuit(_))
    }

    #[getter]
    fn size(&self) -> usize {
        self.0.size()
    }

    fn block_sizes(&self) -> Vec<usize> {
        self.0.prefix().blocks().iter().map(Vec::len).collect()
    }

    fn clauses(&self, py: Python<'_>) -> PyClauseList {
        let encoding = Encoding { both_directions: true, innermost: true };
        py.detach(|| PyClauseList(self.0.to_clauses(encoding).1.to_list().into()))
    }

    fn encode(&self, py: Python<'_>, both_directions: bool, innermost: bool) -> Self {
        py.detach(|| Self(self.0.to_clauses(Encoding { both_directions, innermost }).0))
    }

    fn recover_gates(&self, py: Python<'_>, one_sided: bool, seconds: f64, stop: &PyStop) -> Self {
        py.detach(|| Self(self.0.recover_gates(one_sided, &stop.budget(seconds))))
    }

    fn simplify(&self, py: Python<'_>, sweeps: bool, seconds: f64, stop: &PyStop) -> Self {
        py.detach(|| Self(self.0.simplify(sweeps, &stop.budget(seconds))))
    }

    fn preprocess(
        &self,
        py: Python<'_>,
        techniques: Vec<String>,
        expansion: (usize, usize),
        certify: bool,
        seconds: f64,
        stop: &PyStop,
    ) -> PyResult<Self> {
        let technique = |name: &String| match TECHNIQUES.iter().find(|(known, _)| known == name) {
            Some(&(_, technique)) => Ok(technique),
            None => Err(PyValueError::new_err(format!("no technique is called {name}"))),
        };
        let options = Options {
            techniques: techniques.iter().map(technique).collect::<PyResult<_>>()?,
            expansion_step: expansion.0,
            expansion_total: expansion.1,
            witness: witness(certify),
        };
        Ok(py.detach(|| Self(self.0.preprocess(&options, &stop.budget(seconds)))))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("TECHNIQUES", TECHNIQUES.map(|(name, _)| name))?;
    module.add_class::<PyStop>()?;
    module.add_class::<PyInstance>()
}
