//! Running the rules once.
//!
//! In: expressions, and the [`Settings`] to analyse them under. Out: the rows that the rules derive.

pub(crate) mod encode;
mod engine;
mod keys;
mod measure;
mod policy;
mod session;
mod settings;
pub mod sources;
mod stages;
pub(crate) mod weight;
mod widening;

pub use engine::Engine;
pub(crate) use session::{Member, Part, Session};
pub use settings::Policy;
pub(crate) use settings::Settings;
pub use stages::Stage;
pub(crate) use widening::{Sight, Widening};
