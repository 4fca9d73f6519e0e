//! A named text, and places in it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, Result};

/// A decoded text, with the name that messages call it by.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    text: String,
}

impl Source {
    /// A text that comes from no file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), path: None, text: text.into() })
    }

    /// Reads and decodes a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Arc<Self>> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = std::fs::read_to_string(path)
            .map_err(|cause| Error::new(format!("cannot read {name}: {cause}")))?;
        Ok(Arc::new(Self { name, path: Some(path.to_owned()), text }))
    }

    /// What messages call this text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that the text came from.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The text itself.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// The bytes from `start` up to, and without, `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end: end.max(start) }
    }

    /// The offsets of the bytes.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// A span together with its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    source: Arc<Source>,
    span: Span,
}

impl Location {
    /// The place `span` in `source`, cut to whole characters of the text.
    pub fn new(source: &Arc<Source>, span: Span) -> Self {
        let text = source.text();
        let boundary = |offset: usize| {
            (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let span = Span::new(boundary(span.start), boundary(span.end));
        Self { source: Arc::clone(source), span }
    }

    /// The whole text that this is a place in.
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// The bytes of this place.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The text at this place.
    pub fn text(&self) -> &str {
        &self.source.text[self.span.range()]
    }

    /// The line on which this place starts, from 1.
    pub fn line(&self) -> usize {
        self.before().matches('\n').count() + 1
    }

    /// The column at which this place starts, in characters, from 1.
    pub fn column(&self) -> usize {
        self.before().chars().rev().take_while(|&character| character != '\n').count() + 1
    }

    fn before(&self) -> &str {
        &self.source.text[..self.span.start]
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}
