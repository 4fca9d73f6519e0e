//! The values that rules reason about: ids, what they stand for, and the functions on them.
//!
//! In: a schema. Out: a [`Universe`], in which each run interns its types and states.

pub(crate) mod host_functions;
mod ids;
mod keys;
mod parts;
mod policy;
pub mod prelude;
mod rank;
mod schema_types;
mod stores;
mod universe;

pub(crate) use ids::Column;
pub use ids::{Class, Count, Effect, Measure, Rank, State, Subject, Type};
pub(crate) use policy::CONTEXT_FUNCTIONS;
pub(crate) use schema_types::{FixedType, SchemaTypes};
pub(crate) use stores::Store;
pub(crate) use universe::{Bound, ContextPolicy, MadeType, Origin, Realm, StateParts, Universe};
