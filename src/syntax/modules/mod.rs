//! From a text to a [`Program`]: its imports are located as its dialect's engine would, each file is
//! parsed once, and what the modules declare is checked against what they use.

mod finder;
mod loader;
mod location_hint;
mod program;
mod shelf;

pub(crate) use loader::Loader;
#[cfg(test)]
pub(super) use location_hint::Unavailable;
pub(crate) use program::Program;
pub(crate) use shelf::{EXTENSIONS, Modules, is_xquery};
