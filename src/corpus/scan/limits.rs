//! What a document may cost to read. `docs/documents.md` states these figures.

use crate::source::Error;

pub(super) const NESTING: usize = 10_000;
pub(super) const ENTITY_NESTING: usize = 100;
/// The bytes of one tag, comment, CDATA section, processing instruction or DOCTYPE.
pub(super) const MARKUP_BYTES: usize = 32 << 20;
/// The bytes that entities may stand for, beyond [`AMPLIFICATION`] times the bytes read.
pub(super) const EXPANDED_BYTES: u64 = 10 << 20;
pub(super) const AMPLIFICATION: u64 = 10;
/// The names and prefixes that one document may bring, and that all may.
pub(super) const NEW_NAMES: usize = 200_000;
pub(super) const NAMES: usize = 1_000_000;

pub(in crate::corpus) fn exceeded(what: &str, limit: usize) -> Error {
    Error::new(format!("the document is past the limit of {limit} {what}"))
}
