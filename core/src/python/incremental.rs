//! The abstraction engine on a formula that grows.

use super::read::from_buffer;
use crate::budget::{Budget, Stop};
use crate::engines::abstraction::Abstraction;
use crate::engines::{Engine, Options};
use crate::formula::{Lit, Matrix, Player, normalize};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::{Mutex, PoisonError};

#[pyclass(name = "Incremental", module = "prenex._core")]
pub struct PyIncremental(Mutex<Abstraction>);

impl PyIncremental {
    fn engine(&mut self) -> &mut Abstraction {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn lits(&mut self, numbers: &[i32]) -> PyResult<Vec<Lit>> {
        let known = 1..=self.engine().variable_count();
        match numbers.iter().find(|number| !known.contains(&(number.unsigned_abs() as usize))) {
            Some(number) => Err(PyValueError::new_err(format!("there is no literal {number}"))),
            None => Ok(numbers.iter().copied().map(Lit::from_dimacs).collect()),
        }
    }
}

#[pymethods]
impl PyIncremental {
    #[new]
    fn new() -> Self {
        Self(
            Abstraction::new(&Matrix::default(), Options { expands: true, ..Options::default() })
                .into(),
        )
    }

    fn add_variable(&mut self, level: u32) -> i32 {
        self.engine().add_variable(level).lit(true).to_dimacs()
    }

    fn add_clauses(&mut self, py: Python<'_>, literals: &[u8]) -> PyResult<()> {
        py.detach(|| {
            for numbers in from_buffer(literals)?.split_inclusive(|&number| number == 0) {
                let mut clause = self.lits(numbers.strip_suffix(&[0]).unwrap_or(numbers))?;
                if normalize(&mut clause) {
                    self.engine().add_clause(&clause);
                }
            }
            Ok(())
        })
    }

    fn run(
        &mut self,
        py: Python<'_>,
        assumptions: Vec<i32>,
        seconds: f64,
    ) -> PyResult<Option<bool>> {
        let lits = self.lits(&assumptions)?;
        if !self.engine().assume(&lits) {
            return Err(PyValueError::new_err("only variables of level 0 can be assumed"));
        }
        let winner = py.detach(|| self.engine().run(&Budget::new(seconds, Stop::default())));
        Ok(winner.ok().flatten().map(|winner| winner == Player::Exists))
    }

    fn winning_move(&mut self) -> Vec<i32> {
        self.engine().first_move().map(Lit::to_dimacs).collect()
    }

    fn failed(&mut self) -> Vec<i32> {
        self.engine().failed().into_iter().map(Lit::to_dimacs).collect()
    }
}
