//! What was not understood, by the proofs that it may cost.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::findings::identity;
use super::impact::Impact;
use crate::sorting::Order;
use crate::source::Location;

/// Something that had to be taken as "anything".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gap {
    /// What kind of thing.
    pub kind: GapKind,
    /// The function's name, the variable's name, the address as written, or the error's message.
    pub subject: String,
    /// Its first place.
    pub location: Option<Location>,
    /// The indices of the entry points that depend on it.
    pub entries: Vec<usize>,
    /// The unproved pairs that those take part in. Mending it proves at most so many.
    pub pairs: usize,
    /// A line to start from: for a function table, or under `[variables]` in the project file.
    pub line: Option<String>,
}

/// The kinds of [`Gap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GapKind {
    /// A function that no module and no table has, or code that is put together at run time.
    Function,
    /// A global variable with which addresses start, and whose value is computed at run time.
    Variable,
    /// Another address of which no start is known.
    Address,
    /// Code that could not be read or analysed.
    Error,
}

impl GapKind {
    /// One word, as reports have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Variable => "variable",
            Self::Address => "address",
            Self::Error => "error",
        }
    }
}

impl Impact<'_> {
    /// The gaps that may cost a proof, the costliest first.
    pub fn gaps(&self) -> Vec<Gap> {
        let mut gaps = Vec::<Gap>::new();
        let mut known = FxHashMap::default();
        for entry in self.entries() {
            for gap in self.gaps_of(entry) {
                let has_name = matches!(gap.kind, GapKind::Function | GapKind::Variable);
                let place = gap.location.as_ref().filter(|_| !has_name).map(identity);
                let at = *known.entry((gap.kind, gap.subject.clone(), place)).or_insert(gaps.len());
                match gaps.get_mut(at) {
                    Some(found) if found.entries.last() == Some(&entry) => {}
                    Some(found) => found.entries.push(entry),
                    None => gaps.push(gap),
                }
            }
        }
        let stale = self.writers().iter().map(|&it| (it, self.stale_after(it).collect_vec()));
        let stale = stale.collect_vec();
        for gap in &mut gaps {
            let mut has_gap = vec![false; self.entries().len()];
            gap.entries.iter().for_each(|&entry| has_gap[entry] = true);
            let count = |(writer, readers): &(usize, Vec<usize>)| match has_gap[*writer] {
                true => readers.len(),
                false => readers.iter().filter(|&&reader| has_gap[reader]).count(),
            };
            gap.pairs = stale.iter().map(count).sum();
        }
        gaps.retain(|gap| gap.pairs > 0);
        gaps.order_by_key(|gap| (Reverse(gap.pairs), gap.line.is_none()));
        gaps
    }

    /// The gaps of one entry point, once for each place, and without their costs.
    pub(crate) fn gaps_of(&self, entry: usize) -> Vec<Gap> {
        let gap = |kind, subject: &str, location: Option<&Location>, line| {
            let (subject, location) = (subject.to_owned(), location.cloned());
            Gap { kind, subject, location, entries: vec![entry], pairs: 0, line }
        };
        let footprint = match self.footprint(entry) {
            Ok(footprint) => footprint,
            Err(error) => {
                return vec![gap(GapKind::Error, &error.message, error.location.as_ref(), None)];
            }
        };
        let functions = (footprint.unknown.iter())
            .map(|it| gap(GapKind::Function, &it.function, Some(&it.location), it.line.clone()));
        let addresses = footprint.open_addresses.iter().map(|open| match &open.variable {
            Some(name) => {
                let name = name.trim_start_matches('$');
                gap(GapKind::Variable, name, Some(&open.location), Some(self.line_for(name)))
            }
            None => {
                let text = open.location.text().split_whitespace().take(40).join(" ");
                gap(GapKind::Address, &text, Some(&open.location), None)
            }
        });
        functions.chain(addresses).collect()
    }

    /// By custom, `app-root` is where the package is installed.
    fn line_for(&self, variable: &str) -> String {
        let root = self.application().install_root.as_deref();
        let value = root.filter(|_| variable.ends_with("app-root")).unwrap_or("ADDRESS");
        format!("{variable:?} = {value:?}")
    }
}
