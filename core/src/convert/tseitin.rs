//! A circuit as clauses. Each gate's variable is bound right after its inputs (Reeves, Heule and
//! Bryant, TACAS 2022), or else innermost, where it can be eliminated.
//!
//! Undo: ∀ computes the gates instead of reading them. ∃ forgets them.

use crate::formula::{Circuit, Clauses, Edge, Lit, Matrix, Node, Player, Var, normalize};
use crate::sat::{Encoder, Sink};
use crate::undo::{Log, Step};

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    pub both_directions: bool,
    pub innermost: bool,
}

/// A circuit's clauses for one player, over its variables and new ones from `first_gate` on.
#[derive(Default)]
pub struct Encoded {
    pub clauses: Clauses,
    pub gates: Vec<(Var, Edge)>,
    next: u32,
}

impl Sink for Encoded {
    fn new_var(&mut self) -> Var {
        self.next += 1;
        Var(self.next - 1)
    }

    fn add(&mut self, clause: &[Lit]) {
        let mut clause = clause.to_vec();
        if normalize(&mut clause) {
            self.clauses.push(clause);
        }
    }
}

impl Encoded {
    pub fn new(circuit: &Circuit, player: Player, both_directions: bool, first_gate: Var) -> Self {
        let mut encoder = if both_directions { Encoder::exact() } else { Encoder::default() };
        for node in 0..circuit.aig.size() {
            if let Node::Input(var) = circuit.aig.node(node) {
                encoder.bind(node, var);
            }
        }
        let mut encoded = Self { next: first_gate.0, ..Self::default() };
        encoder.require(&circuit.aig, &mut encoded, circuit.goal(player));
        encoded.gates = encoder.nodes().iter().map(|&(v, node)| (v, Edge::to_node(node))).collect();
        encoded
    }
}

pub fn to_clauses(circuit: &Circuit, encoding: Encoding) -> (Matrix, Log) {
    let first_gate = Var::new(circuit.prefix.len());
    let Encoded { clauses, gates, .. } =
        Encoded::new(circuit, Player::Exists, encoding.both_directions, first_gate);
    let (mut prefix, mut levels) = (circuit.prefix.clone(), Vec::new());
    circuit.extend_levels(&mut levels);
    let last = prefix.last_level();
    for (_, edge) in &gates {
        prefix.add(Player::Exists.level_from(if encoding.innermost {
            last
        } else {
            levels[edge.node()]
        }));
    }
    let mut matrix = Matrix { prefix: prefix.clone(), clauses };
    let old_names = matrix.compact();
    (matrix, Log { prefix, steps: vec![Step::Name { aig: circuit.aig.clone(), gates }], old_names })
}
