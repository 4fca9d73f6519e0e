//! XQuery texts to syntax trees.

pub(crate) mod ast;

/// Runs one level of a recursion over a syntax tree, on a new stack if this one is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level)
}
