//! The inner loops of prenex: reading big files, preprocessing, search and strategies.

pub mod local_search;
#[cfg(feature = "python")]
mod python;
pub mod read;
