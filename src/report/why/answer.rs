//! The answer to one `why`, whatever the format.

use crate::explain::Outcome;
use crate::report::model::Side;
use crate::workbench::{Branch, Explanation, Parting, Proof};

/// The answer to one `why`.
pub(crate) enum Why<'a> {
    Conflict(Proof<'a>),
    /// No conflict was derived. The outcome says whether that proves independence.
    Apart(&'a Outcome, Vec<Parting>),
    Fact(Explanation<'a>),
}

impl<'a> Why<'a> {
    /// The proof, if the answer has one.
    pub fn proof_mut(&mut self) -> Option<&mut Proof<'a>> {
        match self {
            Self::Conflict(proof) | Self::Fact(Explanation::Holds { proof, .. }) => Some(proof),
            _ => None,
        }
    }
}

pub(super) fn sides(Parting { query, update, .. }: &Parting) -> [(&'static str, Side<'_>); 2] {
    let (Branch { how: role, .. }, Branch { how: effect, .. }) = (query, update);
    [
        ("query", Side::reader(&query.chain, &query.location, *role)),
        ("update", Side::writer(&update.chain, &update.location, *effect)),
    ]
}
