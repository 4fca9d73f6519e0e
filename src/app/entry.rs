//! Where a request starts.

use crate::source::{Location, Result};
use crate::syntax::Expression;

/// A function or a main module that is called from outside.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EntryPoint {
    /// Its file's path in the application, and for a function `#` and the local name. Where the
    /// file has several functions of that name, `#` and the arity follow.
    pub name: String,
    /// What calls it.
    pub kind: EntryKind,
    /// The requests that it answers, such as `GET /books/{$id}`, where those are known.
    pub routes: Vec<String>,
    /// Where it is declared.
    pub location: Option<Location>,
    /// Its code, or why that could not be read. Then it may read and write anything.
    pub expression: Result<Expression>,
    /// The function's name as it was written.
    pub(super) function: Option<String>,
}

/// What calls an entry point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EntryKind {
    /// A function with a RESTXQ path, or one that handles errors, permissions or WebSockets.
    Restxq,
    /// A function of eXist-db's HTML templating.
    Template,
    /// A handler that an OpenAPI file names for eXist-db's Roaster.
    Roaster,
    /// A resource extension or a transform of MarkLogic's REST API.
    RestExtension,
    /// A function of a controller of MarkLogic's Roxy.
    Controller,
    /// A main module.
    Main,
    /// A function that the project file names.
    Declared,
    /// All the entry points that a broken file may hold.
    Unreadable,
}

impl EntryKind {
    /// One word, as reports have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Restxq => "restxq",
            Self::Template => "template",
            Self::Roaster => "roaster",
            Self::RestExtension => "rest-extension",
            Self::Controller => "controller",
            Self::Main => "main",
            Self::Declared => "declared",
            Self::Unreadable => "unreadable",
        }
    }
}

impl EntryPoint {
    /// The route by which it answers a method that must change nothing, if it answers no other.
    pub(super) fn safe_route(&self) -> Option<&str> {
        let is_safe = |route: &String| matches!(route.split(' ').next(), Some("GET" | "HEAD"));
        self.routes.first().filter(|_| self.routes.iter().all(is_safe)).map(String::as_str)
    }
}
