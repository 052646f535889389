//! Bucket elimination: the matrix stays a conjunction of diagrams, and a variable touches only
//! those that read it. Within a block, the variable with the fewest nodes behind it goes first.

use super::diagram::{Abandoned, Diagram, Diagrams, Outcome};
use crate::formula::{Aig, Circuit, Edge, Node, Player, Var};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

struct Conjunct {
    diagram: Diagram,
    support: Vec<Var>,
    size: usize,
}

pub struct Elimination<'a> {
    pub diagrams: Diagrams,
    /// Called before each operation with the number of nodes; false calls the work off.
    proceed: &'a dyn Fn(usize) -> bool,
    conjuncts: Vec<Option<Conjunct>>,
    readers: Vec<Vec<usize>>,
    costs: Vec<usize>,
    pub is_false: bool,
    /// The variables in order of elimination, each with the conjuncts that read it then.
    pub buckets: Vec<(Var, Vec<Diagram>)>,
}

impl<'a> Elimination<'a> {
    pub fn new(
        circuit: &Circuit,
        diagrams: Diagrams,
        proceed: &'a dyn Fn(usize) -> bool,
    ) -> Outcome<Self> {
        let count = circuit.prefix.len();
        let mut elimination = Self {
            diagrams,
            proceed,
            conjuncts: Vec::new(),
            readers: vec![Vec::new(); count],
            costs: vec![0; count],
            is_false: false,
            buckets: Vec::new(),
        };
        let mut seen = FxHashSet::default();
        let roots = circuit.aig.conjuncts(circuit.output, |edge| seen.insert(edge));
        elimination.build(&circuit.aig, &roots)?;
        Ok(elimination)
    }

    fn step(&self) -> Outcome<&Diagrams> {
        if (self.proceed)(self.diagrams.node_count()) { Ok(&self.diagrams) } else { Err(Abandoned) }
    }

    fn build(&mut self, aig: &Aig, roots: &[Edge]) -> Outcome<()> {
        let cone = aig.cone(roots.iter().copied());
        let operands =
            |node| if let Node::And(a, b) = aig.node(node) { vec![a, b] } else { Vec::new() };
        let mut uses = vec![0u32; aig.size()];
        cone.iter()
            .flat_map(|&node| operands(node))
            .chain(roots.iter().copied())
            .for_each(|e| uses[e.node()] += 1);
        let mut built: Vec<Option<Diagram>> = vec![None; aig.size()];
        let mut fetch = |built: &mut Vec<Option<Diagram>>, diagrams: &Diagrams, edge: Edge| {
            uses[edge.node()] -= 1;
            let diagram = built[edge.node()].take().expect("operands come first");
            built[edge.node()] = (uses[edge.node()] > 0).then(|| diagram.clone());
            diagrams.negate_if(&diagram, edge.is_negated())
        };
        for node in cone {
            let diagrams = self.step()?;
            built[node] = Some(match aig.node(node) {
                Node::False => diagrams.constant(false),
                Node::Input(var) => diagrams.var(var)?,
                Node::And(a, b) => diagrams
                    .and(&fetch(&mut built, diagrams, a)?, &fetch(&mut built, diagrams, b)?)?,
            });
        }
        for &root in roots {
            self.add(fetch(&mut built, self.step()?, root)?);
        }
        Ok(())
    }

    fn add(&mut self, diagram: Diagram) {
        let (support, size) = self.diagrams.measure(&diagram);
        self.is_false |= diagram == self.diagrams.constant(false);
        for var in &support {
            self.readers[var.index()].push(self.conjuncts.len());
            self.costs[var.index()] += size;
        }
        self.conjuncts.push(Some(Conjunct { diagram, support, size }));
    }

    /// Eliminates a block, unless the matrix becomes false first.
    pub fn eliminate(&mut self, block: &[Var], player: Player, keeps_buckets: bool) -> Outcome<()> {
        let key = |this: &Self, var: Var| {
            (Reverse(this.costs[var.index()]), this.diagrams.place(var), var)
        };
        let mut heap: BinaryHeap<_> = block.iter().map(|&var| key(self, var)).collect();
        while let Some(entry @ (_, _, var)) = heap.pop().filter(|_| !self.is_false) {
            if key(self, var) < entry {
                heap.push(key(self, var));
                continue;
            }
            let readers = std::mem::take(&mut self.readers[var.index()]);
            let mut bucket: Vec<Conjunct> =
                readers.into_iter().filter_map(|id| self.conjuncts[id].take()).collect();
            for conjunct in &bucket {
                conjunct.support.iter().for_each(|var| self.costs[var.index()] -= conjunct.size);
            }
            bucket.sort_by_key(|conjunct| conjunct.size);
            let bucket: Vec<Diagram> =
                bucket.into_iter().map(|conjunct| conjunct.diagram).collect();
            if player == Player::Forall {
                for diagram in &bucket {
                    self.add(self.step()?.forall(diagram, var)?);
                }
            } else if let Some((largest, rest)) = bucket.split_last() {
                let rest = self.conjoin(rest.iter())?;
                self.add(self.step()?.and_exists(&rest, largest, var)?);
            }
            if keeps_buckets {
                self.buckets.push((var, bucket));
            }
        }
        Ok(())
    }

    fn conjoin<'d>(&self, mut diagrams: impl Iterator<Item = &'d Diagram>) -> Outcome<Diagram> {
        diagrams.try_fold(self.diagrams.constant(true), |all, next| self.step()?.and(&all, next))
    }

    /// The conjunction of all that is left.
    pub fn remainder(&self) -> Outcome<Diagram> {
        self.conjoin(self.conjuncts.iter().flatten().map(|conjunct| &conjunct.diagram))
    }
}
