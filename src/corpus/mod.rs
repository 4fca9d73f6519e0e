//! Documents, read as streams: the schema that they have, and whether they fit a given one.
//!
//! In: files and folders. Out: a RELAX NG schema, or each kind of misfit with its first place.

mod documents;
mod fit;
mod infer;
mod misfit;
mod paths;
mod scan;
#[cfg(test)]
mod tests;

pub use documents::{Corpus, Fit, Inferred, Reading, Unread};
pub use misfit::{Misfit, MisfitKind};
pub use scan::Position;
