//! What there is to report, whatever the format.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::core::Role;
use crate::domain::Effect;
use crate::explain::{Chain, Outcome, Reason, Verdict};
use crate::keys::Condition;
use crate::source::{Diagnostic, Error, Location};
use crate::witness::{Evidence, Witness};
use crate::workload::{Entry, Verdicts, Workload};

/// What holds for all the verdicts of one command.
#[derive(Debug, Default)]
pub(crate) struct Run {
    /// The options that the verdicts depend on, each with its value.
    pub settings: Vec<(&'static str, String)>,
    /// The folder of the rules that replaced the built-in ones.
    pub custom_rules: Option<String>,
    /// Those that belong to no pair, such as the schema's.
    pub warnings: Vec<Diagnostic>,
}

impl Run {
    pub fn custom_rules_notice(&self) -> Option<String> {
        let folder = self.custom_rules.as_ref()?;
        Some(format!("custom rules from {folder} were used: the verdicts are as sound as they are"))
    }
}

/// What was asked of two expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Independence,
    Commutation,
}

impl Question {
    /// What reports call the two expressions.
    pub fn parts(self) -> [&'static str; 2] {
        match self {
            Self::Independence => ["query", "update"],
            Self::Commutation => ["first", "second"],
        }
    }
}

/// All that is known of one pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding<'a> {
    pub question: Question,
    pub names: [&'a str; 2],
    pub outcome: Result<&'a Outcome, &'a Error>,
    /// Present if a witness was looked for.
    pub evidence: Option<&'a Evidence>,
}

impl<'a> Finding<'a> {
    pub fn mark(&self) -> Mark {
        match self.outcome.map(|outcome| outcome.verdict) {
            Ok(Verdict::Independent) => Mark::Independent,
            Ok(Verdict::MayConflict) if self.witness().is_some() => Mark::Confirmed,
            Ok(Verdict::MayConflict) => Mark::MayConflict,
            Err(_) => Mark::Error,
        }
    }

    pub fn may_conflict(&self) -> bool {
        matches!(self.mark(), Mark::MayConflict | Mark::Confirmed)
    }

    pub fn reason(&self) -> Option<&'a Reason> {
        self.outcome.ok()?.reason.as_ref()
    }

    /// What the conflict needs of the external variables.
    pub fn condition(&self) -> Option<&'a Condition> {
        let Reason::Conflict(conflict) = self.reason()? else { return None };
        conflict.only_if.as_ref()
    }

    /// The wildcard in the schema that the conflict goes through.
    pub fn wildcard(&self) -> Option<&'a Diagnostic> {
        let Reason::Conflict(conflict) = self.reason()? else { return None };
        conflict.wildcard.as_ref()
    }

    pub fn witness(&self) -> Option<&'a Witness> {
        self.evidence?.as_ref().ok()
    }

    /// Why the search found no witness.
    pub fn unconfirmed(&self) -> Option<String> {
        self.evidence?.as_ref().err().map(ToString::to_string)
    }

    /// What each of the two expressions brings to the conflict, in their order.
    pub(super) fn sides(&self) -> Option<[Side<'a>; 2]> {
        let Reason::Conflict(conflict) = self.reason()? else { return None };
        let reader = Side::reader(&conflict.query_chain, &conflict.query_location, conflict.role);
        let writer =
            Side::writer(&conflict.update_chain, &conflict.update_location, conflict.effect);
        let first_reads = self.question == Question::Independence || conflict.swapped;
        Some(if first_reads { [reader, writer] } else { [writer, reader] })
    }
}

/// One expression's part in a conflict.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side<'a> {
    pub chain: &'a Chain,
    pub location: &'a Location,
    /// `role` or `effect`.
    pub aspect: &'static str,
    /// Which role or effect, in a word and in a clause.
    pub name: &'static str,
    pub description: &'static str,
}

impl<'a> Side<'a> {
    pub fn reader(chain: &'a Chain, location: &'a Location, role: Role) -> Self {
        Self { chain, location, aspect: "role", name: role.name(), description: role.describe() }
    }

    pub fn writer(chain: &'a Chain, location: &'a Location, effect: Effect) -> Self {
        let (name, description) = (effect.name(), effect.describe());
        Self { chain, location, aspect: "effect", name, description }
    }
}

/// What a cell of the matrix shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mark {
    Independent,
    MayConflict,
    Confirmed,
    Error,
}

impl Mark {
    /// A witness leaves the verdict as it is.
    pub fn verdict(self) -> &'static str {
        match self {
            Self::Independent => "independent",
            Self::MayConflict | Self::Confirmed => "may-conflict",
            Self::Error => "error",
        }
    }
}

/// A workload with its verdicts.
pub(crate) struct Table<'a> {
    pub workload: &'a Workload,
    pub verdicts: &'a Verdicts,
    /// By query and update. Present if witnesses were looked for.
    pub evidence: Option<FxHashMap<(usize, usize), Evidence>>,
}

/// How many pairs have each verdict.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub independent: usize,
    pub may_conflict: usize,
    /// These count as `may_conflict` too.
    pub confirmed: usize,
    pub error: usize,
}

impl Table<'_> {
    pub fn finding(&self, query: usize, update: usize) -> Finding<'_> {
        Finding {
            question: Question::Independence,
            names: [&self.workload.queries()[query].name, &self.workload.updates()[update].name],
            outcome: self.verdicts.outcome(query, update),
            evidence: self.evidence.as_ref().and_then(|evidence| evidence.get(&(query, update))),
        }
    }

    /// Query by query.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        let (queries, updates) = (self.workload.queries().len(), self.workload.updates().len());
        (0..queries)
            .cartesian_product(0..updates)
            .map(|(query, update)| self.finding(query, update))
    }

    /// The pairs that may conflict, update by update.
    pub fn conflicts(&self) -> impl Iterator<Item = Finding<'_>> {
        let (queries, updates) = (self.workload.queries().len(), self.workload.updates().len());
        let pairs = (0..updates).cartesian_product(0..queries);
        pairs.map(|(update, query)| self.finding(query, update)).filter(Finding::may_conflict)
    }

    pub fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        for mark in self.findings().map(|finding| finding.mark()) {
            summary.confirmed += usize::from(mark == Mark::Confirmed);
            match mark {
                Mark::Independent => summary.independent += 1,
                Mark::MayConflict | Mark::Confirmed => summary.may_conflict += 1,
                Mark::Error => summary.error += 1,
            }
        }
        summary
    }

    /// Why pairs have the verdict `error`, each cause once.
    pub fn errors(&self) -> Vec<&Diagnostic> {
        let entries = self.workload.queries().iter().chain(self.workload.updates());
        let of_files = entries.filter_map(|Entry { expression, .. }| expression.as_ref().err());
        let of_pairs = self.findings().filter_map(|finding| finding.outcome.err());
        each_once(of_files.chain(of_pairs).map(|error| &**error))
    }

    pub fn warnings(&self) -> Vec<&Diagnostic> {
        self.workload.warnings().iter().chain(self.verdicts.warnings()).collect()
    }

    /// Where updates may leave the schema, each place once.
    pub fn notes(&self) -> Vec<&Diagnostic> {
        each_once(
            self.findings().filter_map(|finding| finding.outcome.ok()?.leaves_schema.as_ref()),
        )
    }
}

fn each_once<'a>(diagnostics: impl Iterator<Item = &'a Diagnostic>) -> Vec<&'a Diagnostic> {
    let place = |location: &'a Location| (location.source().name(), location.span());
    diagnostics.unique_by(|found| (&found.message, found.location.as_ref().map(place))).collect()
}
