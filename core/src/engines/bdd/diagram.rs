//! The only file that knows the BDD library.

use crate::formula::{Aig, Edge, Var};
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, HasLevel, InnerNode, Manager,
    ManagerRef,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The node limit was reached, or the work was called off.
pub struct Abandoned;

pub type Outcome<T> = Result<T, Abandoned>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Diagram(BCDDFunction);

/// A node as its variable, its low child and its high child. Children are 0 for false, 1 for
/// true, and otherwise two more than their place in the list.
pub type Decision = (Var, usize, usize);

pub struct Diagrams {
    manager: BCDDManagerRef,
    order: Vec<Var>,
    places: Vec<u32>,
}

impl Diagrams {
    /// `order` lists all variables below its length, the topmost first.
    pub fn new(order: Vec<Var>, node_limit: usize) -> Self {
        let manager = oxidd::bcdd::new_manager(node_limit, (node_limit / 8).max(1024), 1);
        manager.with_manager_exclusive(|manager| _ = manager.add_vars(order.len() as u32));
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(var, place)| places[var.index()] = place);
        Self { manager, order, places }
    }

    pub fn node_count(&self) -> usize {
        self.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes())
    }

    pub fn place(&self, var: Var) -> u32 {
        self.places[var.index()]
    }

    /// An operation that fails gets one more try, after dead nodes have made room.
    fn attempt<E>(&self, operation: impl Fn() -> Result<BCDDFunction, E>) -> Outcome<Diagram> {
        let again = |_| {
            self.manager.with_manager_shared(|manager| manager.gc());
            operation()
        };
        operation().or_else(again).map(Diagram).map_err(|_| Abandoned)
    }

    pub fn constant(&self, value: bool) -> Diagram {
        Diagram(
            self.manager.with_manager_shared(|m| {
                if value { BCDDFunction::t(m) } else { BCDDFunction::f(m) }
            }),
        )
    }

    pub fn var(&self, var: Var) -> Outcome<Diagram> {
        self.attempt(|| self.manager.with_manager_shared(|m| BCDDFunction::var(m, self.place(var))))
    }

    pub fn negate_if(&self, a: &Diagram, negate: bool) -> Outcome<Diagram> {
        if negate { self.attempt(|| a.0.not()) } else { Ok(a.clone()) }
    }

    pub fn and(&self, a: &Diagram, b: &Diagram) -> Outcome<Diagram> {
        self.attempt(|| a.0.and(&b.0))
    }

    /// `∃var. a ∧ b`
    pub fn and_exists(&self, a: &Diagram, b: &Diagram, var: Var) -> Outcome<Diagram> {
        let var = self.var(var)?;
        self.attempt(|| a.0.apply_exists(BooleanOperator::And, &b.0, &var.0))
    }

    pub fn forall(&self, a: &Diagram, var: Var) -> Outcome<Diagram> {
        let var = self.var(var)?;
        self.attempt(|| a.0.forall(&var.0))
    }

    /// The variables that a diagram reads, and its number of nodes.
    pub fn measure(&self, diagram: &Diagram) -> (Vec<Var>, usize) {
        diagram.0.with_manager_shared(|manager, root| {
            let (mut seen, mut places) = (FxHashSet::default(), FxHashSet::default());
            let mut stack = vec![manager.get_node(root)];
            while let Some(next) = stack.pop() {
                if let oxidd::Node::Inner(node) = next
                    && seen.insert(std::ptr::from_ref(node))
                {
                    places.insert(node.level());
                    stack.extend(node.children().map(|child| manager.get_node(child)));
                }
            }
            let mut support: Vec<Var> =
                places.into_iter().map(|place| self.order[place as usize]).collect();
            support.sort_unstable();
            (support, seen.len())
        })
    }

    /// The nodes without complement marks, children first, and the root.
    pub fn decisions(&self, diagram: &Diagram) -> (Vec<Decision>, usize) {
        #[allow(clippy::mutable_key_type, reason = "a diagram hashes by its root, which stays")]
        let mut numbers: FxHashMap<BCDDFunction, usize> = [false, true]
            .into_iter()
            .map(|value| (self.constant(value).0, usize::from(value)))
            .collect();
        let (mut nodes, mut stack) = (Vec::new(), vec![diagram.0.clone()]);
        while let Some(function) = stack.pop() {
            if numbers.contains_key(&function) {
                continue;
            }
            let (high, low) = function.cofactors().expect("constants have numbers");
            let (Some(&low), Some(&high)) = (numbers.get(&low), numbers.get(&high)) else {
                stack.extend([function, high, low]);
                continue;
            };
            let place =
                function.with_manager_shared(|manager, edge| manager.get_node(edge).level());
            nodes.push((self.order[place as usize], low, high));
            numbers.insert(function, nodes.len() + 1);
        }
        (nodes, numbers[&diagram.0])
    }

    /// The diagram as a circuit, with `var` taken to be true.
    pub fn to_edge(&self, diagram: &Diagram, var: Var, aig: &mut Aig) -> Edge {
        let (nodes, root) = self.decisions(diagram);
        let mut edges = vec![Edge::FALSE, Edge::TRUE];
        for (tested, low, high) in nodes {
            let condition = if tested == var { Edge::TRUE } else { aig.input(tested) };
            edges.push(aig.ite(condition, edges[high], edges[low]));
        }
        edges[root]
    }
}
