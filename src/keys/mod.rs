//! The values that keys are compared with, and the equalities that a conflict may need.
//!
//! In: literals and external variables. Out: whether two sets of values can have one in common,
//! and if only by the values of variables, a [`Condition`]. Nothing here knows of nodes.

mod condition;
mod values;

pub use condition::{Condition, Equality, KeyValue, Operand, Variables};
pub(crate) use values::{Common, Interval, Members, Parameter, Values, is_tidy};
