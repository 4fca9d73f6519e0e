//! A named text, and places in it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::decode::{Undecodable, decode, normalise};
use super::span::Span;
use super::{Error, Result};

/// A decoded text, with the name that messages call it by.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    text: String,
}

impl Source {
    /// The most bytes that a file may have.
    pub(crate) const MAX_BYTES: u64 = 32 << 20;

    /// A text that comes from no file. A byte-order mark is dropped, and line ends become `\n`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), path: None, text: normalise(text.into()) })
    }

    /// Reads a file of at most 32 MiB, in the encoding that its first bytes or its XML or XQuery
    /// declaration give, and otherwise in UTF-8.
    pub fn read(path: impl AsRef<Path>) -> Result<Arc<Self>> {
        let path = path.as_ref();
        let bytes = first_bytes(path, Self::MAX_BYTES + 1)?;
        if bytes.len() as u64 > Self::MAX_BYTES {
            let (name, limit) = (path.display(), Self::MAX_BYTES >> 20);
            return Err(Error::new(format!("{name} is larger than the limit of {limit} MiB")));
        }
        Self::decoded(path, bytes, true)
    }

    /// Reads no more than the first `length` bytes of a file.
    pub(crate) fn read_start(path: &Path, length: u64) -> Result<Arc<Self>> {
        Self::decoded(path, first_bytes(path, length)?, false)
    }

    /// A part of the file at `path`, which has been decoded elsewhere.
    pub(crate) fn of_part(path: &Path, text: String) -> Arc<Self> {
        let name = path.display().to_string();
        Arc::new(Self { name, path: Some(path.into()), text: normalise(text) })
    }

    /// Another text under the same name and path.
    pub(crate) fn with_text(&self, text: String) -> Arc<Self> {
        Arc::new(Self { name: self.name.clone(), path: self.path.clone(), text })
    }

    fn decoded(path: &Path, bytes: Vec<u8>, whole: bool) -> Result<Arc<Self>> {
        let name = path.display().to_string();
        match decode(bytes, whole) {
            Ok(text) => Ok(Arc::new(Self { name, path: Some(path.into()), text: normalise(text) })),
            Err(Undecodable::Binary) => Err(Error::new(format!("{name} is binary, not text"))
                .with_help("if it is compressed or an archive, unpack it first")),
            Err(Undecodable::UnknownEncoding(label)) => {
                Err(Error::new(format!("{name} declares the unknown encoding {label:?}"))
                    .with_help("save the file as UTF-8, and declare that"))
            }
            Err(Undecodable::Malformed { before, encoding, declared }) => {
                let source = Self::new(name, before + "\u{FFFD}");
                let end = source.text.len();
                let help = if declared {
                    "the file claims an encoding that it does not have: save it as UTF-8"
                } else if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("rs")) {
                    // A rule file has no way to declare an encoding.
                    "save the file as UTF-8"
                } else {
                    "save the file as UTF-8, or name its encoding on the first line: \
                     `<?xml version=\"1.0\" encoding=\"windows-1252\"?>` in a schema, \
                     `xquery version \"3.1\" encoding \"windows-1252\";` in XQuery"
                };
                Err(Error::new(format!("these bytes are not {encoding}"))
                    .at(Location::new(&source, Span::new(end - 1, end)))
                    .with_help(help))
            }
        }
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

fn first_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || {
        let file = File::open(path)?;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize);
        file.take(limit).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|cause| {
        Error::new(if path.is_dir() {
            format!("{} is a folder, not a file", path.display())
        } else {
            format!("cannot read {}: {cause}", path.display())
        })
    })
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
        let span = Span::new(boundary(span.range().start), boundary(span.range().end));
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
        &self.source.text[..self.span.range().start]
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}
