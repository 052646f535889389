//! Preprocessing of clauses: one technique a file, run in rounds until little changes.

mod blocked;
mod dependencies;
mod eliminate;
mod equivalence;
mod expand;
mod probe;
mod store;
mod subsume;

pub use expand::{Expansion, Refutation};

use crate::budget::Budget;
use crate::formula::Matrix;
use crate::strategy::Witness;
use crate::undo::Log;
use store::Store;

/// Units and universal reduction are always on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    Pure,
    Subsumption,
    Equivalences,
    Probing,
    Elimination,
    BlockedClauses,
    CoveredClauses,
    BlockedLiterals,
    Dependencies,
    Expansion,
}

pub const TECHNIQUES: [(&str, Technique); 10] = [
    ("pure", Technique::Pure),
    ("subsumption", Technique::Subsumption),
    ("equivalences", Technique::Equivalences),
    ("probing", Technique::Probing),
    ("elimination", Technique::Elimination),
    ("blocked-clauses", Technique::BlockedClauses),
    ("covered-clauses", Technique::CoveredClauses),
    ("blocked-literals", Technique::BlockedLiterals),
    ("dependencies", Technique::Dependencies),
    ("expansion", Technique::Expansion),
];

#[derive(Clone, Debug)]
pub struct Options {
    pub techniques: Vec<Technique>,
    /// A universal variable is expanded if that adds at most this many literals...
    pub expansion_step: usize,
    /// ... or if its whole block is expected to go within this many.
    pub expansion_total: usize,
    pub witness: Witness,
}

/// A formula of the same truth value. When the budget ends it is what has been reached.
pub fn preprocess(matrix: &Matrix, options: &Options, budget: &Budget) -> (Matrix, Log) {
    let mut store = Store::new(matrix, options, budget);
    // Costly passes read the whole formula, so they wait until a good part of it is new, and
    // twice as long after each round that gains little.
    let (mut due, mut patience) = (0, 1);
    let mut reads_left = READS_IN_ANY_CASE + READS_PER_LITERAL * store.literal_count;
    let mut may_read = |store: &Store, times: usize| {
        let extent = store.prefix.len() + store.headers.len() + store.literal_count;
        reads_left = reads_left.saturating_sub(times * extent);
        reads_left > 0
    };
    loop {
        while may_read(&store, 1) && run_round(&mut store, &CHEAP) {}
        if store.removals >= due && may_read(&store, COSTLY_READS) {
            let before = store.literal_count;
            let has_changed = run_round(&mut store, &COSTLY);
            let has_gained = store.literal_count < before - before / GAIN;
            patience = (patience << u32::from(!has_gained)).min(1 << 20);
            due = store.removals
                + 1
                + if has_gained { 0 } else { patience * store.clause_count as u64 / 4 };
            if has_changed {
                continue;
            }
        }
        if !(store.may_run(Technique::Expansion) && may_read(&store, 1) && store.expand()) {
            return store.finish();
        }
    }
}

type Pass = (Technique, fn(&mut Store));

const CHEAP: [Pass; 4] = [
    (Technique::Equivalences, |store| store.substitute_equivalences()),
    (Technique::BlockedClauses, |store| store.remove_blocked_clauses()),
    (Technique::BlockedLiterals, |store| store.remove_blocked_literals()),
    (Technique::Elimination, |store| store.eliminate_variables()),
];
const COSTLY: [Pass; 3] = [
    (Technique::Probing, |store| store.probe()),
    (Technique::CoveredClauses, |store| store.remove_covered_clauses()),
    (Technique::Dependencies, |store| store.reduce_independent()),
];

/// Another round is worth its time if the last one changed one clause in this many.
const WORTHWHILE: u64 = 200;

/// A costly round has gained if it removed one literal in this many.
const GAIN: usize = 30;

/// Every round reads the whole formula, and their number can grow with it. This allowance, in
/// literals, clauses and variables read, keeps the time linear.
const READS_IN_ANY_CASE: usize = 100_000_000;
const READS_PER_LITERAL: usize = 100;
/// A costly round takes about as long as this many cheap ones.
const COSTLY_READS: usize = 10;

fn run_round(store: &mut Store, passes: &[Pass]) -> bool {
    let before = store.removals;
    store.settle();
    for &(technique, pass) in passes {
        if store.may_run(technique) {
            store.merge_blocks();
            pass(store);
            store.settle();
        }
    }
    (store.removals - before) * WORTHWHILE > store.clause_count as u64
}
