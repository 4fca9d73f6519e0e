//! The ways in which a document may fail to fit a schema.

use std::fmt;
use std::path::PathBuf;

use super::scan::Position;

/// What the schema does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MisfitKind {
    /// The element as the root.
    Root,
    /// The child in the element.
    Child,
    /// The attribute on the element.
    Attribute,
    /// Text in the element.
    Text,
    /// Even whitespace in the element.
    Whitespace,
    /// The child after one of its siblings.
    Order,
    /// The child more than once in the element.
    Repeated,
}

impl MisfitKind {
    /// One word, as reports have it.
    pub fn name(self) -> &'static str {
        ["root", "child", "attribute", "text", "whitespace", "order", "repeated"][self as usize]
    }
}

/// One kind of misfit among given names, which are written as `local` or `Q{uri}local`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Misfit {
    /// What is not allowed.
    pub kind: MisfitKind,
    /// The element that it is in or on.
    pub element: String,
    /// The child or attribute.
    pub name: Option<String>,
    /// For [`MisfitKind::Order`], the sibling that it cannot follow.
    pub after: Option<String>,
    /// How often it was found in all documents.
    pub count: u64,
    /// The first document that has it.
    pub file: PathBuf,
    /// Its first place there.
    pub position: Position,
}

/// Says what is wrong, without the count and the place.
impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (namespace, element) = split(&self.element);
        // A child in its parent's namespace is plain enough by its local name.
        let short = |name: &Option<String>| match name.as_deref().unwrap_or_default() {
            name if split(name).0 == namespace => split(name).1.to_owned(),
            name if split(name).0.is_empty() => format!("Q{{}}{name}"),
            name => name.to_owned(),
        };
        let (name, after) = (short(&self.name), short(&self.after));
        let attribute = self.name.as_deref().unwrap_or_default();
        match self.kind {
            MisfitKind::Root => write!(f, "`{}` may not be the root", self.element),
            MisfitKind::Child => write!(f, "`{name}` may not stand in `{element}`"),
            MisfitKind::Attribute => {
                write!(f, "`{element}` may not have the attribute `{attribute}`")
            }
            MisfitKind::Text => write!(f, "`{element}` may not hold text"),
            MisfitKind::Whitespace => write!(f, "`{element}` may not hold even whitespace"),
            MisfitKind::Order => write!(f, "in `{element}`, `{name}` may not follow `{after}`"),
            MisfitKind::Repeated => write!(f, "in `{element}`, `{name}` may occur only once"),
        }
    }
}

/// The part of a name before its local name, and that.
fn split(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('}').map_or(0, |end| end + 1))
}
