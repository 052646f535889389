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
