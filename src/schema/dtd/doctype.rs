//! The DOCTYPE of an XML document.

use std::sync::Arc;

use super::cursor::Cursor;
use super::subset::{Origin, Reader};
use crate::schema::address::Address;
use crate::schema::files::Reference;
use crate::schema::limits::placed;
use crate::source::{Location, Result, Source};

/// A DOCTYPE whose internal subset has been read.
pub(super) struct Doctype<'a> {
    pub root: &'a str,
    pub place: Location,
    pub external: Option<Reference<'a>>,
}

impl<'a> Doctype<'a> {
    pub fn read(source: &'a Arc<Source>, reader: &mut Reader<'_>) -> Result<Option<Self>> {
        let cursor = &mut Cursor::new(source.text(), 0);
        if cursor.skip_misc().is_err() || !cursor.rest().starts_with("<!DOCTYPE") {
            return Ok(None);
        }
        let (start, origin) = (cursor.at, Origin::File(source));
        let mut read = || {
            cursor.expect("<!DOCTYPE")?;
            let root = cursor.name()?;
            let external = cursor.external_id()?;
            if cursor.next_is("[") {
                reader.subset(cursor, origin, true)?;
                cursor.expect("]")?;
            }
            cursor.expect(">").map(|()| (root, external))
        };
        let (root, external) =
            read().map_err(|error| placed(error, || origin.place(cursor.at, cursor.at + 1)))?;
        let external = external.map(|(public, system)| Reference::Entity { public, system });
        Ok(Some(Self { root, external, place: origin.place(start, cursor.at) }))
    }

    pub fn read_external_subset(&self, reader: &mut Reader<'_>) -> Result<()> {
        let Some(reference) = self.external else { return Ok(()) };
        let files = &mut reader.entities.files;
        let path = files.find(&Address::of(self.place.source()), reference);
        let subset = path.and_then(|path| files.read(&path));
        reader.file(&subset.map_err(|error| placed(error, || self.place.clone()))?)
    }
}
