//! What references stand for. An entity without markup is measured once, and never written out.

use quick_xml::events::BytesRef;
use rustc_hash::FxHashMap;

use super::limits;
use super::names::is_name;
use crate::schema::DocumentType;
use crate::source::{Error, Result};

/// What matters of the text that a reference stands for.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// With `has_markup`, just the entity's own bytes.
    pub bytes: u64,
    pub has_markup: bool,
    /// Whether there is more than whitespace.
    pub has_words: bool,
    /// Whether it is, or holds, an entity of a DTD that could not be read.
    pub is_guessed: bool,
}

#[derive(Default)]
pub(super) struct Entities {
    pub doctype: DocumentType,
    /// One that is being measured has `None`.
    summaries: FxHashMap<Box<str>, Option<Summary>>,
    /// The bytes of the external ones, which are part of the document and no amplification.
    pub external_bytes: u64,
}

impl Entities {
    pub fn new(doctype: DocumentType) -> Self {
        Self { doctype, ..Self::default() }
    }

    /// For what stands between `&` and `;`, inside `depth` other entities.
    pub fn summary(&mut self, name: &str, depth: usize) -> Result<Summary> {
        if let Some(character) = character(name)? {
            let has_words = !character.is_ascii_whitespace();
            return Ok(Summary { bytes: 1, has_words, ..Summary::default() });
        } else if let Some(known) = self.summaries.get(name) {
            return known.ok_or_else(|| refers_to_itself(name));
        } else if depth > limits::ENTITY_NESTING {
            return Err(limits::exceeded("nested entities", limits::ENTITY_NESTING));
        }
        let Some(entity) = self.doctype.entity(name)? else { return self.undeclared(name) };
        self.external_bytes += entity.file().map_or(0, |file| file.text().len() as u64);
        self.summaries.insert(name.into(), None);
        let summary = self.measure(entity.text(), depth + 1);
        match &summary {
            Ok(summary) => self.summaries.insert(name.into(), Some(*summary)),
            Err(_) => self.summaries.remove(name),
        };
        summary
    }

    /// For the text of an entity or of an attribute's value.
    pub fn measure(&mut self, text: &str, depth: usize) -> Result<Summary> {
        let markup = Summary { bytes: text.len() as u64, has_markup: true, ..Summary::default() };
        if text.contains('<') {
            return Ok(markup);
        }
        let mut all = Summary { has_markup: false, ..markup };
        for piece in pieces(text) {
            let (reference, plain) = piece?;
            let inner =
                reference.map_or(Ok(Summary::default()), |name| self.summary(name, depth))?;
            if inner.has_markup {
                return Ok(markup);
            }
            all.bytes = all.bytes.saturating_add(inner.bytes);
            all.has_words |= inner.has_words || !plain.trim_ascii().is_empty();
            all.is_guessed |= inner.is_guessed;
        }
        Ok(all)
    }

    /// Writes out an attribute's value, which has been measured.
    pub fn expand(&mut self, text: &str, out: &mut String) -> Result<()> {
        for piece in pieces(text) {
            let (reference, plain) = piece?;
            if let Some(name) = reference {
                match (character(name)?, self.doctype.entity(name)?) {
                    (Some(character), _) => out.push(character),
                    (None, Some(entity)) => self.expand(entity.text(), out)?,
                    (None, None) => return Err(not_declared(name)),
                }
            }
            out.push_str(&plain.replace("\r\n", " ").replace(['\t', '\n', '\r'], " "));
        }
        Ok(())
    }

    fn undeclared(&self, name: &str) -> Result<Summary> {
        if !is_name(name) {
            return Err(lone_ampersand());
        } else if self.doctype.unread.is_none() {
            return Err(not_declared(name));
        }
        Ok(Summary { bytes: 1, has_markup: false, has_words: true, is_guessed: true })
    }
}

/// Each reference with the plain text after it. The first piece has no reference.
fn pieces(text: &str) -> impl Iterator<Item = Result<(Option<&str>, &str)>> {
    text.split('&').enumerate().map(|(index, piece)| match piece.split_once(';') {
        _ if index == 0 => Ok((None, piece)),
        Some((name, plain)) => Ok((Some(name), plain)),
        None => Err(lone_ampersand()),
    })
}

/// What a character reference or one of XML's own entities stands for.
fn character(name: &str) -> Result<Option<char>> {
    match quick_xml::escape::resolve_xml_entity(name) {
        Some(text) => Ok(text.chars().next()),
        None => BytesRef::new(name)
            .resolve_char_ref()
            .map_err(|_| Error::new("a character reference is malformed")),
    }
}

fn not_declared(name: &str) -> Error {
    Error::new(format!("the entity `&{name};` is not declared"))
}

pub(super) fn lone_ampersand() -> Error {
    Error::new("this `&` starts no reference").with_help("write it as `&amp;`")
}

pub(super) fn refers_to_itself(name: &str) -> Error {
    Error::new(format!("the entity `&{name};` refers to itself"))
}
