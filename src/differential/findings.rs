//! What a run of the differential test has found.

use crate::inference::Policy;
use crate::witness::Witness;

/// What the rounds of a [`Stress`](super::Stress) have come to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StressReport {
    /// How many rounds were played. Each took the seed after that of the one before.
    pub rounds: u64,
    /// The pairs of a query and an update.
    pub checks: PairCounts,
    /// The pairs of two updates.
    pub commutes: PairCounts,
    /// How many changed pairs the bounded policies have decided besides.
    pub bounded: usize,
    /// A few of the wrong verdicts of each round that had any, shrunk.
    pub refutations: Vec<Refutation>,
    /// Why pairs that BaseX can evaluate got no verdict, each with one such pair.
    pub refusals: Vec<String>,
}

/// Pairs that BaseX has evaluated without error, on a document that the update changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairCounts {
    /// All of them.
    pub evaluated: usize,
    /// Those whose result changed on some document.
    pub changed: usize,
    /// Those that got a verdict. Rules that are read at run time get only the changed ones.
    pub decided: usize,
    /// Those that were called independent.
    pub independent: usize,
    /// Independent, though other updates of the round do conflict with the first expression.
    pub near: usize,
    /// Independent, and changed.
    pub wrong: usize,
}

/// A pair that is called independent, with a document on which BaseX shows that it is not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refutation {
    /// The seed of its round.
    pub seed: u64,
    /// The policy under which the verdict is wrong.
    pub policy: Policy,
    /// The text of the schema, unless the analysis had none.
    pub schema: Option<String>,
    /// The root element, if the analysis was told it.
    pub root: Option<String>,
    /// Whether it was told that external variables are atomic.
    pub atomic_externals: bool,
    /// Whether `first` is an update too, and the two were said to commute.
    pub commute: bool,
    /// The query, or the first update. A comment after `external` has what BaseX was given there.
    pub first: String,
    /// The update, or the second.
    pub second: String,
    /// The file names and texts of the modules that the two import.
    pub libraries: Vec<(String, String)>,
    /// The document, and the two results.
    pub witness: Witness,
    /// Whether the built-in rules give that verdict too, so that the fault is xindep's own.
    pub is_built_in: bool,
}
