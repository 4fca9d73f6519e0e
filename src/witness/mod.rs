//! Evidence for a conflict: a valid document on which BaseX gives another result after the update.
//!
//! In: pairs that may conflict. Out: a shrunk document for each, or why there is none.
//! [`Confirmer`] is the whole job, and [`Trial`] shrinks and replays a document that is known.

mod case;
mod confirmer;
mod evidence;
mod main_module;
mod search;
#[cfg(test)]
mod tests;
mod trial;

pub use self::confirmer::{Confirmer, Suspect};
pub use self::evidence::{Culprit, Evidence, Unconfirmed, Witness};
pub use self::search::Progress;
pub(crate) use self::trial::Trial;
