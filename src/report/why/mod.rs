//! What `why` answers: a proof, the places where chains part, or what is near a missing row.

mod json;
mod text;

pub(crate) use json::json;
pub(crate) use text::text;

use super::model::Side;
use crate::explain::Outcome;
use crate::workbench::{Branch, Explanation, Parting, Proof};

/// The answer to one `why`.
pub(crate) enum Why<'a> {
    Conflict(Proof<'a>),
    /// No conflict was derived. The outcome says whether that proves independence.
    Apart(&'a Outcome, Vec<Parting>),
    Fact(Explanation<'a>),
}

fn sides(Parting { query, update, .. }: &Parting) -> [(&'static str, Side<'_>); 2] {
    let (Branch { how: role, .. }, Branch { how: effect, .. }) = (query, update);
    [
        ("query", Side::reader(&query.chain, &query.location, *role)),
        ("update", Side::writer(&update.chain, &update.location, *effect)),
    ]
}
