//! What functions read, write and return, as lines of a table.
//!
//! In: a function's name and arity. Out: its parameters' roles and its model.

mod table;

pub(crate) use table::*;
