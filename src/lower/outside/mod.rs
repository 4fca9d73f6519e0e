//! What comes from outside an expression: its context item, its global and external variables, and
//! other documents.

mod documents;
mod externals;
mod globals;
mod settings;
mod unused;

pub(super) use globals::Known;
pub(crate) use settings::Outside;
