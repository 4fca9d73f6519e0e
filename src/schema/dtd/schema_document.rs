//! Applies the DOCTYPE of a schema document or a catalog to its text.

use std::sync::Arc;

use super::cursor::Cursor;
use super::declarations::AttributeDefaults;
use super::doctype::Doctype;
use super::entities::{Entities, Kind, copy_until, predefined, reference};
use super::subset::Reader;
use crate::schema::files::{Defaults, Files, Reference};
use crate::schema::limits::{self, placed};
use crate::source::{Diagnostic, Error, Location, Result, Source, Span};

/// Parts of the public identifiers of the languages' own DTDs, whose defaults are the languages'.
const STANDARD_DTDS: [&str; 3] =
    ["//DTD XMLSCHEMA ", "//DTD XML Catalogs ", "//DTD Entity Resolution"];
/// What those DTDs' files are called.
const STANDARD_FILES: [&str; 3] = ["XMLSchema.dtd", "relaxng.dtd", "catalog.dtd"];

/// The document with its entities and attribute defaults written out, within our limits, and its
/// DOCTYPE blanked.
pub(in crate::schema) fn without_doctype(
    source: &Arc<Source>,
    files: &mut Files,
) -> Result<Arc<Source>> {
    let applied = files.defaults;
    let mut reader = Reader::new(files);
    let Some(doctype) = Doctype::read(source, &mut reader)? else { return Ok(source.clone()) };
    let internal = reader.declarations.defaults();
    let (public, system) = match doctype.external {
        Some(Reference::Entity { public, system }) => (public.unwrap_or_default(), system),
        _ => ("", ""),
    };
    let is_standard = STANDARD_DTDS.iter().any(|part| public.contains(part));
    let external = if is_standard { Ok(()) } else { doctype.read_external_subset(&mut reader) };
    let defaults = match applied {
        Defaults::All => reader.declarations.defaults(),
        _ => internal.clone(),
    };
    let (text, span) = (source.text(), doctype.place.span().range());
    let expand = |entities: &mut Entities<'_>| {
        let mut out = text[..span.start].to_owned();
        out.extend(text[span.clone()].chars().map(|it| if it == '\n' { it } else { ' ' }));
        let mut expander = Expander { defaults: &defaults, internal: &internal, out, added: 0 };
        let cursor = &mut Cursor::new(text, span.end);
        let place = |at: usize| Location::new(source, Span::new(at.saturating_sub(1), at));
        let expanded = expander.content(entities, cursor);
        expanded.map(|()| expander.out).map_err(|error| placed(error, || place(cursor.at)))
    };
    let expanded = match (expand(&mut reader.entities), external) {
        (_, Err(cause)) if limits::is_exceeded(&cause) => return Err(cause),
        (Err(_), Err(cause)) if reader.entities.lacked_one => return Err(cause),
        (Err(_), _) if reader.entities.lacked_one && is_standard => {
            doctype.read_external_subset(&mut reader)?;
            expand(&mut reader.entities)
        }
        (expanded, Err(cause)) if !STANDARD_FILES.iter().any(|name| system.ends_with(name)) => {
            let message = format!("defaults from this DTD are not applied: {}", cause.message);
            files.warnings.push(Diagnostic { message, ..Diagnostic::clone(&cause) });
            expanded
        }
        (expanded, _) => expanded,
    };
    Ok(source.with_text(expanded?))
}

struct Expander<'a> {
    defaults: &'a AttributeDefaults,
    internal: &'a AttributeDefaults,
    out: String,
    /// The bytes that defaults have brought.
    added: usize,
}

impl Expander<'_> {
    fn content(&mut self, entities: &mut Entities<'_>, cursor: &mut Cursor<'_>) -> Result<()> {
        while let Some(sign) = copy_until(cursor, b'<', b'&', &mut self.out) {
            let (start, rest) = (cursor.at, cursor.rest());
            let verbatim = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
            if let Some((open, close)) = verbatim.into_iter().find(|it| rest.starts_with(it.0)) {
                cursor.skip_enclosed(open, close)?;
            } else if sign == b'<' {
                self.tag(entities, cursor)?;
                continue;
            } else if let Some(name) = reference(cursor).filter(|name| predefined(name).is_none()) {
                entities.include(Kind::General, name, |entities, text| {
                    self.content(entities, &mut Cursor::new(text, 0))
                })?;
                continue;
            }
            self.out.push_str(&rest[..cursor.at - start]);
        }
        Ok(())
    }

    fn tag(&mut self, entities: &mut Entities<'_>, cursor: &mut Cursor<'_>) -> Result<()> {
        let element = Cursor::new(cursor.rest(), 1).word();
        let mut written = Vec::new();
        loop {
            let (start, rest) = (cursor.at, cursor.rest());
            if copy_until(cursor, b'=', b'>', &mut self.out) != Some(b'=') {
                break;
            }
            written.extend(rest[..cursor.at - start].split_ascii_whitespace().next_back());
            cursor.at += 1;
            let mut value = String::new();
            entities.expand_attribute(cursor.literal()?, &mut value)?;
            self.value(&value);
        }
        let slash = self.out.ends_with('/').then(|| self.out.pop()).flatten();
        for default @ (name, value) in self.defaults.get(element).into_iter().flatten() {
            self.added += name.len() + value.len() + written.len();
            if self.added > limits::EXPANDED_BYTES {
                return Err(too_many_defaults());
            }
            let is_agreed = name.split(':').next() == Some("xmlns")
                && self.internal.get(element).is_some_and(|list| list.contains(default));
            let applies = is_agreed || entities.files.defaults != Defaults::Namespaces;
            if applies && !written.contains(&&**name) {
                entities.files.used_defaults |= !is_agreed;
                self.out.extend([" ", name]);
                self.value(value);
            }
        }
        self.out.extend(slash);
        Ok(())
    }

    fn value(&mut self, value: &str) {
        let escaped = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        self.out.extend(["=\"", &escaped, "\""]);
    }
}

fn too_many_defaults() -> Error {
    limits::exceeded("MiB of attribute defaults", limits::EXPANDED_BYTES >> 20)
}
