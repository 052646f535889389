//! The SAT solver of one block. It sees earlier blocks only through the parts that they satisfy.

use super::parts::{EMPTY, Part, Parts};
use crate::budget::{Budget, Paused};
use crate::formula::{Level, Lit, Player, Var};
use crate::sat::{Sat, Sink};
use rustc_hash::FxHashMap;

/// Parts that a player would like to have all its way: true for ∃, false for ∀.
pub type Wish = Vec<Part>;

pub struct Block {
    level: Level,
    sat: Sat,
    names: FxHashMap<Var, Var>,
    /// Literals that imply a part's being as the player likes it.
    links: FxHashMap<Part, Lit>,
    joint_links: FxHashMap<Wish, Lit>,
    /// Wishes that earlier blocks grant or deny; each one's literal is assumed.
    interface: Vec<(Lit, Wish)>,
    positions: FxHashMap<Var, usize>,
    assumptions: Vec<Lit>,
}

impl Block {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            sat: Sat::default(),
            names: FxHashMap::default(),
            links: FxHashMap::default(),
            joint_links: FxHashMap::default(),
            interface: Vec::new(),
            positions: FxHashMap::default(),
            assumptions: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.sat.bytes() + 100 * self.interface.len()
    }

    pub fn name(&mut self, lit: Lit) -> Lit {
        self.names.entry(lit.var()).or_insert_with(|| self.sat.new_var()).lit(lit.is_positive())
    }

    pub fn prefer(&mut self, lit: Lit) {
        let name = self.name(lit);
        self.sat.prefer(name);
    }

    fn is_existential(&self) -> bool {
        Player::at(self.level) == Player::Exists
    }

    fn expose(&mut self, wish: Wish) -> Lit {
        let var = self.sat.new_var();
        self.positions.insert(var, self.interface.len());
        self.interface.push((var.lit(true), wish));
        var.lit(true)
    }

    fn link(&mut self, part: Part, parts: &Parts) -> Lit {
        if let Some(&lit) = self.links.get(&part) {
            return lit;
        }
        let link = match parts.split(part, self.level) {
            ([], _) => self.expose(vec![part]),
            (&[lit], EMPTY) => self.name(lit).negate_if(!self.is_existential()),
            (lits, outer) => {
                let mut lits: Vec<Lit> = lits.iter().map(|&lit| self.name(lit)).collect();
                let outer = (outer != EMPTY).then(|| self.link(outer, parts));
                let link = self.sat.new_var().lit(true);
                if self.is_existential() {
                    lits.extend(outer.into_iter().chain([!link]));
                    self.sat.add(&lits);
                } else {
                    let needs = lits.into_iter().map(|lit| !lit).chain(outer);
                    needs.for_each(|lit| self.sat.add(&[!link, lit]));
                }
                link
            }
        };
        self.links.insert(part, link);
        link
    }

    fn joint_link(&mut self, wish: &Wish, parts: &Parts) -> Lit {
        if let [part] = wish[..] {
            return self.link(part, parts);
        }
        if let Some(&lit) = self.joint_links.get(wish) {
            return lit;
        }
        let (own, outer): (Wish, Wish) = wish.iter().partition(|&&p| parts.level(p) == self.level);
        let link = if outer.is_empty() { self.sat.new_var().lit(true) } else { self.expose(outer) };
        let link = if own.is_empty() || own.len() == wish.len() {
            link
        } else {
            let joint = self.sat.new_var().lit(true);
            self.sat.add(&[!joint, link]);
            joint
        };
        for part in own {
            let lit = self.link(part, parts);
            self.sat.add(&[!link, lit]);
        }
        self.joint_links.insert(wish.clone(), link);
        link
    }

    /// For ∃: one of `lits`, which are already in the solver's names, or else all of `wish`.
    pub fn require(&mut self, mut lits: Vec<Lit>, wish: &Wish, parts: &Parts) {
        if !wish.contains(&EMPTY) {
            lits.push(self.joint_link(wish, parts));
        }
        self.sat.add(&lits);
    }

    pub fn new_var(&mut self) -> Var {
        self.sat.new_var()
    }

    /// The player needs one of the wishes.
    pub fn refine(&mut self, wishes: &[Wish], parts: &Parts) {
        let clause: Vec<Lit> = wishes.iter().map(|wish| self.joint_link(wish, parts)).collect();
        self.sat.add(&clause);
    }

    /// Whether the player has a move left. `fixed` is in the solver's names.
    pub fn solve(&mut self, parts: &Parts, fixed: &[Lit], budget: &Budget) -> Result<bool, Paused> {
        let liked = self.is_existential();
        self.assumptions.clear();
        self.assumptions.extend(fixed);
        self.assumptions.extend(self.interface.iter().map(|(lit, wish)| {
            lit.negate_if(wish.iter().any(|&part| parts.is_true(part) != liked))
        }));
        self.sat.solve(&self.assumptions, budget)
    }

    pub fn read_move(&self, values: &mut [bool]) {
        for (var, name) in &self.names {
            values[var.index()] = self.sat.value(name.lit(true));
        }
    }

    pub fn core(&self) -> &[Lit] {
        self.sat.core()
    }

    /// The denied wishes that left the player without a move.
    pub fn denied(&self) -> impl Iterator<Item = &Wish> {
        let positions = self.sat.core().iter().filter_map(|lit| self.positions.get(&lit.var()));
        positions.map(|&position| &self.interface[position].1)
    }
}
