//! Decides, from a schema alone, whether an XQuery update can change a query's result.

mod analysis;
mod datalog;
mod lower;
pub mod rules;
mod schema;
mod source;
mod syntax;
mod witness;

pub use analysis::{
    Analyzer, Chain, ChainGroup, Chains, Conflict, Derivation, Effect, Engine, Matrix, Outcome,
    Policy, Reason, Staleness, Verdict, Views,
};
pub use lower::{Expression, Role};
pub use schema::{Schema, SchemaOptions};
pub use source::{Diagnostic, Error, Location, Result, Source, Span};
