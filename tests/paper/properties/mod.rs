//! What must hold on random schemas and expressions of the paper's grammar.
//!
//! `XINDEP_PAPER_SCALE=100 cargo test --test paper properties -- --nocapture` tries a hundred
//! times as many seeds, and prints the counts. With `XINDEP_PAPER_SHRINK=1` it also prints, shrunk,
//! the pairs that `graph` loses.

mod batches;
mod literal;
mod policies;
mod precision;
mod sample;
mod tables;
