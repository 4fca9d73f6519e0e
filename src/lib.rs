//! Decides, from a schema alone, whether an XQuery update can change a query's result.

mod datalog;
mod schema;
mod source;
mod syntax;
mod witness;

pub use schema::{Schema, SchemaOptions};
pub use source::{Diagnostic, Error, Location, Result, Source, Span};
