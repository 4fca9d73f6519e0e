//! Deciding pairs, one or many at a time.
//!
//! In: queries and updates. Out: an outcome for each pair. [`Analyzer`] is the door.

mod analyzer;
mod batch;
mod compare;
mod derivation;
mod parallel;
mod summary;
mod survey;
mod views;

pub use analyzer::Analyzer;
pub use derivation::Derivation;
pub use survey::Survey;
pub use views::{Staleness, Views};
