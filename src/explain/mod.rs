//! From derived rows to what a user is told.
//!
//! In: the rows of a run. Out: outcomes with their reasons, warnings, and lists of chains.

mod footprint;
mod keys;
pub(crate) mod listing;
pub(crate) mod notes;
mod outcome;
mod reasons;
mod wildcards;

pub use footprint::{Footprint, OpenAddress, Unknown, Write};
pub(crate) use keys::conditions;
pub use listing::{ChainGroup, Chains};
pub(crate) use notes::Findings;
pub use outcome::{Chain, Conflict, Matrix, Outcome, Reason, Verdict};
pub(crate) use outcome::{ChainStep, distinct};
pub(crate) use reasons::{Graphs, Reasons, steps as chain_steps};
pub(crate) use wildcards::wildcard;
