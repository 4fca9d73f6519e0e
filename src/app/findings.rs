//! What an author would want to change.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::impact::{Impact, is_outside};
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
                !assumed().any(|write| Some(identity(&write.location)) == place)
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
                        let diagnostic = diagnostic.clone();
                        findings.push(Finding { kind, diagnostic, entries: vec![entry] });
                    }
                }
            }
            findings.extend(self.get_that_writes(entry));
        }
        self.drop_paths_that_others_use(&mut findings);
        findings.sort_by_key(|finding| finding.kind);
        findings
    }

    /// Sessions, caches and logs are a `GET`'s to write, and an assumed write may be none.
    fn get_that_writes(&self, entry: usize) -> Option<Finding> {
        let route = self.application().entries[entry].safe_route()?;
        let writes = self.footprint(entry).ok()?.writes.iter();
        let writes = writes.filter(|it| !it.assumed && !is_outside(&it.address)).collect_vec();
        let first = writes.first()?;
        let more =
            if writes.iter().all(|it| it.address == first.address) { "" } else { " and more" };
        let diagnostic = Diagnostic::new(format!("{route} writes to {}{more}", first.address))
            .at(first.location.clone())
            .with_help(
                "crawlers and browsers send a GET unasked, and caches hold it back: use POST",
            );
        Some(Finding { kind: FindingKind::GetWrites, diagnostic, entries: vec![entry] })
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
