//! Decides, from a schema alone, whether an XQuery update can change a query's result.

mod analysis;
#[doc(hidden)]
pub mod cli;
mod datalog;
mod lower;
mod report;
pub mod rules;
mod schema;
mod source;
mod syntax;
mod witness;
mod workbench;
mod workload;

pub use analysis::{
    Analyzer, Chain, ChainGroup, Chains, Conflict, Derivation, Effect, Engine, Matrix, Outcome,
    Policy, Reason, Staleness, Verdict, Views,
};
pub use lower::{Expression, Role};
pub use schema::{Schema, SchemaOptions};
pub use source::{Diagnostic, Error, Location, Result, Source, Span};
pub use witness::{
    Confirmer, Culprit, Evidence, Progress, Suspect, Unconfirmed, Variable, Witness,
};
pub use workbench::{Labels, Rules, Table, Trace};
pub use workload::{Entry, Verdicts, Workload};
