//! The only file that knows the SAT library.

use crate::budget::{Budget, Paused};
use crate::formula::{Lit, Var};
use cadical_sys::{CaDiCal, Status, Terminator};

pub struct Cadical {
    solver: CaDiCal,
    vars: usize,
}

// SAFETY: a solver owns all that it points to and has no ties to the thread that made it.
unsafe impl Send for Cadical {}

impl Terminator for Budget {
    fn terminated(&mut self) -> bool {
        self.is_spent()
    }
}

impl Default for Cadical {
    fn default() -> Self {
        let mut solver = CaDiCal::new();
        // The light solver has already tried the easy guesses.
        solver.set("lucky", 0);
        Self { solver, vars: 0 }
    }
}

impl Cadical {
    pub fn add(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.vars = self.vars.max(lit.var().index() + 1);
            self.solver.add(lit.to_dimacs());
        }
        self.solver.add(0);
    }

    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Paused> {
        for lit in assumptions {
            self.vars = self.vars.max(lit.var().index() + 1);
            self.solver.assume(lit.to_dimacs());
        }
        self.solver.connect_terminator(budget.clone());
        match self.solver.solve() {
            Status::SATISFIABLE => Ok(true),
            Status::UNSATISFIABLE => Ok(false),
            Status::UNKNOWN => Err(Paused),
        }
    }

    pub fn value(&mut self, var: Var) -> bool {
        var.index() < self.vars && self.solver.val(var.lit(true).to_dimacs()) > 0
    }

    pub fn failed(&mut self, lit: Lit) -> bool {
        self.solver.failed(lit.to_dimacs())
    }

    /// An estimate: learnt clauses are long, and each variable has many tables.
    pub fn bytes(&self) -> usize {
        let (given, learnt) = (self.solver.irredundant(), self.solver.redundant());
        100 * given as usize + 300 * learnt as usize + 250 * self.vars
    }
}
