//! The parts that error messages are made of.

use std::sync::Arc;

use crate::source::{Error, Location, Source, Span};

pub(super) fn error_at(source: &Arc<Source>, span: Span, message: impl Into<String>) -> Error {
    Error::new(message).at(Location::new(source, span))
}

pub(super) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let error = Error::new(format!("unknown {what} `{name}`"));
    match crate::source::nearest(name, known) {
        Some(nearest) => error.with_help(format!("did you mean `{nearest}`?")),
        None => error,
    }
}

/// Gives a host's error a place, unless it has one.
pub(super) fn placed(error: Error, location: &Location) -> Error {
    if error.location.is_some() { error } else { error.at(location.clone()) }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
