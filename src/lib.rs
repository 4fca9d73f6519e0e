//! Decides, from a schema alone, whether an XQuery update can change a query's result.

mod source;
mod syntax;

pub use source::{Diagnostic, Error, Location, Result, Source, Span};
