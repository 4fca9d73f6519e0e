//! XML documents with a DOCTYPE.

use std::sync::Arc;

use super::cursor::Cursor;
use super::entities::{Entities, Kind, copy_until, predefined, reference};
use super::subset::{Origin, Reader};
use crate::schema::files::{Address, Files, Reference};
use crate::schema::limits::placed;
use crate::source::{Error, Location, Result, Source, Span};

/// A DOCTYPE whose internal subset has been read.
pub(super) struct Doctype<'a> {
    pub root: &'a str,
    pub place: Location,
    external: Option<Reference<'a>>,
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

/// A schema document with its entities expanded, within our limits, and its DOCTYPE blanked.
///
/// The external subset is mostly the schema language's own DTD, and remote. So it is read only
/// for an entity that the internal subset lacks.
pub(in crate::schema) fn without_doctype(
    source: &Arc<Source>,
    files: &mut Files,
) -> Result<Arc<Source>> {
    let mut reader = Reader::new(files);
    let Some(doctype) = Doctype::read(source, &mut reader)? else { return Ok(source.clone()) };
    if let Some(place) = reader.declarations.first_default.take() {
        return Err(Error::new("attribute defaults in a schema's own DOCTYPE are not supported")
            .at(place)
            .with_help("write them out with `xmllint --dtdattr --noent --dropdtd`"));
    }
    let (text, span) = (source.text(), doctype.place.span().range());
    let expand = |entities: &mut Entities<'_>| {
        let mut out = text[..span.start].to_owned();
        out.extend(text[span.clone()].chars().map(|it| if it == '\n' { it } else { ' ' }));
        let cursor = &mut Cursor::new(text, span.end);
        let place = |at: usize| Location::new(source, Span::new(at.saturating_sub(1), at));
        let expanded = expand_content(entities, cursor, &mut out);
        expanded.map(|()| out).map_err(|error| placed(error, || place(cursor.at)))
    };
    let expanded = match expand(&mut reader.entities) {
        Err(_) if reader.entities.lacked_one && doctype.external.is_some() => {
            doctype.read_external_subset(&mut reader)?;
            expand(&mut reader.entities)
        }
        result => result,
    };
    Ok(source.with_text(expanded?))
}

fn expand_content(
    entities: &mut Entities<'_>,
    cursor: &mut Cursor<'_>,
    out: &mut String,
) -> Result<()> {
    while let Some(sign) = copy_until(cursor, b'<', b'&', out) {
        let (start, rest) = (cursor.at, cursor.rest());
        let verbatim = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = verbatim.into_iter().find(|it| rest.starts_with(it.0)) {
            cursor.skip_enclosed(open, close)?;
        } else if sign == b'<' {
            expand_tag(entities, cursor, out)?;
            continue;
        } else if let Some(name) = reference(cursor).filter(|name| predefined(name).is_none()) {
            entities.include(Kind::General, name, |entities, text| {
                expand_content(entities, &mut Cursor::new(text, 0), out)
            })?;
            continue;
        }
        out.push_str(&rest[..cursor.at - start]);
    }
    Ok(())
}

fn expand_tag(
    entities: &mut Entities<'_>,
    cursor: &mut Cursor<'_>,
    out: &mut String,
) -> Result<()> {
    while copy_until(cursor, b'=', b'>', out) == Some(b'=') {
        cursor.at += 1;
        let mut value = String::new();
        entities.expand_attribute(cursor.literal()?, &mut value)?;
        let escaped = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        out.extend(["=\"", &escaped, "\""]);
    }
    Ok(())
}
