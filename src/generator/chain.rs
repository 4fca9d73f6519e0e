//! A place that documents should have.

use crate::schema::TypeId;

/// A way down from the document node. What lies outside the schema is passed over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chain {
    /// The root element's type comes first.
    pub types: Vec<TypeId>,
    pub leaf: Option<Leaf>,
}

/// The end of a chain that is no element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Leaf {
    /// With its local name, unless any will do.
    Attribute(Option<String>),
    Text,
    Comment,
    Instruction,
}
