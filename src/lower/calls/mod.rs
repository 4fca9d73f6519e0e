//! Calls: of declared functions, of function items, of those in a table, and of unknown ones.

mod arguments;
mod call_graph;
pub(super) mod copies;
pub(super) mod function_items;
pub(super) mod modelled;
mod primitives;
mod static_calls;
mod unknown;
