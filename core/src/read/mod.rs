//! QDIMACS and QCIR at disk speed, and the formulas as they were written.
//!
//! The readers take UTF-8 whose lines end in LF or CRLF; `prenex.formats` decodes all else.
//! They keep byte offsets and count lines only for an error.

mod clause_list;
mod netlist;
pub mod qcir;
pub mod qdimacs;

use std::fmt;

pub use clause_list::ClauseList;
pub use netlist::{Netlist, gate};

/// Why some input is malformed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    pub cause: String,
    /// From 1; 0 if the input was no text.
    pub line: usize,
}

impl ReadError {
    fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), line: 0 }
    }

    /// An error at `offset`; the end of the text counts as its last line that is not blank.
    #[cold]
    fn at(text: &[u8], offset: usize, cause: impl Into<String>) -> Self {
        let before = &text[..offset.min(text.trim_ascii_end().len())];
        Self { cause: cause.into(), line: 1 + memchr::memchr_iter(b'\n', before).count() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(out, "{}", self.cause),
            line => write!(out, "line {line}: {}", self.cause),
        }
    }
}

impl std::error::Error for ReadError {}

/// The offset of the line end at or after `offset`, or of the end of the text.
fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |length| offset + length)
}

/// A piece of the input as a message shows it: in quotes, short and without control characters.
fn quote(piece: &[u8]) -> String {
    const LONGEST: usize = 40;
    let start = String::from_utf8_lossy(&piece[..piece.len().min(LONGEST)]);
    let shown: String = start.chars().map(|c| if c.is_control() { '?' } else { c }).collect();
    format!("'{shown}{}'", if piece.len() > LONGEST { "..." } else { "" })
}

/// What stands at `offset`, for "expected ..., found ...".
fn found(text: &[u8], offset: usize) -> String {
    match text[offset..].split(u8::is_ascii_whitespace).next() {
        _ if offset == text.len() => "the end of the file, which is probably cut off".into(),
        Some(word) if !word.is_empty() => quote(word),
        _ => "white space".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SEEDS: [&[u8]; 3] = [
        b"c x\np cnf 4 3\ne 1 0\na 2 0\ne 3 0\n1 -2 0\n2 3 -4 0 c y\n0\n%\n0\n",
        b"#QCIR-G14\nfree(f)\nforall(1, 2)\noutput(-5)\n5 = ite(4, f, 3)\n3 = or()\n4 = xor(1, -2)\n",
        b"exists(x)\noutput(q)\nb = and(x, y)\nb = and(x, y)\nq = forall(y, x; -b)\n",
    ];

    /// A seed with a few pieces dropped, repeated, or replaced by another seed's or by noise.
    fn mutant(random: &mut fastrand::Rng) -> Vec<u8> {
        let mut text = SEEDS[random.usize(..SEEDS.len())].to_vec();
        for _ in 0..random.usize(1..4) {
            let donor = SEEDS[random.usize(..SEEDS.len())];
            let from = random.usize(..donor.len());
            let piece = match random.u8(..8) {
                0 => vec![],
                1 => vec![random.u8(..)],
                2 => (i64::from(i32::MAX) + random.i64(-1..2)).to_string().into_bytes(),
                3..6 => vec![donor[from]],
                _ => donor[from..].iter().take(random.usize(..20)).copied().collect(),
            };
            let start = random.usize(..=text.len());
            text.splice(start..text.len().min(start + random.usize(..3)), piece);
        }
        text
    }

    /// Set PRENEX_FUZZ_ROUNDS to fuzz for longer.
    #[test]
    fn any_text_gives_a_valid_formula_or_an_error_on_one_of_its_lines() {
        let rounds = std::env::var("PRENEX_FUZZ_ROUNDS").map_or(100_000, |n| n.parse().unwrap());
        let mut random = fastrand::Rng::with_seed(rounds);
        for _ in 0..rounds {
            let text = mutant(&mut random);
            let lines = 1..=text.split(|&byte| byte == b'\n').count();
            match qdimacs::parse(&text) {
                Ok(list) => {
                    let again = ClauseList::new(list.prefix.clone(), list.literals).unwrap();
                    assert_eq!((again.prefix, again.free_count), (list.prefix, 0));
                }
                Err(error) => assert!(lines.contains(&error.line)),
            }
            match qcir::parse(&text) {
                Ok(Netlist { prefix, names, gates, output, .. }) => {
                    assert_eq!(
                        Netlist::new(prefix.clone(), names, gates, output).unwrap().prefix,
                        prefix
                    );
                }
                Err(error) => assert!(lines.contains(&error.line)),
            }
        }
    }
}
