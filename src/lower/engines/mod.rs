//! What databases add to XQuery: stores and their addresses, effects, state and evaluated texts.
//!
//! All of it is spelt out in the forms that the W3C's XQuery needs, so the rules know no engine.

mod addresses;
mod departures;
pub(super) mod effects;
pub(super) mod evaluation;
pub(super) mod sketch;
pub(super) mod spelling;
pub(super) mod state;
pub(super) mod stores;
