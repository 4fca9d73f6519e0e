//! Reads, checks and evaluates a plain subset of ascent at run time. It knows nothing of XQuery.
//!
//! In: a [`Vocabulary`] of column types and functions, rule files, and [`Facts`].
//! Out: a checked [`Program`], and a [`Database`] that can say how each row was derived.
//! `docs/rule-language.md` describes the subset.

mod check;
mod errors;
mod eval;
mod host;
mod plan;
mod program;
mod proof;
mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use check::Question;
pub(crate) use eval::{Cost, Database, Facts, Limits, Options, Responder, RowId};
pub(crate) use host::{FunctionId, Host, Kind, TypeId, Vocabulary, Word};
pub(crate) use program::{Pattern, Program, RelationId, Rule};
pub(crate) use proof::Premise;
