//! The differential test: no pair that is called independent may change in BaseX.
//!
//! In: rules, a seed and a time limit, as a [`Stress`]. Out: a [`StressReport`], with each wrong
//! verdict shrunk. A seed makes a `round`: a `setting` of one random schema with its documents, and
//! `subject`s from `grammar.txt`. `docs/soundness-testing.md` has the method.

mod chance;
mod findings;
mod grammar;
mod judge;
mod random_schemas;
mod random_terms;
mod round;
mod samples;
mod setting;
mod shrink;
mod stress;
mod subject;
mod term;
#[cfg(test)]
mod tests;
mod verdicts;

pub use self::findings::{PairCounts, Refutation, StressReport};
pub use self::stress::Stress;
