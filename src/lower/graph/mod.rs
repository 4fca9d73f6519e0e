//! Making the graph of core expressions: nodes, and the loops, conditions and variables around them.

mod build;
pub(super) mod frames;
pub(super) mod scope;
pub(super) mod splits;
