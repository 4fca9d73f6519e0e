//! Each of XQuery's forms of expression, spelt out in the core language.

mod branches;
mod constructors;
pub(super) mod dispatch;
mod flwor;
mod paths;
mod refinements;
pub(super) mod sequence_types;
mod stand_ins;
mod updates;
