//! What turns facts into all that follows from them.

use crate::source::Result;
use crate::storage::Relations;

/// A set of rules, with the means to run them.
///
/// The module [`rules`](crate::rules) says how to make one from the built-in rules and your own.
pub trait Engine: Send + Sync {
    /// Adds to `relations` every row that follows from those in it.
    ///
    /// The functions of [`rules::prelude`](crate::rules::prelude) know the ids in `relations`
    /// during this call, and on this thread only.
    fn run(&self, relations: &mut Relations) -> Result<()>;
}
