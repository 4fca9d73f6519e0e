//! An application for programs. `docs/applications.md` describes the fields.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::words::{self, UNREADABLE};
use crate::app::{Calls, Denial, Impact, Totals};
use crate::explain::Outcome;
use crate::report::escape;
use crate::report::json::{Pair, field, line, messages};
use crate::report::model::Run;
use crate::report::places::Places;
use crate::source::{Error, Location};

/// The whole application, with each file, entry point and pair on a line of its own.
pub(crate) fn write(
    out: &mut impl Write,
    run: &Run,
    impact: &Impact<'_>,
    denials: Option<&[Denial<'_>]>,
) -> io::Result<()> {
    let application = impact.application();
    write!(out, "{{\"dialect\":\"{}\"", application.dialect())?;
    field(out, "folder", &application.folder().to_string_lossy())?;
    let files = application.files().iter().map(|file| {
        let error = file.error.as_ref().map(ToString::to_string);
        without_nulls(json!({"file": file.name, "lines": file.lines, "error": error}))
    });
    list(out, "files", files)?;
    list(out, "entries", impact.entries().map(|index| describe(impact, index)))?;

    let mut places = Places::default();
    let pairs = words::pairs(impact).filter_map(|(reader, writer)| {
        let names = [reader, writer].map(|entry| impact.name(entry));
        Some(Shown::new(names, impact.outcome(reader, writer)?, &mut places))
    });
    list(out, "pairs", pairs)?;

    let names = |entries: &[usize]| entries.iter().map(|&entry| impact.name(entry)).collect_vec();
    let findings = impact.findings().into_iter().map(|finding| {
        let mut shown = json!(messages([&finding.diagnostic])[0]);
        shown["kind"] = finding.kind.name().into();
        shown["entries"] = names(&finding.entries).into();
        shown
    });
    list(out, "findings", findings)?;
    let gaps = impact.gaps().into_iter().map(|gap| {
        without_nulls(json!({
            "kind": gap.kind.name(), "subject": gap.subject, "place": gap.location.as_ref().map(place),
            "entries": names(&gap.entries), "pairs": gap.pairs, "line": gap.line,
        }))
    });
    list(out, "gaps", gaps)?;
    if let Some(denials) = denials {
        let denied =
            denials.iter().map(|it| Shown::new([it.query, it.writer], it.outcome, &mut places));
        list(out, "denied", denied)?;
    }

    let Totals { understood, readers, writers, proved } = impact.totals();
    let conflicts = words::pairs(impact).filter(|&(a, b)| impact.may_conflict(a, b)).count();
    let summary = json!({
        "understood": understood, "readers": readers, "writers": writers, "proved": proved,
        "independent": (readers + writers) * writers - conflicts, "may_conflict": conflicts,
    });
    field(out, "summary", &summary)?;
    field(out, "warnings", &messages(run.warnings.iter().chain(words::warnings(impact))))?;
    field(out, "custom_rules", &run.custom_rules)?;
    out.write_all(b"}\n")
}

/// One entry point, with the calls that lead to each write, and its pairs that may conflict.
pub(crate) fn entry(
    out: &mut impl Write,
    run: &Run,
    impact: &Impact<'_>,
    index: usize,
) -> io::Result<()> {
    let calls = Calls::of(&impact.application().entries()[index]);
    let writes = impact.footprint(index).into_iter().flat_map(|footprint| &footprint.writes);
    let writes = writes.map(|it| {
        let way = way_to(&calls, &it.location);
        json!({"address": it.address, "place": place(&it.location), "calls": way})
    });
    let causes = impact.writers().iter().filter(|&&writer| impact.may_conflict(index, writer));
    let mut shown = describe(impact, index);
    shown["write_places"] = writes.collect();
    shown["stale"] = impact.stale_after(index).map(|reader| impact.name(reader)).collect();
    shown["stale_after"] = causes.map(|&writer| impact.name(writer)).collect();
    shown["custom_rules"] = json!(run.custom_rules);
    line(out, &shown)
}

/// One pair, with the calls that lead to the read and to the write.
pub(crate) fn pair(
    out: &mut impl Write,
    run: &Run,
    impact: &Impact<'_>,
    entries: [usize; 2],
) -> io::Result<()> {
    let (names, [reader, writer]) = (entries.map(|entry| impact.name(entry)), entries);
    let outcome = impact.outcome(reader, writer);
    let mut shown = match outcome {
        Some(outcome) => json!(Shown::new(names, outcome, &mut Places::default())),
        None => json!({"query": names[0], "update": names[1], "verdict": "independent"}),
    };
    let sides = outcome.and_then(|outcome| words::decided(names, outcome.ok()?).sides());
    let parts = ["query", "update"].into_iter().zip(entries);
    for ((part, entry), side) in parts.zip(sides.into_iter().flatten()) {
        let calls = Calls::of(&impact.application().entries()[entry]);
        shown["reason"][part]["calls"] = way_to(&calls, side.location);
    }
    shown["custom_rules"] = json!(run.custom_rules);
    line(out, &shown)
}

#[derive(Serialize)]
#[serde(untagged)]
enum Shown<'a> {
    Decided(Box<Pair<'a>>),
    Unreadable(Value),
}

impl<'a> Shown<'a> {
    fn new(
        names: [&'a str; 2],
        outcome: Result<&'a Outcome, &Error>,
        all: &mut Places<'a>,
    ) -> Self {
        match outcome {
            Ok(outcome) => Self::Decided(Box::new(Pair::new(words::decided(names, outcome), all))),
            Err(error) => Self::Unreadable(json!({
                "query": names[0], "update": names[1], "verdict": "may-conflict",
                "reason": {"kind": "unreadable", "message": format!("{UNREADABLE}: {}", error.message)},
            })),
        }
    }
}

fn describe(impact: &Impact<'_>, index: usize) -> Value {
    let entry = &impact.application().entries()[index];
    without_nulls(json!({
        "name": entry.name, "kind": entry.kind.name(), "routes": entry.routes,
        "place": entry.location.as_ref().map(place),
        "reads": impact.reads(index), "writes": impact.writes(index),
        "unknown": impact.unknown(index),
        "error": impact.footprint(index).err().map(ToString::to_string),
    }))
}

fn place(location: &Location) -> Value {
    json!(Places::default().of(location))
}

fn way_to(calls: &Calls<'_>, location: &Location) -> Value {
    let way = calls.to(location).into_iter().flatten();
    way.map(|call| json!({"name": call.name, "place": place(&call.location)})).collect()
}

fn without_nulls(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    object
}

fn list(
    out: &mut impl Write,
    name: &str,
    items: impl Iterator<Item = impl Serialize>,
) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (number, item) in items.enumerate() {
        out.write_all(if number == 0 { b"\n" } else { b",\n" })?;
        escape::json(out, &item)?;
    }
    out.write_all(b"]")
}
