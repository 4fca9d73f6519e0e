//! The syntax tree of XQuery 3.1 and the Update Facility, as a static analysis wants it.
//!
//! Outside `syntax`, every name is expanded and every abbreviation is spelt out. Parentheses leave
//! no node. What is flat in the text is flat here, and no [`Expr`] or [`ItemType`] lies deeper than
//! [`MAX_DEPTH`]: still too deep for a small stack, so recurse through [`super::with_stack`].

mod clauses;
mod constructors;
mod expr;
mod names;
mod prolog;
mod types;
mod walk;

pub(crate) use clauses::*;
pub(crate) use constructors::*;
pub(crate) use expr::*;
pub(crate) use names::*;
pub(crate) use prolog::*;
pub(crate) use types::*;

/// The most expressions and types that may enclose one another. Deeper texts are refused.
pub(crate) const MAX_DEPTH: usize = 5_000;
