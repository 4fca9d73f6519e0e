//! The values in the columns of relations, besides those of the core language.

pub use super::rank::Rank;
use crate::core::{
    Axis, Expr, Key, Kind, Name, Position, Proviso, Role, SetOperator, Side, Test, constants,
};

/// A query or an update in a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subject(pub(crate) u32);

/// A type of the schema, of a constructed node, or of an item that is no node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub(crate) u32);

impl Type {
    /// The document node of a document that fits the schema.
    pub const DOCUMENT: Self = Self(0);
    /// Text: the paper's S.
    pub const TEXT: Self = Self(1);
    /// A comment.
    pub const COMMENT: Self = Self(2);
    /// A processing instruction.
    pub const INSTRUCTION: Self = Self(3);
    /// An atomic value that is no number.
    pub const ATOMIC: Self = Self(4);
    /// An atomic value that may be a number.
    pub const NUMBER: Self = Self(5);
    pub(crate) const FUNCTION: Self = Self(6);
    pub(crate) const PENDING: Self = Self(7);
    pub(crate) const GAP: Self = Self(8);
    pub(crate) const FILES: Self = Self(9);
    pub(crate) const NAMESPACE: Self = Self(10);
    pub(crate) const FOREIGN_DOCUMENT: Self = Self(11);
    pub(crate) const FOREIGN_ELEMENT: Self = Self(12);
    pub(crate) const FOREIGN_ATTRIBUTE: Self = Self(13);

    /// The type of a node of that kind with any name and content.
    pub(crate) fn any_node(kind: Kind) -> Self {
        match kind {
            Kind::Document => Self::FOREIGN_DOCUMENT,
            Kind::Element => Self::FOREIGN_ELEMENT,
            Kind::Attribute => Self::FOREIGN_ATTRIBUTE,
            Kind::Comment => Self::COMMENT,
            Kind::Instruction => Self::INSTRUCTION,
            Kind::Namespace => Self::NAMESPACE,
            _ => Self::TEXT,
        }
    }
}

/// A set of items. For nodes, it is a set of chains: its ways up through `above` to a root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State(pub(crate) u32);

impl State {
    /// The root of a document that fits the schema.
    pub const DOCUMENT: Self = Self(0);
    /// The root of a tree of any shape.
    pub const FOREIGN: Self = Self(1);
    /// The files that `fn:put` writes and `fn:doc` reads.
    pub const FILES: Self = Self(2);
    /// Where every chain starts.
    pub(crate) const ROOTS: [Self; 3] = [Self::DOCUMENT, Self::FOREIGN, Self::FILES];
}

/// A part of an expression, as Table 3 sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Measure(pub(crate) u32);

/// A number of things, or an index.
pub type Count = u32;

constants! {
    /// What an update may do to a node.
    Effect {
        /// It is new.
        Added,
        /// It is new, and so is whatever its type allows below it.
        Copied,
        /// It is gone.
        Removed,
        /// It is text that joins other text.
        Merged,
        /// It gets another name.
        Renamed,
        /// Its value is replaced.
        Revalued,
        /// It brings a new namespace into scope.
        Rebound,
        /// Children are inserted into it.
        Filled,
        /// Anything at all happens to its tree.
        Anything,
        /// Text changes at or below it.
        TextBelow,
        /// Something changes at or below it.
        ChangeBelow,
    }
}

constants! {
    /// What an expression does with the nodes of a chain.
    Class {
        /// It depends on all of them, to any depth.
        Return,
        /// It depends on their being there.
        Used,
        /// It depends on their string values.
        Value,
        /// It depends on their names.
        Name,
        /// It depends on the namespaces that they bind.
        Namespaces,
        /// It builds them.
        Element,
        /// It adds them.
        Added,
        /// It adds them with whatever may be below them.
        Copied,
        /// It removes them.
        Removed,
        /// It renames them.
        Renamed,
        /// It replaces their values.
        Revalued,
        /// It joins their text with other text.
        Merged,
        /// It may do anything to them.
        Anything,
    }
}

/// A value that a column can hold, as the word that rules read at run time see.
pub(crate) trait Column: Copy {
    fn word(self) -> u64;
    fn from_word(word: u64) -> Self;
}

macro_rules! columns {
    (ids: $($id:ident)*; constants: $($constant:ident)*) => {
        $(impl Column for $id {
            fn word(self) -> u64 {
                self.0.into()
            }
            fn from_word(word: u64) -> Self {
                Self(word as u32)
            }
        })*
        $(impl Column for $constant {
            fn word(self) -> u64 {
                self as u64
            }
            fn from_word(word: u64) -> Self {
                Self::ALL[word as usize].1
            }
        })*
    };
}

columns! {
    ids: Subject Type State Rank Measure Expr Name Test Key Proviso;
    constants: Effect Class Axis Kind Position Role SetOperator Side
}

impl Column for u32 {
    fn word(self) -> u64 {
        self.into()
    }
    fn from_word(word: u64) -> Self {
        u32::try_from(word).unwrap_or(u32::MAX)
    }
}

impl Column for bool {
    fn word(self) -> u64 {
        self.into()
    }
    fn from_word(word: u64) -> Self {
        word != 0
    }
}
