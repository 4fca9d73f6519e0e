//! What a search says of a pair.

use std::fmt;

use crate::generator::Variable;

/// A witness, or why there is none.
pub type Evidence = Result<Witness, Unconfirmed>;

/// A valid document on which a conflict shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// As XML, without a DOCTYPE.
    pub document: String,
    /// The query's result before the update, an item a line. For two updates, the document after
    /// the first and then the second.
    pub before: String,
    /// The same after the update, or for the other order.
    pub after: String,
    /// The values that external variables had.
    pub variables: Vec<Variable>,
}

/// Why a pair has no witness. None of these says that it is independent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unconfirmed {
    /// The search ran its course.
    NoDifference {
        /// How many were tried.
        documents: usize,
    },
    /// The search was cut short.
    OutOfTime {
        /// How many were tried. With none, the pair was not tried at all.
        documents: usize,
    },
    /// With what stands in the way.
    NoValidDocument(String),
    /// An expression hung, or raised an error on every document.
    Failed {
        /// Which one.
        culprit: Culprit,
        /// What BaseX said.
        error: String,
    },
    /// Results differ, but also without the update.
    Unsteady,
    /// One of the two is a function of a main module.
    NotCallable,
    /// An expression needs what the confined BaseX does not have or may refuse.
    Unsupported {
        /// Which one.
        culprit: Culprit,
        /// What it does, as a clause such as "calls `xmldb:store`, a function of another engine".
        why: String,
    },
}

impl Unconfirmed {
    /// The kind of reason, as JSON reports name it: `no-difference`, `out-of-time`, `not-tried`,
    /// `no-valid-document`, `failed`, `unsteady` or `unsupported`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::NoDifference { .. } => "no-difference",
            Self::OutOfTime { documents: 0 } => "not-tried",
            Self::OutOfTime { .. } => "out-of-time",
            Self::NoValidDocument(_) => "no-valid-document",
            Self::Failed { .. } => "failed",
            Self::Unsteady => "unsteady",
            Self::NotCallable | Self::Unsupported { .. } => "unsupported",
        }
    }

    /// On how many documents the pair was tried, if that is why it has no witness.
    pub fn documents(&self) -> Option<usize> {
        match *self {
            Self::NoDifference { documents } | Self::OutOfTime { documents } => Some(documents),
            _ => None,
        }
    }
}

/// One of a pair's expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Culprit {
    /// The query.
    Query,
    /// The update, beside a query.
    Update,
    /// The first of two updates.
    FirstUpdate,
    /// The second of two updates.
    SecondUpdate,
}

impl fmt::Display for Unconfirmed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoDifference { documents } => write!(f, "no difference on {documents} documents"),
            Self::OutOfTime { documents: 0 } => f.write_str("not tried, as time ran out"),
            Self::Unsupported { culprit, why } => write!(f, "the {culprit} {why}"),
            Self::OutOfTime { documents } => write!(f, "time ran out after {documents} documents"),
            Self::NoValidDocument(why) => write!(f, "cannot build a valid document: {why}"),
            Self::Failed { culprit, error } => write!(f, "the {culprit} fails in BaseX: {error}"),
            Self::NotCallable => f.write_str("only a library module's functions can be run alone"),
            Self::Unsteady => {
                f.write_str("the result differs from run to run, even with no update")
            }
        }
    }
}

impl fmt::Display for Culprit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Query => "query",
            Self::Update => "update",
            Self::FirstUpdate => "first update",
            Self::SecondUpdate => "second update",
        })
    }
}
