//! The core language: about twenty forms, in a graph in which equal expressions are one.
//!
//! In: forms from the lowering. Out: a [`Core`], which `inference` turns into facts.

mod forms;
pub(crate) mod glob;
mod graph;
mod keys;
mod shape;
mod symbols;

pub use forms::Expr;
pub(crate) use forms::{Action, Op, Tree};
pub(crate) use graph::{Core, Node, Reads};
pub use keys::Proviso;
pub(crate) use keys::{KeyParts, KeyTable, Property, Reach};
pub(crate) use shape::{Shape, Spread};
pub use symbols::{Axis, Key, Kind, Name, Position, Role, SetOperator, Side, Test};
pub(crate) use symbols::{Interner, Kinds, Pattern, Stored, Symbols, constants};
