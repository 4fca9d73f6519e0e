//! RELAX NG.
//!
//! In: the tree of a schema in the XML syntax, or a text in the compact one, which becomes such a
//! tree. Out: its element types.

mod compact;
mod compact_cursor;
mod grammar;
mod name_classes;
mod pattern;
mod reader;
mod tokens;
mod translate;

pub(super) use compact::parse as parse_compact;
pub(super) use reader::NAMESPACE;
pub(super) use translate::read;
