//! Sequence types and node tests.

use super::{Annotation, Name, NameTest};

#[derive(Debug)]
pub(crate) enum SequenceType {
    /// `empty-sequence()`
    Empty,
    Of(Box<ItemType>, Occurrence),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurrence {
    One,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

#[derive(Debug)]
pub(crate) enum ItemType {
    /// `item()`
    Item,
    /// An atomic or union type.
    Atomic(Name),
    Node(KindTest),
    /// Without a signature, `function(*)`.
    Function {
        annotations: Vec<Annotation>,
        signature: Option<(Vec<SequenceType>, SequenceType)>,
    },
    /// The types of keys and values; without them, `map(*)`.
    Map(Option<(Name, SequenceType)>),
    /// The type of members; without it, `array(*)`.
    Array(Option<SequenceType>),
}

/// What a step asks of a node.
#[derive(Debug)]
pub(crate) enum NodeTest {
    /// An attribute on the attribute axis, and an element on the others.
    Name(NameTest),
    Kind(KindTest),
}

#[derive(Debug)]
pub(crate) enum KindTest {
    /// `node()`
    Any,
    /// With an `Element` or `SchemaElement` test for its root element, if any.
    Document(Option<Box<KindTest>>),
    Element(Box<NamedTest>),
    Attribute(Box<NamedTest>),
    /// Also matches the members of the name's substitution group.
    SchemaElement(Name),
    SchemaAttribute(Name),
    /// With its target, trimmed, if any.
    ProcessingInstruction(Option<String>),
    Comment,
    Text,
    Namespace,
}

/// The arguments of `element(…)` or `attribute(…)`.
#[derive(Debug, Default)]
pub(crate) struct NamedTest {
    /// `None` for any name.
    pub name: Option<Name>,
    pub type_name: Option<Name>,
}
