//! Why a row holds: the steps from it down to the schema and the source text.

use std::fmt;

use itertools::Itertools;

use super::table::Table;
use crate::datalog::{Rule, Word};
use crate::source::Location;

/// Claims that refer to each other by their places. The first is the one that is proved.
#[derive(Clone)]
pub(crate) struct Proof<'a>(pub Vec<Claim<'a>>);

#[derive(Clone)]
pub(crate) struct Claim<'a> {
    pub relation: &'a str,
    /// `_` stands for any.
    pub values: Vec<String>,
    /// The first expression and the first state among them.
    pub(super) expr: Option<Word>,
    pub(super) state: Option<Word>,
    pub ground: Ground<'a>,
    pub premises: Vec<usize>,
    /// The rules of the steps that an abridged proof leaves out below this one.
    pub folded: Vec<&'a Rule>,
}

#[derive(Clone)]
pub(crate) enum Ground<'a> {
    Rule(&'a Rule),
    /// An input fact about this part of the query or the update.
    Source(&'a Location),
    Schema,
    /// Any other input fact.
    Given,
    /// No row matches.
    Absent,
    /// What the rows that match give, as in `max(count) = 2`.
    Aggregate(String),
}

impl Proof<'_> {
    /// Just the claims that are at most `depth` steps below the first.
    pub fn cut(&self, depth: usize) -> Self {
        let mut places = rustc_hash::FxHashMap::from_iter([(0, 0)]);
        let (mut kept, mut next) = (vec![(self.0[0].clone(), 0)], 0);
        while let Some((claim, level)) = kept.get_mut(next) {
            let (premises, level) = (std::mem::take(&mut claim.premises), *level + 1);
            for premise in premises.into_iter().filter(|_| level <= depth) {
                let place = *places.entry(premise).or_insert(kept.len());
                kept.extend((place == kept.len()).then(|| (self.0[premise].clone(), level)));
                kept[next].0.premises.push(place);
            }
            next += 1;
        }
        Self(kept.into_iter().map(|(claim, _)| claim).collect())
    }
}

impl<'a> Claim<'a> {
    /// The rule of this step, and then those that are folded into it.
    pub fn rules(&self) -> impl Iterator<Item = &'a Rule> {
        let own = if let Ground::Rule(rule) = self.ground { Some(rule) } else { None };
        own.into_iter().chain(self.folded.iter().copied())
    }
}

impl fmt::Display for Claim<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.relation, self.values.iter().format(", "))
    }
}

/// What there is to say about a fact that was asked for.
pub(crate) enum Explanation<'a> {
    /// The proof of the first of the rows that match.
    Holds { proof: Proof<'a>, matches: usize },
    Missing {
        /// The rows that differ from it in the fewest columns.
        nearest: Table,
        /// The rules whose heads could give it.
        rules: Vec<&'a Rule>,
    },
}
