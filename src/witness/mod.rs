//! Evidence for a conflict: a valid document on which BaseX gives another result after the update.
//!
//! [`Search`] is the whole job. Its parts are [`documents::Generator`], which builds documents,
//! [`BaseX`], which runs expressions on them, and [`trial::Trial`], which shrinks what was found.

mod basex;
mod call;
mod confirmer;
#[cfg(test)]
mod differential;
mod documents;
mod expression;
mod outcome;
mod search;
#[cfg(test)]
mod tests;
#[cfg(test)]
pub(crate) mod tools;
mod trial;

pub use basex::Variable;
pub(crate) use basex::{BaseX, Limits, Question};
pub use confirmer::{Confirmer, Suspect};
pub(crate) use documents::{Chain, Leaf};
pub(crate) use expression::Expression;
pub use outcome::{Culprit, Outcome as Evidence, Unconfirmed, Witness};
pub use search::Progress;
pub(crate) use search::{Effort, Pair, Search};
