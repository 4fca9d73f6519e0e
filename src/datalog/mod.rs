//! Reads, checks and evaluates a plain subset of ascent at run time.
//!
//! The host describes its column types and functions in a [`Vocabulary`]. Rule files are checked
//! against it into a [`Program`], which turns [`Facts`] into a [`Database`] that can say how each
//! row was derived. `docs/rule-language.md` describes the subset.

mod check;
mod eval;
mod host;
mod plan;
mod program;
mod proof;
mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use check::{Pattern, Question};
pub(crate) use eval::{Database, Facts, Options, RowId};
pub(crate) use host::{FunctionId, Host, Kind, TypeId, Vocabulary, Word};
pub(crate) use program::{Program, RelationId, Rule};
pub(crate) use proof::Premise;
