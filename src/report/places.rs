//! Lines and columns, counted once for each place however many pairs name it.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::source::{Location, Source, Span};

/// Where a [`Location`] starts, and where the text after it does. Both count from 1, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Place<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Tells locations apart without comparing their texts.
pub(super) type Identity = (*const Source, Span);

pub(super) fn identity(location: &Location) -> Identity {
    (Arc::as_ptr(location.source()), location.span())
}

#[derive(Default)]
pub(super) struct Places<'a>(FxHashMap<Identity, Place<'a>>);

impl<'a> Places<'a> {
    pub fn of(&mut self, location: &'a Location) -> Place<'a> {
        *self.0.entry(identity(location)).or_insert_with(|| {
            let (line, column) = (location.line(), location.column());
            let (end_line, end_column) =
                location.text().chars().fold((line, column), |(line, column), character| {
                    if character == '\n' { (line + 1, 1) } else { (line, column + 1) }
                });
            Place { file: location.source().name(), line, column, end_line, end_column }
        })
    }
}
