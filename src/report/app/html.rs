//! The data of an application's page, as `html/types.d.ts` declares it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::words;
use crate::app::{Call, Calls, Denial, Impact};
use crate::explain::Reason;
use crate::report::html::{APPLICATION, Heading, Message, Page, Shared, page};
use crate::report::model::Run;
use crate::report::places::identity;
use crate::report::text::counted;
use crate::sorting::Ordered;
use crate::source::Location;

#[derive(Serialize)]
struct ApplicationPage<'a> {
    #[serde(flatten)]
    page: Page<'a>,
    summary: Vec<String>,
    entries: Vec<Entry<'a>>,
    writers: &'a [usize],
    addresses: &'a [&'a str],
    sections: Vec<Section>,
    calls: Vec<(&'a str, usize)>,
}

#[derive(Serialize)]
struct Entry<'a> {
    kind: &'static str,
    routes: &'a [String],
    place: Option<usize>,
    reads: Vec<usize>,
    writes: Vec<(usize, Option<usize>)>,
    unknown: Vec<&'a str>,
    error: Option<Message>,
    ways: BTreeMap<usize, Vec<usize>>,
}

#[derive(Serialize)]
struct Section {
    title: &'static str,
    remarks: Vec<ShownRemark>,
}

#[derive(Serialize)]
struct ShownRemark {
    text: String,
    help: Option<String>,
    place: Option<usize>,
    entries: Vec<usize>,
}

/// A denial, a broken file, a finding or a gap.
struct Remark {
    section: &'static str,
    text: String,
    help: Option<String>,
    location: Option<Location>,
    entries: Vec<usize>,
}

/// For each of some places, the calls that lead there.
type Ways<'a> = Vec<(&'a Location, Vec<Call>)>;

pub(crate) fn write(
    out: &mut impl Write,
    run: &Run,
    impact: &Impact<'_>,
    denials: &[Denial<'_>],
) -> io::Result<()> {
    let remarks = remarks(impact, denials);
    let ways = impact.entries().map(|entry| ways(impact, &remarks, entry)).collect_vec();
    let addresses = impact.entries().flat_map(|it| [impact.reads(it), impact.writes(it)].concat());
    let addresses = addresses.ordered().dedup().collect_vec();

    let mut shared = Shared::default();
    let (mut calls, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut entries = Vec::new();
    for (index, ways) in ways.iter().enumerate() {
        let mut entry = Entry::new(impact, index, &addresses, &mut shared);
        for (target, way) in ways {
            let way = way.iter().map(|Call { name, location }| {
                *numbers.entry(identity(location)).or_insert_with(|| {
                    calls.push((&**name, shared.place(location)));
                    calls.len() - 1
                })
            });
            let way = way.collect();
            entry.ways.insert(shared.place(target), way);
        }
        entries.push(entry);
    }
    let sections = remarks.chunk_by(|a, b| a.section == b.section).map(|remarks| {
        let shown = remarks.iter().map(|remark| ShownRemark {
            text: remark.text.clone(),
            help: remark.help.clone(),
            place: remark.location.as_ref().map(|location| shared.place(location)),
            entries: remark.entries.clone(),
        });
        Section { title: remarks[0].section, remarks: shown.collect() }
    });
    let sections = sections.collect();
    let cells = words::pairs(impact).filter_map(|(reader, writer)| {
        Some(match impact.outcome(reader, writer)? {
            Ok(outcome) => shared.finding(&words::decided(["", ""], outcome)),
            Err(error) => shared.unreadable(words::UNREADABLE, error),
        })
    });
    let cells = cells.collect();
    let warnings = run.warnings.iter().chain(words::warnings(impact));
    let heading = |entry| Heading { name: impact.name(entry), source: None };
    let matrix = Page {
        settings: &run.settings,
        custom_rules: run.custom_rules_notice(),
        confirming: false,
        queries: impact.entries().map(heading).collect(),
        updates: impact.writers().iter().copied().map(heading).collect(),
        cells,
        messages: warnings.map(|warning| shared.message("warning", warning)).collect(),
        shared,
    };
    let (summary, writers, addresses) = (words::summary(impact), impact.writers(), &addresses);
    let data =
        ApplicationPage { page: matrix, summary, entries, writers, addresses, sections, calls };
    page(out, &APPLICATION, &data)
}

impl<'a> Entry<'a> {
    fn new(impact: &'a Impact<'_>, index: usize, all: &[&str], shared: &mut Shared<'a>) -> Self {
        let (entry, footprint) = (&impact.application().entries()[index], impact.footprint(index));
        let number = |address| all.partition_point(|&other| other < address);
        let writes = impact.writes(index).into_iter().map(|address| {
            let mut writes = footprint.into_iter().flat_map(|footprint| &footprint.writes);
            let first = writes.find(|write| {
                [Some(&*write.address), write.address.strip_suffix("/*")].contains(&Some(address))
            });
            (number(address), first.map(|write| shared.place(&write.location)))
        });
        Self {
            writes: writes.collect(),
            kind: entry.kind.name(),
            routes: &entry.routes,
            place: entry.location.as_ref().map(|location| shared.place(location)),
            reads: impact.reads(index).into_iter().map(number).collect(),
            unknown: impact.unknown(index),
            error: footprint.err().map(|error| shared.message("error", error)),
            ways: BTreeMap::new(),
        }
    }
}

/// The ways from an entry point to all the places that the page shows of it.
fn ways<'a>(impact: &'a Impact<'_>, remarks: &'a [Remark], entry: usize) -> Ways<'a> {
    let reads = impact.writers().iter().filter_map(|&writer| impact.conflict(entry, writer));
    let changes = impact.entries().filter_map(|reader| impact.conflict(reader, entry));
    let writes = impact.footprint(entry).into_iter().flat_map(|footprint| &footprint.writes);
    let remarked = remarks.iter().filter(|remark| remark.entries.first() == Some(&entry));
    let places = (reads.map(|conflict| &conflict.query_location))
        .chain(changes.map(|conflict| &conflict.update_location))
        .chain(writes.map(|write| &write.location))
        .chain(remarked.flat_map(|remark| &remark.location));
    let calls = Calls::of(&impact.application().entries()[entry]);
    let ways = places.unique_by(|at| identity(at)).filter_map(|at| Some((at, calls.to(at)?)));
    ways.filter(|(_, way)| !way.is_empty()).collect()
}

fn remarks(impact: &Impact<'_>, denials: &[Denial<'_>]) -> Vec<Remark> {
    let application = impact.application();
    let denied = denials.iter().map(|denial| {
        let location = match denial.outcome.map(|outcome| &outcome.reason) {
            Ok(Some(Reason::Conflict(conflict))) => Some(conflict.update_location.clone()),
            other => other.err().and_then(|error| error.location.clone()),
        };
        let entries = [denial.writer, denial.query].map(|name| application.find(name));
        let text = format!("{} may change {}", denial.writer, denial.query);
        let entries = entries.into_iter().flatten().collect();
        Remark { section: "Denied", text, help: None, location, entries }
    });
    let broken = application.files().iter().filter_map(|file| {
        let error = file.error.as_ref()?;
        Some(Remark {
            section: "Broken files",
            text: format!("{}: {}", file.name, error.message),
            help: error.help.clone(),
            location: error.location.clone(),
            entries: Vec::new(),
        })
    });
    let findings = impact.findings().into_iter().map(|finding| Remark {
        section: "Findings",
        text: finding.diagnostic.message,
        help: finding.diagnostic.help,
        location: finding.diagnostic.location,
        entries: finding.entries,
    });
    let gaps = impact.gaps().into_iter().map(|gap| Remark {
        section: "What costs the most proofs",
        text: format!("up to {}: {}", counted(gap.pairs, "pair", "pairs"), words::gap(&gap)),
        help: Some(words::remedy(&gap)),
        location: gap.location,
        entries: gap.entries,
    });
    denied.chain(broken).chain(findings).chain(gaps).collect()
}
