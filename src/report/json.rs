//! Reports for programs. `docs/command-line.md` describes the fields.

use std::fmt::Display;
use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::escape::json;
use super::model::{Finding, Run, Side, Table};
use super::places::{Place, Places};
use crate::analysis::Staleness;
use crate::explain::{Chains, Reason};
use crate::keys::{Condition, Equality, KeyValue, Operand, Variables};
use crate::source::{Diagnostic, Error};

/// One pair, with its warnings.
pub(crate) fn pair(out: &mut impl Write, run: &Run, finding: &Finding<'_>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        #[serde(flatten)]
        pair: Pair<'a>,
        warnings: Vec<Message<'a>>,
        notes: Vec<Message<'a>>,
        custom_rules: &'a Option<String>,
    }
    let outcome = finding.outcome.ok();
    let warnings = outcome.into_iter().flat_map(|outcome| &outcome.warnings);
    let report = Report {
        pair: Pair::new(*finding, &mut Places::default()),
        warnings: messages(run.warnings.iter().chain(warnings)),
        notes: messages(outcome.and_then(|outcome| outcome.leaves_schema.as_ref())),
        custom_rules: &run.custom_rules,
    };
    line(out, &report)
}

/// Every pair, each on a line of its own.
pub(crate) fn matrix(out: &mut impl Write, run: &Run, table: &Table<'_>) -> io::Result<()> {
    let mut places = Places::default();
    out.write_all(b"{\"pairs\":[")?;
    for (number, finding) in table.findings().enumerate() {
        out.write_all(if number == 0 { b"\n" } else { b",\n" })?;
        json(out, &Pair::new(finding, &mut places))?;
    }
    out.write_all(b"\n]")?;
    field(out, "summary", &table.summary())?;
    field(out, "warnings", &messages(run.warnings.iter().chain(table.warnings())))?;
    field(out, "notes", &messages(table.notes()))?;
    field(out, "custom_rules", &run.custom_rules)?;
    out.write_all(b"}\n")
}

/// An expression's chains by class, and its k.
pub(crate) fn chains(out: &mut impl Write, run: &Run, chains: &Chains) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        kind: &'static str,
        k: Option<u32>,
        groups: Vec<Group>,
        warnings: Vec<Message<'a>>,
        custom_rules: &'a Option<String>,
    }
    #[derive(Serialize)]
    struct Group {
        class: &'static str,
        chains: Vec<String>,
        more: bool,
    }
    let groups = chains.groups.iter().map(|group| Group {
        class: group.class,
        chains: group.chains.iter().map(ToString::to_string).collect(),
        more: group.more,
    });
    let report = Report {
        kind: if chains.is_update { "update" } else { "query" },
        k: chains.k,
        groups: groups.collect(),
        warnings: messages(run.warnings.iter().chain(&chains.warnings)),
        custom_rules: &run.custom_rules,
    };
    line(out, &report)
}

/// The line that answers one request, with only the fields that have something in them.
pub(crate) fn answer(
    out: &mut impl Write,
    id: Option<&Value>,
    answer: Result<&Staleness<'_>, &Error>,
) -> io::Result<()> {
    #[derive(Default, Serialize)]
    struct Line<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<&'a Value>,
        #[serde(skip_serializing_if = "Option::is_none")]
        stale: Option<&'a [&'a str]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        only: Option<Value>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        widened: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        error: Option<String>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        warnings: Vec<Message<'a>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        notes: Vec<Message<'a>>,
    }
    let entries = |all: &[Variables]| {
        let one = |entry: &Variables| {
            entry.iter().map(|(name, value)| (name, key_value(value))).collect::<Value>()
        };
        all.iter().map(one).collect::<Value>()
    };
    let fields = match answer {
        Ok(Staleness { stale, only, warnings, leaves_schema, widened }) => Line {
            stale: Some(stale),
            only: (!only.is_empty())
                .then(|| only.iter().map(|(&view, all)| (view, entries(all))).collect()),
            widened: *widened,
            warnings: messages(warnings),
            notes: messages(leaves_schema),
            ..Line::default()
        },
        Err(error) => Line { error: Some(error.to_string()), ..Line::default() },
    };
    line(out, &Line { id, ..fields })
}

/// `value` and a line feed.
pub(crate) fn line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    json(out, value)?;
    out.write_all(b"\n")
}

pub(super) fn field(out: &mut impl Write, name: &str, value: &impl Serialize) -> io::Result<()> {
    write!(out, ",\n\"{name}\":")?;
    json(out, value)
}

#[derive(Serialize)]
pub(super) struct Message<'a> {
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<Place<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

impl<'a> Message<'a> {
    fn new(diagnostic: &'a Diagnostic, places: &mut Places<'a>) -> Self {
        Self {
            message: &diagnostic.message,
            code: diagnostic.code,
            place: diagnostic.location.as_ref().map(|location| places.of(location)),
            help: diagnostic.help.as_deref(),
        }
    }
}

pub(super) fn messages<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
) -> Vec<Message<'a>> {
    let mut places = Places::default();
    diagnostics.into_iter().map(|diagnostic| Message::new(diagnostic, &mut places)).collect()
}

/// Its keys depend on the question, so it is serialised by hand.
pub(super) struct Pair<'a> {
    finding: Finding<'a>,
    reason: Option<Grounds<'a>>,
    error: Option<Message<'a>>,
}

struct Grounds<'a> {
    reason: &'a Reason,
    parts: [&'static str; 2],
    sides: Option<[PlacedSide<'a>; 2]>,
    wildcard: Option<Message<'a>>,
}

pub(super) struct PlacedSide<'a>(pub Side<'a>, pub Place<'a>);

impl<'a> Pair<'a> {
    pub fn new(finding: Finding<'a>, places: &mut Places<'a>) -> Self {
        let placed = |side: Side<'a>| PlacedSide(side, places.of(side.location));
        let sides = finding.sides().map(|sides| sides.map(placed));
        let parts = finding.question.parts();
        let wildcard = finding.wildcard().map(|wildcard| Message::new(wildcard, places));
        Self {
            finding,
            reason: finding.reason().map(|reason| Grounds { reason, parts, sides, wildcard }),
            error: finding.outcome.err().map(|error| Message::new(error, places)),
        }
    }
}

impl Serialize for Pair<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let finding = &self.finding;
        let mut map = serializer.serialize_map(None)?;
        for (part, name) in finding.question.parts().into_iter().zip(finding.names) {
            map.serialize_entry(part, name)?;
        }
        map.serialize_entry("verdict", finding.mark().verdict())?;
        optional(&mut map, "k", finding.outcome.ok().and_then(|outcome| outcome.k))?;
        optional(&mut map, "reason", self.reason.as_ref())?;
        optional(&mut map, "error", self.error.as_ref())?;
        optional(&mut map, "unconfirmed", finding.unconfirmed())?;
        if let Some(Err(why)) = finding.evidence {
            map.serialize_entry("unconfirmed_kind", why.kind())?;
            optional(&mut map, "documents_tried", why.documents())?;
        }
        if let Some(witness) = finding.witness() {
            map.serialize_entry("witness", &witness.document)?;
            map.serialize_entry("before", &witness.before)?;
            map.serialize_entry("after", &witness.after)?;
            let variables = Some(&witness.variables).filter(|variables| !variables.is_empty());
            optional(&mut map, "variables", variables)?;
        }
        map.end()
    }
}

impl Serialize for Grounds<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        let kind = match self.reason {
            Reason::Conflict(_) => "conflict",
            Reason::Budget => "budget",
            Reason::BoundTooLow { .. } => "bound-too-low",
        };
        map.serialize_entry("kind", kind)?;
        optional(&mut map, "message", self.sides.is_none().then_some(Text(self.reason)))?;
        for (part, side) in self.parts.iter().zip(self.sides.iter().flatten()) {
            map.serialize_entry(part, side)?;
        }
        if let Reason::Conflict(conflict) = self.reason
            && let Some(condition) = &conflict.only_if
        {
            map.serialize_entry("condition", &format!("only if {condition}"))?;
            map.serialize_entry("only_if", &alternatives(condition, self.parts))?;
        }
        optional(&mut map, "wildcard", self.wildcard.as_ref())?;
        map.end()
    }
}

/// A list of lists of equalities, each with a `variable` or a `value` for each of the two `parts`.
fn alternatives(condition: &Condition, parts: [&str; 2]) -> Value {
    let operand = |operand: &Operand| match operand.literal() {
        Some(literal) => serde_json::json!({ "value": key_value(literal) }),
        None => serde_json::json!({ "variable": operand.variable() }),
    };
    let equality = |it: &Equality| {
        let sides = parts.into_iter().zip([operand(&it.query), operand(&it.update)]);
        sides.collect::<Value>()
    };
    let each = condition.alternatives().iter();
    each.map(|all| all.iter().map(equality).collect::<Value>()).collect()
}

fn key_value(value: &KeyValue) -> Value {
    match *value {
        KeyValue::String(ref text) => text.as_str().into(),
        KeyValue::Number(number) if number == number as i64 as f64 => (number as i64).into(),
        KeyValue::Number(number) => number.into(),
    }
}

impl Serialize for PlacedSide<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(side, place) = self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("chain", &Text(side.chain))?;
        map.serialize_entry(side.aspect, side.name)?;
        map.serialize_entry("place", place)?;
        map.end()
    }
}

fn optional<M: SerializeMap>(
    map: &mut M,
    key: &str,
    value: Option<impl Serialize>,
) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

/// A value as the string that it displays.
struct Text<T>(T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}
