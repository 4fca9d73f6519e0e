//! What an analysis answers.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use crate::core::{Kind, Role};
use crate::domain::Effect;
use crate::keys::Condition;
use crate::schema::TypeId;
use crate::source::{Diagnostic, Error, Location, Result};

/// Whether an update can change a query's result, or two updates can fail to commute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It cannot, on any document that fits the schema.
    Independent,
    /// That was not proved.
    MayConflict,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Independent => "independent",
            Self::MayConflict => "may-conflict",
        })
    }
}

/// The verdict on one pair, with all that there is to say about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict.
    pub verdict: Verdict,
    /// Why the pair may conflict. An independent pair has none.
    pub reason: Option<Reason>,
    /// Where precision was lost, and which steps can never match.
    pub warnings: Vec<Diagnostic>,
    /// A note, if the update may make a document that no longer fits the schema.
    pub leaves_schema: Option<Diagnostic>,
    /// The bound at which a bounded policy analysed the pair.
    pub k: Option<u32>,
}

/// Why a pair may conflict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// The update may change a node that the query reads.
    Conflict(Box<Conflict>),
    /// There were too many chains to compare.
    Budget,
    /// No conflict was found, but the bound asked for is too low to prove that there is none.
    BoundTooLow {
        /// The bound asked for.
        k: u32,
        /// The bound that Table 3 gives.
        needed: u32,
    },
}

impl Reason {
    /// Why two updates may not commute, from why the first reads what the second changes, and from
    /// the reverse. The condition has the first update's values on the left.
    pub(crate) fn of_both(first_reads: Option<Self>, second_reads: Option<Self>) -> Option<Self> {
        let condition = |reason: &Self| match reason {
            Self::Conflict(conflict) => conflict.only_if.clone(),
            _ => None,
        };
        let turned = second_reads.iter().map(|reason| Some(condition(reason)?.turned()));
        let each: Option<Vec<Condition>> =
            first_reads.iter().map(condition).chain(turned).collect();
        let reasons = [second_reads, first_reads].into_iter().flatten();
        let mut reason = reasons.min_by_key(|reason| !matches!(reason, Self::Conflict(_)))?;
        if let Self::Conflict(conflict) = &mut reason {
            conflict.only_if = each.and_then(Condition::any_of);
        }
        Some(reason)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict(conflict) => {
                write!(f, "at {}, {}; ", conflict.query_chain, conflict.role.describe())?;
                write!(f, "at {}, {}", conflict.update_chain, conflict.effect.describe())?;
                conflict
                    .only_if
                    .iter()
                    .try_for_each(|condition| write!(f, "; only if {condition}"))?;
                conflict.wildcard.iter().try_for_each(|wildcard| write!(f, "; {wildcard}"))
            }
            Self::Budget => f.write_str("there are more chains than the budget allows"),
            Self::BoundTooLow { k, needed } => {
                write!(f, "no conflict up to k = {k}, but a proof needs k = {needed}")
            }
        }
    }
}

/// A chain that is read and one that is changed, of which one is a prefix of the other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// The chain of the node that is read.
    pub query_chain: Chain,
    /// How it is read.
    pub role: Role,
    /// Where it is read.
    pub query_location: Location,
    /// The chain of the node that is changed.
    pub update_chain: Chain,
    /// How it is changed.
    pub effect: Effect,
    /// Where it is changed.
    pub update_location: Location,
    /// Of two updates, whether the first reads and the second changes. Otherwise it is the reverse.
    pub swapped: bool,
    /// What every conflict of the pair needs of the external variables, if anything.
    pub only_if: Option<Condition>,
    /// The wildcard in the schema that the chains go through, if any, and what to do about it.
    pub wildcard: Option<Diagnostic>,
}

/// The types of a node and its ancestors, from the root down.
///
/// It is shown as in the paper: `lib.shelf.book.title`, with `S` for text, and for an update a
/// colon before the part that changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chain {
    pub(crate) steps: Vec<ChainStep>,
    /// How many steps come before the colon.
    pub(crate) unchanged: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChainStep {
    pub label: Arc<str>,
    pub kind: Kind,
    /// For an element of one of the schema's types.
    pub element: Option<TypeId>,
    pub is_inserted: bool,
}

impl Chain {
    /// The names along the chain. A document that fits the schema has none of its own.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().map(|step| &*step.label)
    }

    /// An update's chain: what is inserted changes, or else the last node.
    pub(crate) fn of_update(steps: Vec<ChainStep>) -> Self {
        let unchanged =
            steps.iter().position(|step| step.is_inserted).or(steps.len().checked_sub(1));
        Self { unchanged: unchanged.filter(|&at| steps[at].kind != Kind::Document), steps }
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.steps.is_empty() {
            return f.write_str("/");
        }
        for (index, label) in self.labels().enumerate() {
            if self.unchanged == Some(index) {
                f.write_str(":")?;
            } else if index > 0 {
                f.write_str(".")?;
            }
            f.write_str(label)?;
        }
        Ok(())
    }
}

impl Role {
    /// One word, as reports have it.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// A clause that says what is read of a node.
    pub fn describe(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Used => ("used", "its being there matters"),
            Self::Name => ("name", "its name is read"),
            Self::Value => ("value", "its value is read"),
            Self::Subtree => ("subtree", "all of it is read"),
            Self::Namespaces => ("namespaces", "its namespaces are read"),
            Self::Ancestor => ("ancestor", "a node below it is read"),
            Self::Reach => ("reach", "its tree is read"),
            Self::Children => ("children", "children are inserted into it"),
            Self::Overwritten => ("overwritten", "its value is replaced"),
        }
    }
}

impl Effect {
    /// One word, as reports have it.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// A clause that says what may happen to a node.
    pub fn describe(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Added => ("added", "it may be added"),
            Self::Copied => ("copied", "it may be added, with all that it can hold"),
            Self::Removed => ("removed", "it may be removed"),
            Self::Merged => ("merged", "it may be merged with other text"),
            Self::Renamed => ("renamed", "it may be renamed"),
            Self::Revalued => ("revalued", "its value may be replaced"),
            Self::Rebound => ("rebound", "it may get a new namespace"),
            Self::Filled => ("filled", "children may be inserted into it"),
            Self::Anything => ("anything", "anything may happen to it"),
            Self::TextBelow => ("text-below", "text below it may change"),
            Self::ChangeBelow => ("change-below", "something below it may change"),
        }
    }
}

/// The outcome of every query against every update.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) updates: usize,
    /// Query by query.
    pub(crate) outcomes: Vec<Result<Outcome>>,
}

impl Matrix {
    /// The outcome for the query and the update with these indices, or what is wrong with either.
    ///
    /// # Panics
    ///
    /// If there is no such query or update.
    pub fn outcome(&self, query: usize, update: usize) -> Result<&Outcome, &Error> {
        assert!(update < self.updates, "there are only {} updates", self.updates);
        self.outcomes[query * self.updates + update].as_ref()
    }

    /// The warnings of all pairs, each once.
    pub fn warnings(&self) -> Vec<&Diagnostic> {
        distinct(self.outcomes.iter().flatten().flat_map(|outcome| &outcome.warnings))
    }
}

pub(crate) fn distinct<'a>(warnings: impl Iterator<Item = &'a Diagnostic>) -> Vec<&'a Diagnostic> {
    let place = |warning: &Diagnostic| {
        warning.location.as_ref().map(|at| (Arc::as_ptr(at.source()), at.span()))
    };
    warnings.unique_by(|&warning| (&warning.message, place(warning))).collect()
}
