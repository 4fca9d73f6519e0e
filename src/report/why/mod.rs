//! What `why` answers: a proof, the places where chains part, or what is near a missing row.
//!
//! In: a [`Why`]. Out: text or JSON.

mod answer;
mod json;
mod text;

pub(crate) use answer::Why;
pub(crate) use json::json;
pub(crate) use text::text;
