//! The structure of a document, in one pass and little memory.
//!
//! In: a file as people save it. Out: its elements and texts, with their expanded names and their
//! positions, to a [`Visitor`].

mod decoder;
mod entities;
mod input;
mod limits;
mod names;
mod scanner;

pub use input::Position;
pub(super) use limits::exceeded;
pub(super) use names::{NameId, Names};
pub(super) use scanner::{Scanner, StartTag, Visitor};
