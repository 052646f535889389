//! The two shapes of a prenex formula: clauses and a circuit.

mod aig;
mod circuit;
mod lit;
mod matrix;
mod prefix;

pub use aig::{Aig, Edge, Memo, Node, Shape};
pub use circuit::Circuit;
pub use lit::{Lit, Var, normalize};
pub use matrix::{Clauses, Matrix};
pub use prefix::{Level, Player, Prefix};
