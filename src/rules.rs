//! The built-in rules, and what it takes to run them beside your own.
//!
//! Each module here holds one `ascent_source!` of its own name, read from the folder `rules/`.
//! They are compiled in [`Stage`]s. An [`Engine`] of your own can run those that it leaves alone,
//! and in the place of another a [`program!`](crate::program) of its modules and your rules.
//! `examples/downstream` is a whole crate that does this.

pub use crate::domain::prelude;
pub use crate::inference::sources::*;
pub use crate::inference::{Engine, Stage};
pub use crate::storage::Relations;
#[doc(hidden)]
pub use crate::storage::provider as store;
