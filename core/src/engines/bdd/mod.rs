//! Symbolic quantifier elimination on binary decision diagrams (Pan and Vardi, CP 2004; Charwat
//! and Woltran, QBF 2016).
//!
//! ∃ plays true exactly where all conjuncts of the variable's bucket allow that, and ∀ exactly
//! where that makes one of them false.
//!
//! The library's operations recurse and cannot be interrupted. So the work runs on a thread of
//! its own, with a stack to match, which waits between operations while the engine has no turn.

mod buckets;
mod diagram;
mod order;

pub use diagram::Decision;

use super::{Engine, Options};
use crate::budget::{Budget, Paused};
use crate::formula::{Aig, Circuit, Level, Player, Var};
use crate::strategy::{Strategy, Witness};
use buckets::Elimination;
use diagram::{Diagrams, Outcome};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Operations recurse once for each variable.
const MOST_VARIABLES: usize = 50_000;
const STACK_BYTES: usize = 128 << 20;
const BYTES_PER_NODE: usize = 40;

#[derive(Clone, Copy, Default, PartialEq)]
enum Turn {
    #[default]
    Wait,
    Work,
    Quit,
}

#[derive(Default)]
struct State {
    turn: Turn,
    operations: u64,
    nodes: usize,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, turn: Turn) {
        self.state().turn = turn;
        self.changed.notify_one();
    }

    fn proceed(&self, nodes: usize) -> bool {
        let state = self.changed.wait_while(self.state(), |state| state.turn == Turn::Wait);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        (state.operations, state.nodes) = (state.operations + 1, nodes);
        state.turn == Turn::Work
    }
}

struct Worker<T> {
    shared: Arc<Shared>,
    result: Receiver<Outcome<T>>,
}

impl<T: Send + 'static> Worker<T> {
    fn start(
        circuit: Circuit,
        options: Options,
        work: impl FnOnce(&Circuit, Elimination) -> Outcome<T> + Send + 'static,
    ) -> Option<Self> {
        if circuit.prefix.len() > MOST_VARIABLES {
            return None;
        }
        let (shared, (sender, result)) = (Arc::new(Shared::default()), channel());
        let theirs = Arc::clone(&shared);
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let order = match options.follows_prefix {
                true => circuit.prefix.vars().collect(),
                false => order::by_structure(&circuit),
            };
            let proceed = |nodes| theirs.proceed(nodes);
            let elimination =
                Elimination::new(&circuit, Diagrams::new(order, options.node_limit), &proceed);
            _ = sender.send(elimination.and_then(|elimination| work(&circuit, elimination)));
        });
        thread.ok().map(|_| Self { shared, result })
    }

    fn run(&self, budget: &Budget) -> Result<Option<T>, Paused> {
        self.shared.set(Turn::Work);
        loop {
            match self.result.recv_timeout(Duration::from_millis(5)) {
                Ok(outcome) => return Ok(outcome.ok()),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {
                    budget.check().inspect_err(|_| self.shared.set(Turn::Wait))?
                }
            }
        }
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.shared.set(Turn::Quit);
    }
}

pub struct Buckets {
    worker: Worker<Strategy>,
    strategy: Option<Strategy>,
}

impl Buckets {
    pub fn new(circuit: Circuit, options: Options) -> Option<Self> {
        let worker = Worker::start(circuit, options, move |c, e| decide(c, e, options.witness))?;
        Some(Self { worker, strategy: None })
    }
}

fn decide(circuit: &Circuit, mut elimination: Elimination, witness: Witness) -> Outcome<Strategy> {
    let prefix = &circuit.prefix;
    let first = prefix.first_level();
    for (level, block) in prefix.blocks().iter().enumerate().rev() {
        let keeps_buckets = witness == Witness::Strategy || level as Level == first;
        elimination.eliminate(block, Player::at(level as Level), keeps_buckets)?;
    }
    let winner = if elimination.is_false { Player::Forall } else { Player::Exists };
    let (mut aig, mut definitions) = (Aig::default(), Vec::new());
    for (var, bucket) in
        elimination.buckets.iter().rev().filter(|(var, _)| prefix.owner(*var) == winner)
    {
        let edges =
            bucket.iter().map(|diagram| elimination.diagrams.to_edge(diagram, *var, &mut aig));
        let edges: Vec<_> = edges.collect();
        definitions.push((*var, aig.all(edges).negate_if(winner == Player::Forall)));
    }
    let mut strategy = Strategy::new(prefix, winner, witness);
    strategy.define(&aig, definitions);
    Ok(strategy)
}

impl Engine for Buckets {
    fn run(&mut self, budget: &Budget) -> Result<Option<Player>, Paused> {
        self.strategy = self.worker.run(budget)?;
        Ok(self.strategy.as_ref().map(|strategy| strategy.winner))
    }

    fn strategy(&mut self, _: Player, _: &Budget) -> Result<Strategy, Paused> {
        Ok(self.strategy.take().expect("it came with the verdict"))
    }

    fn steps(&self) -> u64 {
        self.worker.shared.state().operations
    }

    fn bytes(&self) -> usize {
        BYTES_PER_NODE * self.worker.shared.state().nodes
    }
}

/// The diagram of the formula over its first `free` variables, with the others eliminated; none
/// if the budget or the node limit ends first.
pub fn project(
    circuit: Circuit,
    free: usize,
    node_limit: usize,
    budget: &Budget,
) -> Option<(Vec<Decision>, usize)> {
    let options = Options { node_limit, ..Options::default() };
    let worker = Worker::start(circuit, options, move |circuit, mut elimination| {
        for (level, block) in circuit.prefix.blocks().iter().enumerate().rev() {
            let bound: Vec<Var> = block.iter().copied().filter(|var| var.index() >= free).collect();
            elimination.eliminate(&bound, Player::at(level as Level), false)?;
        }
        Ok(elimination.diagrams.decisions(&elimination.remainder()?))
    })?;
    worker.run(budget).ok()?
}
