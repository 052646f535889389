//! QDIMACS and QCIR at disk speed, and the formulas as they were written.

/// A prenex CNF in the user's numbering.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClauseList {
    /// Alternating, non-empty blocks as (universal, variables). Every variable of `literals`
    /// is in exactly one; the free ones lead the outermost existential block.
    pub prefix: Vec<(bool, Vec<i32>)>,
    /// The clauses as they were given, each ended by 0.
    pub literals: Vec<i32>,
    pub free_count: usize,
    pub variable_count: usize,
    pub clause_count: usize,
}

/// A quantified circuit. Wires count from 1: the prefix's variables in order, the variables of
/// quantifier gates, and then the gates, each after its inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Netlist {
    /// Alternating, non-empty blocks as (universal, size); free variables come first.
    pub prefix: Vec<(bool, usize)>,
    /// One name for each variable.
    pub names: Vec<String>,
    /// For each gate: its kind, its length and that many signed wires.
    pub gates: Vec<i32>,
    pub output: i32,
    pub free_count: usize,
    pub declared_free_count: usize,
    pub is_prenex: bool,
}

/// The kinds of gate in a [`Netlist`].
pub mod gate {
    pub const AND: i32 = 0;
    pub const OR: i32 = 1;
    pub const XOR: i32 = 2;
    pub const ITE: i32 = 3;
    pub const EXISTS: i32 = 4;
    pub const FORALL: i32 = 5;
}
