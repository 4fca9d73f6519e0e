//! The run of declarations, entity references and conditional sections that makes up a DTD.

use std::sync::Arc;

use super::cursor::Cursor;
use super::declarations::Declarations;
use super::entities::{Entities, Kind, reference};
use crate::schema::files::Files;
use crate::schema::limits::{self, placed};
use crate::source::{Error, Location, Result, Source, Span};

pub(super) struct Reader<'a> {
    pub entities: Entities<'a>,
    pub declarations: Declarations,
    /// Whether a module that is not to be had is passed over, as a document's parser may.
    pub skips_modules: bool,
    /// Why the first such module was.
    pub skipped: Option<Error>,
    /// The declaration at hand, expanded.
    markup: String,
}

/// Where a text comes from.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    File(&'a Arc<Source>),
    /// An internal entity, with the reference in a file that led to it.
    Entity(&'a Location),
}

impl Origin<'_> {
    pub fn place(self, start: usize, end: usize) -> Location {
        match self {
            Self::File(source) => Location::new(source, Span::new(start, end)),
            Self::Entity(reference) => reference.clone(),
        }
    }
}

impl<'a> Reader<'a> {
    pub fn new(files: &'a mut Files) -> Self {
        let (declarations, skips_modules, skipped, markup) = <_>::default();
        Self { entities: Entities::new(files), declarations, skips_modules, skipped, markup }
    }

    pub fn file(&mut self, source: &Arc<Source>) -> Result<()> {
        self.subset(&mut Cursor::new(source.text(), 0), Origin::File(source), false)
    }

    /// Reads to the end of the text, or of an `internal` subset.
    pub fn subset(
        &mut self,
        cursor: &mut Cursor<'_>,
        origin: Origin<'_>,
        internal: bool,
    ) -> Result<()> {
        let mut sections = Vec::new();
        loop {
            let skipped = cursor.skip_misc();
            let start = cursor.at;
            let here = || origin.place(start, start + 1);
            skipped.map_err(|error| error.at(here()))?;
            let result = match cursor.rest().as_bytes() {
                [b'<', b'!', b'[', ..] => self.section(cursor).map(|included| {
                    sections.extend(included.then_some(start));
                }),
                [b'<', b'!', ..] => self.declaration(cursor, origin),
                [b'%', ..] => self.entity(cursor, origin),
                [b']', b']', b'>', ..] if sections.pop().is_some() => {
                    cursor.at += 3;
                    Ok(())
                }
                [] if !internal => break,
                [b']', ..] if internal => break,
                _ => Err(cursor.expected(if internal {
                    "a declaration or `]`"
                } else {
                    "a declaration"
                })),
            };
            result.map_err(|error| placed(error, here))?;
        }
        let unclosed = |start| {
            Error::new("this conditional section has no `]]>`").at(origin.place(start, start + 3))
        };
        sections.pop().map(unclosed).map_or(Ok(()), Err)
    }

    fn entity(&mut self, cursor: &mut Cursor<'_>, origin: Origin<'_>) -> Result<()> {
        let start = cursor.at;
        let name = reference(cursor).ok_or_else(|| Error::new("expected `%name;`"))?;
        let place = origin.place(start, cursor.at);
        self.entities.lacked_one = false;
        let entity = self.entities.open(Kind::Parameter, name);
        let entity = match entity.map_err(|error| placed(error, || place.clone())) {
            Err(error) if self.skips_modules && self.entities.lacked_one => {
                self.skipped.get_or_insert(error);
                return Ok(());
            }
            entity => entity?,
        };
        limits::with_stack(|| match entity.file() {
            Some(source) => self.file(source),
            None => self.subset(&mut Cursor::new(entity.text(), 0), Origin::Entity(&place), false),
        })?;
        self.entities.close();
        Ok(())
    }

    /// Reads the start of a section that is included, or all of one that is not.
    fn section(&mut self, cursor: &mut Cursor<'_>) -> Result<bool> {
        cursor.at += "<![".len();
        self.markup.clear();
        let found = self.entities.expand_markup(cursor, b'[', &mut self.markup)?;
        match self.markup.trim_ascii() {
            "INCLUDE" if found => Ok(true),
            "IGNORE" if found => cursor.skip_ignored().map(|()| false),
            other => Err(Cursor::new(other, 0).expected("`INCLUDE[` or `IGNORE[`")),
        }
    }

    fn declaration(&mut self, outer: &mut Cursor<'_>, origin: Origin<'_>) -> Result<()> {
        let (start, written) = (outer.at, outer.rest());
        self.markup.clear();
        if !self.entities.expand_markup(outer, b'>', &mut self.markup)? {
            return Err(Error::new("this declaration has no `>`"));
        }
        let place = origin.place(start, outer.at);
        let cursor = &mut Cursor::new(&self.markup, "<!".len());
        let before_keyword = cursor.clone();
        let result = match cursor.word() {
            "ENTITY" => self.entities.declare(cursor, place.source()),
            "ELEMENT" => self.declarations.element(cursor, &place),
            "ATTLIST" => self.declarations.attribute_list(cursor, &mut self.entities),
            "NOTATION" => return Ok(()),
            _ => {
                return Err(before_keyword.expected("`ELEMENT`, `ATTLIST`, `ENTITY` or `NOTATION`"));
            }
        };
        cursor.skip_space();
        let ended = || cursor.peek().map_or(Ok(()), |_| Err(cursor.expected("`>`")));
        result.and_then(|()| ended()).map_err(|error| {
            // Up to the first entity, the expanded text is the written one.
            let exact = written.starts_with(&self.markup[..cursor.at]);
            let at = start + cursor.at;
            placed(error, || if exact { origin.place(at, at + 1) } else { place })
        })
    }
}
