//! The data of the page, as `types.d.ts` declares it. What pairs share is stored once.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::report::model::{Finding, Mark, Run, Side, Table};
use crate::report::places::{Identity, identity};
use crate::source::{Diagnostic, Location, Source};
use crate::workload::Entry;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Page<'a> {
    pub settings: &'a [(&'static str, String)],
    pub custom_rules: Option<String>,
    pub confirming: bool,
    pub queries: Vec<Heading<'a>>,
    pub updates: Vec<Heading<'a>>,
    /// Query by query, each the number of a finding.
    pub cells: Vec<usize>,
    pub messages: Vec<Message>,
    #[serde(flatten)]
    pub shared: Shared<'a>,
}

#[derive(Serialize)]
pub(crate) struct Heading<'a> {
    pub name: &'a str,
    pub source: Option<usize>,
}

#[derive(Default, Serialize)]
pub(crate) struct Shared<'a> {
    sources: Pool<*const Source, Text<'a>>,
    places: Pool<Identity, Place>,
    sides: Pool<ShownSide, ShownSide>,
    findings: Pool<ShownFinding<'a>, ShownFinding<'a>>,
}

#[derive(Serialize)]
struct Text<'a> {
    name: &'a str,
    text: &'a str,
}

#[derive(Serialize)]
struct Place {
    source: usize,
    /// In UTF-16 code units, as JavaScript counts.
    start: usize,
    end: usize,
    line: usize,
    column: usize,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Message {
    severity: &'static str,
    text: String,
    place: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct ShownSide {
    chain: String,
    description: &'static str,
    place: usize,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct ShownFinding<'a> {
    mark: Mark,
    #[serde(skip_serializing_if = "Option::is_none")]
    sides: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(rename = "onlyIf", skip_serializing_if = "Option::is_none")]
    only_if: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wildcard: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Message>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unconfirmed: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<ShownWitness<'a>>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct ShownWitness<'a> {
    document: &'a str,
    before: &'a str,
    after: &'a str,
    variables: Vec<String>,
}

impl<'a> Page<'a> {
    pub fn new(run: &'a Run, table: &'a Table<'a>) -> Self {
        let mut shared = Shared::default();
        let messages = (table.errors().into_iter().map(|error| ("error", error)))
            .chain(run.warnings.iter().chain(table.warnings()).map(|warning| ("warning", warning)))
            .chain(table.notes().into_iter().map(|note| ("note", note)));
        Self {
            settings: &run.settings,
            custom_rules: run.custom_rules_notice(),
            confirming: table.evidence.is_some(),
            queries: table.workload.queries().iter().map(|entry| shared.heading(entry)).collect(),
            updates: table.workload.updates().iter().map(|entry| shared.heading(entry)).collect(),
            cells: table.findings().map(|finding| shared.finding(&finding)).collect(),
            messages: messages.map(|(severity, found)| shared.message(severity, found)).collect(),
            shared,
        }
    }
}

impl<'a> Shared<'a> {
    fn heading(&mut self, entry: &'a Entry) -> Heading<'a> {
        let source =
            entry.expression.as_ref().ok().map(|expression| self.source(expression.source()));
        Heading { name: &entry.name, source }
    }

    fn source(&mut self, source: &'a Arc<Source>) -> usize {
        self.sources
            .number(Arc::as_ptr(source), |_| Text { name: source.name(), text: source.text() })
    }

    pub fn place(&mut self, location: &'a Location) -> usize {
        let source = self.source(location.source());
        self.places.number(identity(location), |_| {
            let before = &location.source().text()[..location.span().range().start];
            let start = before.encode_utf16().count();
            let end = start + location.text().encode_utf16().count();
            Place { source, start, end, line: location.line(), column: location.column() }
        })
    }

    pub fn message(&mut self, severity: &'static str, diagnostic: &'a Diagnostic) -> Message {
        let text = Diagnostic { location: None, ..diagnostic.clone() }.to_string();
        let place = diagnostic.location.as_ref().map(|location| self.place(location));
        Message { severity, text, place }
    }

    /// A pair that may conflict because one of the two could not be read.
    pub fn unreadable(&mut self, reason: &str, error: &'a Diagnostic) -> usize {
        let shown = ShownFinding {
            mark: Mark::MayConflict,
            sides: None,
            reason: Some(reason.to_owned()),
            only_if: None,
            wildcard: None,
            error: Some(self.message("error", error)),
            unconfirmed: None,
            witness: None,
        };
        self.findings.number(shown, Clone::clone)
    }

    fn side(&mut self, Side { chain, location, description, .. }: Side<'a>) -> usize {
        let side = ShownSide { chain: chain.to_string(), description, place: self.place(location) };
        self.sides.number(side, Clone::clone)
    }

    pub fn finding(&mut self, finding: &Finding<'a>) -> usize {
        let sides = finding.sides().map(|sides| sides.map(|side| self.side(side)));
        let shown = ShownFinding {
            mark: finding.mark(),
            sides,
            reason: finding.reason().filter(|_| sides.is_none()).map(ToString::to_string),
            only_if: finding.condition().map(ToString::to_string),
            wildcard: finding.wildcard().map(ToString::to_string),
            error: finding.outcome.err().map(|error| self.message("error", error)),
            unconfirmed: finding.unconfirmed(),
            witness: finding.witness().map(|witness| ShownWitness {
                document: &witness.document,
                before: &witness.before,
                after: &witness.after,
                variables: witness.variables.iter().map(ToString::to_string).collect(),
            }),
        };
        self.findings.number(shown, Clone::clone)
    }
}

/// A list with one item for each key.
#[derive(Serialize)]
#[serde(transparent)]
struct Pool<K, T> {
    #[serde(skip)]
    numbers: FxHashMap<K, usize>,
    items: Vec<T>,
}

impl<K, T> Default for Pool<K, T> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), items: Vec::new() }
    }
}

impl<K: Eq + Hash, T> Pool<K, T> {
    fn number(&mut self, key: K, item: impl FnOnce(&K) -> T) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.items.push(item(key));
            self.items.len() - 1
        })
    }
}
