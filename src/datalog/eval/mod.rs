//! Evaluates a program: stratum by stratum, semi-naively.
//!
//! In: [`Facts`]. Out: a [`Database`], or a [`Responder`] that is asked one row at a time.

mod database;
mod fixpoint;
mod join;
mod planner;
mod responder;
mod table;

pub(crate) use database::{Cost, Database, Facts, Limits, Options};
pub(crate) use responder::Responder;
pub(crate) use table::RowId;
