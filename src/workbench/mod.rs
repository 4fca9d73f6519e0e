//! Rules read at run time, and ways to look at what any rules derive.

mod abridge;
mod drawing;
mod export;
mod labels;
mod outline;
mod parting;
mod proof;
mod rules;
mod table;
mod trace;
mod wording;

pub(crate) use drawing::Drawing;
pub use labels::Labels;
pub(crate) use parting::{Branch, Parting};
pub(crate) use proof::{Claim, Explanation, Ground, Proof};
pub use rules::Rules;
pub use table::Table;
pub use trace::Trace;
