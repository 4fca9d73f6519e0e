//! Document type definitions, as in XML 1.0.

mod cursor;
mod declarations;
mod doctype;
mod document_type;
mod entities;
mod schema_document;
mod subset;

use std::sync::Arc;

use cursor::Cursor;
pub(crate) use cursor::is_name_character;
use doctype::Doctype;
pub(crate) use document_type::DocumentType;
pub(super) use schema_document::without_doctype;
use subset::Reader;

use super::builder::Builder;
use super::files::Files;
use crate::source::{Result, Source};

/// What a text starts with, after its comments and processing instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start<'a> {
    /// Declarations, or nothing.
    Dtd,
    /// A DOCTYPE for a root of this local name.
    Doctype(&'a str),
    Element,
    Other,
}

pub(super) fn start(text: &str) -> Start<'_> {
    let mut cursor = Cursor::new(text, 0);
    if cursor.skip_misc().is_err() {
        return Start::Dtd;
    }
    if cursor.eat("<!DOCTYPE") {
        let name = cursor.name().unwrap_or_default();
        return Start::Doctype(name.split_once(':').map_or(name, |(_, local)| local));
    }
    match cursor.rest().as_bytes() {
        [] | [b'%', ..] | [b'<', b'!', ..] => Start::Dtd,
        [b'<', ..] => Start::Element,
        _ => Start::Other,
    }
}

/// Reads a DTD, or that of a document.
pub(super) fn read(source: &Arc<Source>, files: &mut Files) -> Result<Builder> {
    let mut reader = Reader::new(files);
    let doctype = Doctype::read(source, &mut reader)?;
    match &doctype {
        Some(doctype) => doctype.read_external_subset(&mut reader)?,
        None => reader.file(source)?,
    }
    let mut builder = reader.declarations.finish(doctype.map(|it| (it.root, it.place)))?;
    builder.unparsed_entities = reader.entities.unparsed;
    Ok(builder)
}
