//! What each entry point reads, writes and makes stale.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::application::Application;
use crate::analysis::{Analyzer, Staleness, Survey};
use crate::explain::{Conflict, Footprint, Outcome, Reason, Verdict};
use crate::keys::Variables;
use crate::schema::Schema;
use crate::sorting::Ordered;
use crate::source::{Error, Result};

/// The address of everything.
pub(super) const ANYTHING: &str = "*";

/// Every entry point of an [`Application`] against every one that writes.
///
/// Entry points are given by their indices in [`Application::entries`], and any other index panics.
pub struct Impact<'a> {
    application: &'a Application,
    survey: Survey,
    /// For each entry point, its place in the survey.
    places: Vec<Result<usize, &'a Error>>,
    writers: Vec<usize>,
    /// Whether there is any schema for a write to leave.
    pub(super) has_schema: bool,
}

/// How much of an application was understood, and how much proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The entry points that could be read, and call nothing unknown.
    pub understood: usize,
    /// The entry points that write nothing.
    pub readers: usize,
    /// All others.
    pub writers: usize,
    /// The pairs of one of those readers and a writer that are independent.
    pub proved: usize,
}

impl Application {
    /// Analyses it as its project says.
    pub fn analyze(&self) -> Result<Impact<'_>> {
        let (analyzer, _) = self.project.configure(Analyzer::new(Schema::any()))?;
        Ok(self.analyze_with(&analyzer, &|_| ()))
    }

    /// Analyses it with an analyzer that [its project](Self::project) has configured, and tells
    /// `progress` how many more steps are done. There are two for each entry point.
    pub fn analyze_with(
        &self,
        analyzer: &Analyzer,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Impact<'_> {
        let mut expressions = Vec::new();
        let places = self.entries.iter().map(|entry| {
            expressions.push(entry.expression.as_ref()?.clone());
            Ok(expressions.len() - 1)
        });
        let places = places.collect_vec();
        progress(2 * (places.len() - expressions.len()));
        let survey = self.for_requests(analyzer).survey(&expressions, progress);
        let has_schema = self.project.has_schema() || !analyzer.schema().is_any();
        let mut impact =
            Impact { application: self, survey, places, writers: Vec::new(), has_schema };
        impact.writers = impact.entries().filter(|&entry| impact.is_writer(entry)).collect();
        impact
    }

    pub(crate) fn for_requests(&self, analyzer: &Analyzer) -> Analyzer {
        analyzer.clone().with_dialect(self.dialect()).with_request_inputs()
    }
}

impl<'a> Impact<'a> {
    /// What was analysed.
    pub fn application(&self) -> &'a Application {
        self.application
    }

    pub(crate) fn entries(&self) -> std::ops::Range<usize> {
        0..self.places.len()
    }

    pub(crate) fn name(&self, entry: usize) -> &'a str {
        &self.application.entries[entry].name
    }

    /// All that is known of an entry point, or why nothing is.
    pub fn footprint(&self, entry: usize) -> Result<&Footprint, &Error> {
        self.survey.footprint(self.places[entry]?)
    }

    /// The addresses that it may read. `*` is anything, and `session()` one of the outside cells.
    pub fn reads(&self, entry: usize) -> Vec<&str> {
        let Ok(footprint) = self.footprint(entry) else { return vec![ANYTHING] };
        in_order(footprint.reads.iter())
    }

    /// The addresses that it may write.
    pub fn writes(&self, entry: usize) -> Vec<&str> {
        let Ok(footprint) = self.footprint(entry) else { return vec![ANYTHING] };
        in_order(footprint.writes.iter().map(|write| &write.address))
    }

    /// The unknown functions that it may call.
    pub fn unknown(&self, entry: usize) -> Vec<&str> {
        let calls = self.footprint(entry).into_iter().flat_map(|footprint| &footprint.unknown);
        in_order(calls.map(|call| &call.function))
    }

    /// Whether it may write anything at all.
    pub fn is_writer(&self, entry: usize) -> bool {
        !self.footprint(entry).is_ok_and(|footprint| footprint.writes.is_empty())
    }

    /// The entry points that may write.
    pub fn writers(&self) -> &[usize] {
        &self.writers
    }

    /// The grounds for a [verdict](Self::verdict): none if `writer` writes nothing, and an error if
    /// one of the two could not be analysed.
    pub fn outcome(&self, reader: usize, writer: usize) -> Option<Result<&Outcome, &Error>> {
        match (self.footprint(reader), self.footprint(writer)) {
            _ if !self.is_writer(writer) => None,
            (_, Err(error)) | (Err(error), _) => Some(Err(error)),
            _ => self.survey.outcome(self.places[reader].ok()?, self.places[writer].ok()?),
        }
    }

    /// Whether a call of `writer` can change the result of `reader`.
    pub fn verdict(&self, reader: usize, writer: usize) -> Verdict {
        match self.outcome(reader, writer) {
            Some(Ok(outcome)) => outcome.verdict,
            None if !self.is_writer(writer) => Verdict::Independent,
            _ => Verdict::MayConflict,
        }
    }

    pub(crate) fn may_conflict(&self, reader: usize, writer: usize) -> bool {
        self.verdict(reader, writer) != Verdict::Independent
    }

    /// The names of the entry points whose results this one may change, writers among them. The
    /// name is one that [`Application::find`] takes.
    pub fn stale(&self, writer: &str) -> Result<Vec<&'a str>> {
        let writer = self.application.find(writer)?;
        Ok(self.stale_after(writer).map(|reader| self.name(reader)).collect())
    }

    /// Like [`Self::stale`], for a call whose parameters have these values. Where keys tell, it
    /// also says for which of their own parameters the others are stale.
    pub fn staleness(&self, writer: &str, parameters: &Variables) -> Result<Staleness<'a>> {
        let writer = self.application.find(writer)?;
        let (mut stale, mut only) = (Vec::new(), BTreeMap::new());
        for reader in self.stale_after(writer) {
            let condition = self.conflict(reader, writer).and_then(|it| it.only_if.as_ref());
            match condition.map(|condition| condition.solutions(parameters)) {
                Some(calls) if calls.is_empty() => continue,
                Some(calls) if !calls[0].is_empty() => drop(only.insert(self.name(reader), calls)),
                _ => {}
            }
            stale.push(self.name(reader));
        }
        let leaves_schema = self.footprint(writer).ok().and_then(|it| it.leaves_schema.clone());
        Ok(Staleness { stale, only, warnings: Vec::new(), leaves_schema, widened: false })
    }

    pub(crate) fn conflict(&self, reader: usize, writer: usize) -> Option<&Conflict> {
        match &self.outcome(reader, writer)?.ok()?.reason {
            Some(Reason::Conflict(conflict)) => Some(conflict),
            _ => None,
        }
    }

    pub(crate) fn stale_after(&self, writer: usize) -> impl Iterator<Item = usize> {
        self.entries().filter(move |&reader| self.may_conflict(reader, writer))
    }

    /// Those of the stale entry points that write nothing.
    pub(crate) fn stale_readers(&self, writer: usize) -> impl Iterator<Item = usize> {
        self.stale_after(writer).filter(|&reader| !self.is_writer(reader))
    }

    /// The figures of the whole application.
    pub fn totals(&self) -> Totals {
        let (writers, readers) = (self.writers.len(), self.places.len() - self.writers.len());
        let is_understood =
            |&entry: &_| self.footprint(entry).is_ok_and(|it| it.unknown.is_empty());
        let stale: usize = self.writers.iter().map(|&it| self.stale_readers(it).count()).sum();
        let understood = self.entries().filter(is_understood).count();
        Totals { understood, readers, writers, proved: readers * writers - stale }
    }
}

/// Whether this is a cell of state outside the database, such as `session()`.
pub(crate) fn is_outside(address: &str) -> bool {
    address.ends_with("()")
}

/// Each once, and stores before outside state.
fn in_order<'a>(names: impl Iterator<Item = &'a String>) -> Vec<&'a str> {
    // A `*` may hold `/`, so `a/*/*` says no more than `a/*`.
    let names = names.map(|it| it.strip_suffix("/*").filter(|it| it.ends_with('*')).unwrap_or(it));
    names.ordered_by_key(|&name| (is_outside(name), name)).dedup().collect()
}
