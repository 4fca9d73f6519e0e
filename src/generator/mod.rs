//! Small documents that are valid in full, and on which given expressions have something to do.
//!
//! In: a schema, and the [`Runnable`]s and [`Chain`]s to steer by. Out: [`Document`]s, the ways to
//! cut them down, and values for external [`Variable`]s.
//!
//! Chains and expressions fill a *sketch* with the nodes that they wish for. That is *realized* as a
//! tree, with whatever else the schema requires.

mod arrange;
mod chain;
mod content_model;
mod cuts;
mod declarations;
mod documents;
mod externals;
mod grammar;
mod hints;
mod realize;
mod references;
mod runnable;
mod sketch;
mod steer;
mod steps;
mod style;
#[cfg(test)]
mod tests;
mod tree;
mod values;
mod wildcards;
mod xml;

pub(crate) use self::chain::{Chain, Leaf};
pub(crate) use self::documents::{Document, Generator, Steering};
pub use self::externals::Variable;
pub(crate) use self::runnable::{Runnable, for_each_expr};
pub(crate) use self::style::Style;
