//! Evidence for a conflict: a valid document on which BaseX gives another result after the update.
//!
//! In: pairs that may conflict. Out: a shrunk document for each, or why there is none.
//! [`Search`] is the whole job, and [`trial::Trial`] shrinks what it finds.

mod call;
mod confirmer;
mod outcome;
mod search;
#[cfg(test)]
mod tests;
pub(crate) mod trial;

pub use confirmer::{Confirmer, Suspect};
pub use outcome::{Culprit, Outcome as Evidence, Unconfirmed, Witness};
pub use search::Progress;
pub(crate) use search::{Effort, Pair, Search};

pub(crate) use crate::basex::{BaseX, Limits, Question};
pub(crate) use crate::generator::{Chain, Expression, Leaf};
