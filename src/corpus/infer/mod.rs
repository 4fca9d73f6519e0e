//! The narrowest schema that is still fit to read, for the documents seen.
//!
//! In: their elements, to a [`Census`]. Out: RELAX NG. The `tally` is kept for each context that an
//! element stands in, `contexts` decides which of those stay apart, each gets a `model`, and
//! `write` names and prints those.

mod census;
mod contexts;
mod model;
mod tally;
mod write;

pub(super) use census::Census;
