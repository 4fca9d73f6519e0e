//! What an author tells us about an application that cannot be found in its code.
//!
//! In: `xindep.toml`, which `docs/applications.md` specifies. Out: a [`Project`], which configures
//! an analyzer and a loader.

mod fields;
mod files;
mod format;
mod model;
mod pattern;
mod setup;
#[cfg(test)]
mod tests;

pub(crate) use files::{Found, Listing};
pub use model::Project;
pub(crate) use model::{Protection, Written};
pub(crate) use pattern::matches;
