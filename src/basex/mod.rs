//! Runs queries and updates in BaseX 9.7 to 12, confined and in batches.
//!
//! In: a [`Batch`] of documents and [`Script`]s. Out: an [`Answer`], which says where an update
//! changed a result, and which expressions failed or were refused.

mod batch;
mod client;
mod openings;
mod process;
mod screen;
mod script;
#[cfg(test)]
mod tests;

pub(crate) use self::batch::{Batch, Question, Report, Row};
pub(crate) use self::client::{BaseX, Limits};
pub(crate) use self::openings::is_within;
pub(crate) use self::script::Script;
pub use crate::generator::Variable;
