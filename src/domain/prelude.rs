//! The column types and the pure functions that rules are written with.
//!
//! The functions give meaning to the ids of the current [`Engine::run`](crate::Engine::run), and
//! may panic on others.

pub use ascent::aggregators::{count, max, min, sum};

pub use super::host_functions::*;
pub use super::ids::{Class, Count, Effect, Measure, Rank, State, Subject, Type};
pub use crate::core::{
    Axis, Expr, Key, Kind, Name, Position, Proviso, Role, SetOperator, Side, Test,
};
