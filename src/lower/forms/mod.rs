//! Each of XQuery's forms of expression, spelt out in the core language.

mod branches;
pub(super) mod choices;
mod constructors;
mod content;
pub(super) mod dispatch;
mod flwor;
mod operators;
mod paths;
mod refinements;
pub(super) mod sequence_types;
mod stand_ins;
mod updates;
