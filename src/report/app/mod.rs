//! An application's report: on one screen, in full for one entry point or pair, for programs, and
//! as a page.
//!
//! In: an [`Impact`](crate::app::Impact). Out: text, JSON, CSV or HTML.

pub(crate) mod csv;
pub(crate) mod detail;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod overview;
mod words;
