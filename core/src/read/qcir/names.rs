//! From a name to its symbol, which is most of the work of reading QCIR.
//!
//! A hash table of a million names misses the cache at each look-up. Most files number their
//! wires densely, as `17` or `g17`, and such names are found by their number instead.

use rustc_hash::FxHashMap;

pub(super) struct Names<'a> {
    numerals: Vec<i32>,
    /// Each number belongs to the first name that ends in it.
    numbered: Vec<(&'a [u8], i32)>,
    others: FxHashMap<&'a [u8], i32>,
    /// The length past which `numbered` would be out of proportion to the text.
    most_numbered: usize,
}

impl<'a> Names<'a> {
    pub(super) fn new(text_length: usize) -> Self {
        Self {
            numerals: vec![0; text_length / 4],
            numbered: Vec::new(),
            others: FxHashMap::default(),
            most_numbered: text_length / 16,
        }
    }

    /// Where the name's symbol is kept; it holds 0 at first.
    #[inline(always)]
    pub(super) fn slot(&mut self, name: &'a [u8]) -> &mut i32 {
        let (mut number, mut scale, mut digits) = (0, 1, 0);
        for digit in name.iter().rev().take(9).take_while(|byte| byte.is_ascii_digit()) {
            number += scale * usize::from(digit - b'0');
            scale *= 10;
            digits += 1;
        }
        if digits == name.len() && name[0] != b'0' && number < self.numerals.len() {
            return &mut self.numerals[number];
        }
        if number < self.most_numbered {
            if number >= self.numbered.len() {
                self.numbered.resize(number + 1, (&[], 0));
            }
            let (owner, slot) = &mut self.numbered[number];
            if owner.is_empty() || *owner == name {
                *owner = name;
                return slot;
            }
        }
        self.others.entry(name).or_insert(0)
    }
}
