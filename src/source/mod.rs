//! Texts that users give us, places in them, and what we have to say about those places.

mod decode;
mod diagnostic;
mod nearest;
mod span;
mod text;

pub(crate) use decode::declared_encoding;
pub use diagnostic::{Diagnostic, Error, Result};
pub(crate) use nearest::nearest;
pub use span::Span;
pub use text::{Location, Source};
