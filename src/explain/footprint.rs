//! The stores that one expression reads and writes, and what was not understood of it.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::notes::Findings;
use super::outcome::distinct;
use crate::core::Role;
use crate::domain::{Effect, State, Subject, Universe};
use crate::inference::{Member, Session};
use crate::sorting::{Order, Ordered};
use crate::source::{Diagnostic, Location};
use crate::storage::Relations;

/// The address that stands for all.
const ANYWHERE: &str = "*";

/// What an expression reads and writes.
///
/// An address is like `lib/a.xml` or `/db/users/*`, where `*` is any text. A cell of the state
/// outside the stores is like `session()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Footprint {
    /// The addresses that its result depends on, sorted.
    pub reads: Vec<String>,
    /// Where it writes, sorted by address.
    pub writes: Vec<Write>,
    /// The calls that may do anything.
    pub unknown: Vec<Unknown>,
    /// The addresses that may be in any store.
    pub open_addresses: Vec<OpenAddress>,
    /// The steps from stored nodes that no document that fits its schema can match.
    pub unmatched: Vec<Diagnostic>,
    /// A note, if it may make a document that no longer fits its schema.
    pub leaves_schema: Option<Diagnostic>,
    /// All its warnings, those above too.
    pub warnings: Vec<Diagnostic>,
}

/// A place in a text, and an address that it may write to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Write {
    /// The address.
    pub address: String,
    /// The update, or the call that makes it.
    pub location: Location,
    /// Whether the write is only assumed, for want of knowing better.
    pub assumed: bool,
}

/// A call of something that nothing describes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unknown {
    /// As `name#arity`.
    pub function: String,
    /// The call.
    pub location: Location,
    /// A line for a table of [`Functions`](crate::Functions) to start from.
    pub line: Option<String>,
}

/// An address of which no start is known.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OpenAddress {
    /// The call that has it.
    pub location: Location,
    /// The global variable that it starts with, if it does.
    pub variable: Option<String>,
}

/// Finds the stored documents that states are in.
struct Addresses<'a> {
    parents: FxHashMap<State, Vec<State>>,
    universe: &'a Universe,
}

impl Addresses<'_> {
    fn of(&self, states: impl Iterator<Item = State>) -> Vec<String> {
        let (mut pending, mut seen) = (states.collect_vec(), FxHashSet::default());
        let mut addresses = Vec::new();
        while let Some(state) = pending.pop() {
            let name = self.universe.symbols.pattern(self.universe.parts(state).name);
            if !seen.insert(state) {
            } else if name.stored().is_some() {
                addresses.push(name.to_string());
            } else if State::ROOTS.contains(&state) {
                addresses.push(ANYWHERE.to_owned());
            } else {
                pending.extend(self.parents.get(&state).into_iter().flatten());
            }
        }
        addresses.into_iter().ordered().dedup().collect()
    }
}

impl Footprint {
    /// That of each subject of `findings`, whose warnings move there. Without `rows`, a budget was
    /// used up.
    pub(crate) fn of_all(
        session: &Session,
        rows: Option<&Relations>,
        findings: &mut FxHashMap<Subject, Findings>,
        universe: &Universe,
    ) -> Vec<(Subject, Self)> {
        let edges = rows.iter().flat_map(|rows| rows.query_edge.iter().chain(&rows.update_edge));
        let parents = edges.map(|&(parent, _, state)| (state, parent)).into_group_map();
        let addresses = Addresses { parents: parents.into_iter().collect(), universe };
        let each = findings.iter_mut().map(|(&subject, findings)| {
            let member = session.member(subject);
            let mut footprint = Self::without_addresses(member, findings);
            match rows {
                Some(rows) => footprint.find_addresses((subject, member), rows, &addresses),
                None => {
                    let (address, location) = (ANYWHERE.to_owned(), member.lowered.whole.clone());
                    footprint.reads.push(address.clone());
                    footprint.writes.push(Write { address, location, assumed: true });
                }
            }
            (subject, footprint)
        });
        each.collect()
    }

    fn without_addresses(member: &Member, findings: &mut Findings) -> Self {
        let (lowered, warnings) = (&member.lowered, std::mem::take(&mut findings.warnings));
        let calls = lowered.unknown_calls.iter().ordered_by_key(|(call, _)| **call);
        let calls = calls.map(|(_, call)| call).filter(|call| warnings.contains(&call.warning));
        let unknown = calls.map(|call| Unknown {
            function: call.function.clone(),
            location: call.warning.location.clone().unwrap_or_else(|| lowered.whole.clone()),
            line: call.line.clone(),
        });
        let open = lowered.open_addresses.iter().map(|(location, variable)| OpenAddress {
            location: location.clone(),
            variable: variable.as_deref().map(str::to_owned),
        });
        Self {
            unknown: unknown.unique_by(|it| place(&it.location)).collect(),
            open_addresses: open.unique_by(|it| place(&it.location)).collect(),
            unmatched: std::mem::take(&mut findings.unmatched),
            leaves_schema: findings.leaves_schema.clone(),
            warnings,
            ..Self::default()
        }
    }

    fn find_addresses(
        &mut self,
        (subject, member): (Subject, &Member),
        rows: &Relations,
        addresses: &Addresses<'_>,
    ) {
        let observed = rows.observes.iter().filter(|row| row.0 == subject);
        let read = observed.filter(|row| row.3 != Role::Reach);
        self.reads = addresses.of(read.map(|row| row.2));
        let changed = rows.changes.iter().filter(|row| row.0 == subject);
        let by_site = changed.into_group_map_by(|row| (row.1, row.3 == Effect::Anything));
        for ((site, assumed), rows) in by_site.into_iter().ordered_by_key(|&(key, _)| key) {
            let location = member.lowered.location(site);
            let written = addresses.of(rows.into_iter().map(|row| row.2)).into_iter();
            let written =
                written.map(|address| Write { address, location: location.clone(), assumed });
            self.writes.extend(written);
        }
        self.writes.order_by(|left, right| left.address.cmp(&right.address));
    }

    /// This one, which is of an expression's result, with the one that is of its writes.
    pub(crate) fn with_writes_of(mut self, other: Self) -> Self {
        let writes = other.writes.into_iter();
        self.writes = writes.unique_by(|it| (it.address.clone(), place(&it.location))).collect();
        self.leaves_schema = other.leaves_schema;
        let open = self.open_addresses.into_iter().chain(other.open_addresses);
        self.open_addresses = open.unique_by(|it| place(&it.location)).collect();
        for (own, more) in
            [(&mut self.warnings, other.warnings), (&mut self.unmatched, other.unmatched)]
        {
            *own = distinct(own.iter().chain(&more)).into_iter().cloned().collect();
        }
        self
    }
}

fn place(location: &Location) -> (String, crate::source::Span) {
    (location.source().name().to_owned(), location.span())
}
