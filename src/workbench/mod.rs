//! A user's rule files, and ways to look at what any rules derive.
//!
//! In: a folder of rules, and a pair. Out: [`Rules`] that an analyzer can run, and an
//! [`Inspection`] of one run, with its rows as [`Table`]s and the [`Proof`] of each.

mod abridge;
mod drawing;
mod export;
mod full_trace;
mod inspection;
mod labels;
mod outline;
mod paper_trace;
mod parting;
mod profile;
mod proof;
mod released;
mod rules;
mod surface;
mod table;
mod trace;
mod wording;

pub(crate) use drawing::Drawing;
pub(crate) use inspection::Inspection;
pub use labels::Labels;
pub(crate) use parting::{Branch, Parting};
pub(crate) use profile::Profiler;
pub(crate) use proof::{Claim, Explanation, Ground, Proof};
pub use rules::Rules;
pub(crate) use rules::namesakes;
pub(crate) use surface::{is_public_function, is_public_relation, what_it_decides};
pub use table::Table;
pub use trace::Trace;
