//! Node constructors, direct and computed.

use std::sync::Arc;

use super::{Expr, Name};
use crate::source::Span;

#[derive(Debug)]
pub(crate) enum Constructor {
    DirectElement(DirectElement),
    Element {
        name: NodeName,
        content: Expr,
    },
    Attribute {
        name: NodeName,
        value: Expr,
    },
    Document(Expr),
    Text(Expr),
    /// A direct one has a string literal as its content.
    Comment(Expr),
    /// A direct one has a string literal as its content.
    ProcessingInstruction {
        target: NodeName,
        content: Expr,
    },
    Namespace {
        prefix: NodeName,
        uri: Expr,
    },
}

/// The name that a constructor or a `rename` gives.
#[derive(Debug)]
pub(crate) enum NodeName {
    /// Written as a name, or as a string literal, `xs:QName("…")` or `QName("…", "…")`.
    Constant(Name),
    /// With the namespace that a string without a prefix takes.
    Computed(Expr, Arc<str>),
}

impl From<Expr> for NodeName {
    fn from(expr: Expr) -> Self {
        Self::Computed(expr, Arc::default())
    }
}

#[derive(Debug)]
pub(crate) struct DirectElement {
    pub name: Name,
    /// The `xmlns` attributes: prefix (empty for the default namespace) and URI.
    pub namespaces: Vec<(String, String)>,
    pub attributes: Vec<DirectAttribute>,
    /// Nested direct constructors are `Expr`s too. Boundary whitespace is gone, unless preserved.
    pub content: Vec<Content>,
}

#[derive(Debug)]
pub(crate) struct DirectAttribute {
    pub name: Name,
    pub value: Vec<Content>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Content {
    /// Characters, references and CDATA sections, decoded. Never empty.
    Text(String),
    Expr(Expr),
}
