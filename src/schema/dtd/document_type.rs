//! What a DOCTYPE means for the content of its document: entities and attribute defaults.

use std::sync::Arc;

use super::declarations::AttributeDefaults;
use super::doctype::Doctype;
use super::entities::{Declared, Open};
use super::subset::Reader;
use crate::schema::files::Files;
use crate::schema::limits;
use crate::source::{Error, Result, Source};

/// The default is that of a document without a DOCTYPE.
#[derive(Default)]
pub(crate) struct DocumentType {
    files: Files,
    entities: Declared,
    defaults: AttributeDefaults,
    /// Why a part of the DTD was not read. The document may then use entities that we lack.
    pub unread: Option<Error>,
}

impl DocumentType {
    /// Reads the DOCTYPE in `prolog`, and as much of its DTD as is to be had without a network.
    pub(in crate::schema) fn read(prolog: &Arc<Source>, mut files: Files) -> Result<Self> {
        let mut reader = Reader::new(&mut files);
        reader.skips_modules = true;
        let doctype = Doctype::read(prolog, &mut reader)?;
        let unread = match doctype.map_or(Ok(()), |it| it.read_external_subset(&mut reader)) {
            Err(error) if limits::is_exceeded(&error) => return Err(error),
            external => reader.skipped.take().or(external.err()),
        };
        let (entities, defaults) = (reader.entities.take_general(), reader.declarations.defaults());
        Ok(Self { files, entities, defaults, unread })
    }

    /// The general entity of this name, if it is declared.
    pub fn entity(&mut self, name: &str) -> Result<Option<Open>> {
        self.entities.get(name).map(|entity| Open::new(entity, &mut self.files)).transpose()
    }

    /// The attributes that `element` has unless it says otherwise, as spelt, with their values.
    pub fn defaults(&self, element: &str) -> &[(Arc<str>, Arc<str>)] {
        self.defaults.get(element).map_or(&[], Vec::as_slice)
    }
}
