//! What functions read, write and return, as lines of tables.
//!
//! In: a function's name and arity. Out: the roles of its parameters, and its model.

mod catalogue;
mod entry;
mod primitives;
mod table;

pub(crate) use catalogue::Catalogue;
pub use catalogue::Functions;
pub(crate) use entry::{Absent, Entry, Outcome, PARAMETER_NAMES, Parameter, roles_named};
pub(crate) use primitives::{MODEL_NAMESPACE, is_model, model_source};
