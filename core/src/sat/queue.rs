//! The decision order "variable move to front" (Biere and Fröhlich, SAT 2015).
//!
//! Unlike a heap it costs nothing per variable on a call without conflicts.
//! Invariant: every variable nearer the front than `cursor` is assigned.

use crate::formula::Var;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    behind: u32,
    ahead: u32,
    stamp: u64,
}

pub struct Queue {
    links: Vec<Link>,
    front: u32,
    cursor: u32,
    cursor_stamp: u64,
    clock: u64,
}

impl Default for Queue {
    fn default() -> Self {
        Self { links: Vec::new(), front: NONE, cursor: NONE, cursor_stamp: 0, clock: 0 }
    }
}

impl Queue {
    pub fn add(&mut self) {
        let var = Var::new(self.links.len());
        self.links.push(Link { behind: NONE, ahead: NONE, stamp: 0 });
        self.put_in_front(var);
        self.release(var);
    }

    fn put_in_front(&mut self, var: Var) {
        self.clock += 1;
        self.links[var.index()] = Link { behind: self.front, ahead: NONE, stamp: self.clock };
        if self.front != NONE {
            self.links[self.front as usize].ahead = var.0;
        }
        self.front = var.0;
    }

    pub fn stamp(&self, var: Var) -> u64 {
        self.links[var.index()].stamp
    }

    /// Moves a variable to the front; one that is unassigned must then be released.
    pub fn bump(&mut self, var: Var) {
        let Link { behind, ahead, .. } = self.links[var.index()];
        if ahead == NONE {
            return;
        }
        if self.cursor == var.0 {
            (self.cursor, self.cursor_stamp) = (ahead, self.links[ahead as usize].stamp);
        }
        self.links[ahead as usize].behind = behind;
        if behind != NONE {
            self.links[behind as usize].ahead = ahead;
        }
        self.put_in_front(var);
    }

    /// Notes that a variable is unassigned.
    pub fn release(&mut self, var: Var) {
        let stamp = self.stamp(var);
        if stamp > self.cursor_stamp {
            (self.cursor, self.cursor_stamp) = (var.0, stamp);
        }
    }

    pub fn next(&mut self, mut assigned: impl FnMut(Var) -> bool) -> Option<Var> {
        while self.cursor != NONE && assigned(Var(self.cursor)) {
            self.cursor = self.links[self.cursor as usize].behind;
        }
        let var = (self.cursor != NONE).then_some(Var(self.cursor));
        self.cursor_stamp = var.map_or(0, |var| self.stamp(var));
        var
    }
}
