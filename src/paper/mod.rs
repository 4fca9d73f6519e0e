//! The paper's calculus as it stands: `rules/paper`, on the run-time engine.
//!
//! In: a schema without wildcards, and expressions of the paper's core language.
//! Out: outcomes and chains as the full analysis gives them, or all the rows of one run.

mod calculus;
mod decide;
mod dtd;
mod functions;
mod paths;
mod refused;
mod run;
mod terms;
mod translate;

pub(crate) use functions::{FUNCTIONS, Meaning};
pub(crate) use run::{Inferred, Runner, Side};
