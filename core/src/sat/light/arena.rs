//! Clauses in one buffer, each behind a short header.

use super::FALSE;
use crate::formula::Lit;
use crate::sat::proof::StepId;

pub type ClauseRef = u32;

const LENGTH: usize = 0;
/// Where the last search for a watch ended (Gent, JAIR 2013).
const SEARCHED: usize = 1;
/// Twice the glue, which is 0 for a given clause, plus one if a conflict has used it lately.
const QUALITY: usize = 2;
const STEP: usize = 3;
const HEADER: usize = 4;

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause: if it is true, the clause need not be read.
    pub blocker: Lit,
    tagged: u32,
}

impl Watch {
    pub fn new(blocker: Lit, clause: ClauseRef, is_binary: bool) -> Self {
        Self { blocker, tagged: clause << 1 | u32::from(is_binary) }
    }

    pub fn clause(self) -> ClauseRef {
        self.tagged >> 1
    }

    pub fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }
}

#[derive(Default)]
pub struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    pub fn push(&mut self, lits: &[Lit], glue: u32, step: StepId) -> ClauseRef {
        let clause = self.words.len();
        assert!(clause < 1 << 31, "the clause arena is full");
        self.words.extend([lits.len() as u32, 2, glue << 1, step].map(Lit));
        self.words.extend(lits);
        clause as ClauseRef
    }

    pub fn bytes(&self) -> usize {
        4 * self.words.len()
    }

    fn field(&self, clause: ClauseRef, field: usize) -> u32 {
        self.words[clause as usize + field].0
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let exists = |clause: ClauseRef| ((clause as usize) < self.words.len()).then_some(clause);
        std::iter::successors(exists(0), move |&c| {
            exists(c + HEADER as u32 + self.field(c, LENGTH))
        })
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause as usize + HEADER..][..self.field(clause, LENGTH) as usize]
    }

    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.field(clause, QUALITY) >> 1
    }

    pub fn step(&self, clause: ClauseRef) -> StepId {
        self.field(clause, STEP)
    }

    pub fn was_used(&self, clause: ClauseRef) -> bool {
        self.field(clause, QUALITY) & 1 == 1
    }

    pub fn mark_used(&mut self, clause: ClauseRef) {
        self.words[clause as usize + QUALITY].0 |= 1;
    }

    /// Makes the watched literal `lit` the second one, and returns the first.
    #[inline]
    pub fn put_second(&mut self, clause: ClauseRef, lit: Lit) -> Lit {
        let pair = &mut self.words[clause as usize + HEADER..][..2];
        let other = Lit(pair[0].0 ^ pair[1].0 ^ lit.0);
        (pair[0], pair[1]) = (other, lit);
        other
    }

    /// Swaps the second literal for an unwatched one that is not false, if there is one.
    #[inline]
    pub fn replace_second(&mut self, clause: ClauseRef, values: &[i8]) -> Option<Lit> {
        let (header, rest) = self.words[clause as usize..].split_at_mut(HEADER);
        let lits = &mut rest[..header[LENGTH].index()];
        let start = header[SEARCHED].index();
        let is_open = |lit: &Lit| values[lit.index()] != FALSE;
        let found = match lits[start..].iter().position(is_open) {
            Some(offset) => start + offset,
            None => 2 + lits[2..start].iter().position(is_open)?,
        };
        header[SEARCHED] = Lit(found as u32);
        lits.swap(1, found);
        Some(lits[1])
    }
}
