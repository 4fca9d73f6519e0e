//! What an author would want to change.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::impact::{ANYTHING, Impact, is_outside};
use crate::explain::Write;
use crate::sorting::{Order, Ordered};
use crate::source::{Diagnostic, Location, Source, Span};

/// A likely mistake in an application.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Which kind of mistake.
    pub kind: FindingKind,
    /// What it is, and where.
    pub diagnostic: Diagnostic,
    /// The indices of the entry points that run into it.
    pub entries: Vec<usize>,
}

/// The kinds of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FindingKind {
    /// A `GET` writes to the database.
    GetWrites,
    /// A path can match nothing in its store's schema.
    NeverMatches,
    /// A write may make a document that no longer fits its store's schema.
    LeavesSchema,
}

impl FindingKind {
    /// One word, as reports have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::GetWrites => "get-writes",
            Self::NeverMatches => "never-matches",
            Self::LeavesSchema => "leaves-schema",
        }
    }
}

/// Tells places apart without comparing their texts.
pub(super) fn identity(location: &Location) -> (*const Source, Span) {
    (Arc::as_ptr(location.source()), location.span())
}

/// The analysis speaks of "here", but a finding is also read without its source.
fn reworded(kind: FindingKind, diagnostic: &Diagnostic) -> Diagnostic {
    let text = diagnostic.location.iter().flat_map(|at| at.text().split_whitespace()).join(" ");
    let message = match kind {
        FindingKind::NeverMatches if !text.is_empty() => format!("`{text}` can match nothing here"),
        _ => diagnostic.message.clone(),
    };
    Diagnostic { message, ..diagnostic.clone() }
}

impl Impact<'_> {
    /// The findings, kind by kind, and each place once.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::<Finding>::new();
        let mut known = FxHashMap::default();
        for entry in self.entries() {
            let Ok(footprint) = self.footprint(entry) else { continue };
            let unmatched = footprint.unmatched.iter().map(|it| (FindingKind::NeverMatches, it));
            let assumed = || footprint.writes.iter().filter(|write| write.assumed);
            let is_certain = |note: &&Diagnostic| {
                let place = note.location.as_ref().map(identity);
                self.has_schema && !assumed().any(|write| Some(identity(&write.location)) == place)
            };
            let leaving = footprint
                .leaves_schema
                .iter()
                .filter(is_certain)
                .map(|it| (FindingKind::LeavesSchema, it));
            for (kind, diagnostic) in unmatched.chain(leaving) {
                let key = (kind, diagnostic.location.as_ref().map(identity));
                let at = *known.entry(key).or_insert(findings.len());
                match findings.get_mut(at) {
                    Some(found) if found.entries.last() == Some(&entry) => {}
                    Some(found) => found.entries.push(entry),
                    None => {
                        let diagnostic = reworded(kind, diagnostic);
                        findings.push(Finding { kind, diagnostic, entries: vec![entry] });
                    }
                }
            }
        }
        findings.extend(self.gets_that_write());
        self.drop_paths_that_others_use(&mut findings);
        findings.order_by_key(|finding| finding.kind);
        findings
    }

    /// Each `GET` is shown at the write that the fewest others share, and those that have only a
    /// shared one, such as a log's, are one finding.
    fn gets_that_write(&self) -> Vec<Finding> {
        // Sessions and caches are a `GET`'s to write, and an assumed write may be none.
        let gets = self.entries().filter_map(|entry| {
            let route = self.application().entries[entry].safe_route()?;
            let writes = self.footprint(entry).ok()?.writes.iter();
            Some((entry, route, writes.filter(|it| !it.assumed && !is_outside(&it.address))))
        });
        let places = gets.clone().flat_map(|it| it.2.map(|it| identity(&it.location)).unique());
        let sharers = places.counts();
        let telling = gets.filter_map(|(entry, route, writes)| {
            let rank = |it: &&Write| (sharers[&identity(&it.location)], it.address == ANYTHING);
            let write = writes.min_by_key(rank)?;
            Some((identity(&write.location), (entry, route, write)))
        });
        let groups = telling.into_group_map().into_values().ordered_by_key(|group| group[0].0);
        let finding = |group: Vec<(usize, &str, &Write)>| {
            let (_, route, Write { address, location, .. }) = group[0];
            let message = match group.len() - 1 {
                0 => format!("{route} writes to {address}"),
                others => format!("{route} and {others} more write to {address}"),
            };
            let help = "crawlers send a GET unasked, and caches hold one back: use POST";
            let diagnostic = Diagnostic::new(message).at(location.clone()).with_help(help);
            let entries = group.iter().map(|it| it.0).collect();
            Finding { kind: FindingKind::GetWrites, diagnostic, entries }
        };
        groups.map(finding).collect()
    }

    /// A shared function's step is no mistake if it matches for some other caller.
    fn drop_paths_that_others_use(&self, findings: &mut Vec<Finding>) {
        let is_path = |finding: &Finding| finding.kind == FindingKind::NeverMatches;
        for (index, entry) in self.application().entries.iter().enumerate() {
            let is_in_doubt = |it: &Finding| is_path(it) && !it.entries.contains(&index);
            if findings.iter().any(is_in_doubt) {
                let calls = Calls::of(entry);
                let is_reached =
                    |it: &Finding| it.diagnostic.location.iter().any(|at| calls.reach(at));
                findings.retain(|it| !(is_in_doubt(it) && is_reached(it)));
            }
        }
    }
}
