//! Where two sets of rules differ on a workload, as text and as JSON.

use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use super::escape::printable;
use super::json::line;
use super::model::{Finding, Question, Run, Table};
use super::tables::columns;
use super::terminal::Screen;
use super::text::{self, BOLD, counted};
use crate::explain::{Outcome, Reason, Verdict};
use crate::source::Diagnostic;
use crate::witness::{Evidence, Suspect, Witness};
use crate::workbench;

/// The most refutations whose documents the text shows.
const MOST_DOCUMENTS: usize = 3;

/// One of the two sets of rules, with its verdicts.
pub(crate) struct Contender<'a> {
    pub name: &'a str,
    pub table: Table<'a>,
    pub time: Duration,
}

pub(crate) struct Comparison<'a> {
    sides: [Contender<'a>; 2],
    /// How many pairs both sets have a verdict for, and how many of those each calls independent.
    pub compared: usize,
    independent: [usize; 2],
    /// How many of those each gave up on.
    over_budget: [usize; 2],
    differences: Vec<Difference<'a>>,
    was_confirmed: bool,
}

/// A pair that just one set calls independent.
struct Difference<'a> {
    query: usize,
    update: usize,
    /// Which set does.
    prover: usize,
    /// That of the other.
    outcome: &'a Outcome,
    evidence: Option<Evidence>,
}

impl<'a> Comparison<'a> {
    pub fn new(sides: [Contender<'a>; 2]) -> Self {
        let (workload, verdicts) =
            (sides[0].table.workload, sides.each_ref().map(|it| it.table.verdicts));
        let (compared, independent, over_budget, differences) = Default::default();
        let mut all =
            Self { sides, compared, independent, over_budget, differences, was_confirmed: false };
        for (query, update) in
            (0..workload.queries().len()).cartesian_product(0..workload.updates().len())
        {
            let [Ok(first), Ok(second)] = verdicts.map(|it| it.outcome(query, update)) else {
                continue;
            };
            all.compared += 1;
            for (side, (own, outcome)) in [(first, second), (second, first)].into_iter().enumerate()
            {
                all.over_budget[side] += usize::from(matches!(own.reason, Some(Reason::Budget)));
                if own.verdict == Verdict::Independent {
                    all.independent[side] += 1;
                    let difference =
                        Difference { query, update, prover: side, outcome, evidence: None };
                    all.differences.extend((outcome.verdict != own.verdict).then_some(difference));
                }
            }
        }
        all
    }

    /// Why pairs were not compared, each cause once.
    pub fn errors(&self) -> Vec<&Diagnostic> {
        let errors = self.sides.iter().flat_map(|side| side.table.errors());
        errors.unique_by(|error| error.to_string()).collect()
    }

    /// Each pair that differs, with the outcome that says where its conflict may be.
    pub fn suspects(&self) -> Vec<Suspect<'a>> {
        let workload = self.sides[0].table.workload;
        let suspect = |it: &Difference<'a>| {
            let entries = [&workload.queries()[it.query], &workload.updates()[it.update]];
            let [query, update] = entries.map(|entry| entry.expression.as_ref().ok());
            Some((query?, update?, it.outcome))
        };
        self.differences.iter().filter_map(suspect).collect()
    }

    /// Takes what was found for each of [`Self::suspects`].
    pub fn add_evidence(&mut self, evidence: Vec<Evidence>) {
        self.was_confirmed = true;
        self.differences.iter_mut().zip(evidence).for_each(|(it, found)| it.evidence = Some(found));
    }

    pub fn witnesses(&self) -> impl Iterator<Item = &Witness> {
        self.differences.iter().filter_map(|it| self.finding(it).witness())
    }

    fn finding<'b>(&'b self, it: &'b Difference<'a>) -> Finding<'b> {
        let names = self.sides[0].table.finding(it.query, it.update).names;
        let (question, evidence) = (Question::Independence, it.evidence.as_ref());
        Finding { question, names, outcome: Ok(it.outcome), evidence }
    }

    fn refuted(&self, side: usize) -> usize {
        let own = self.differences.iter().filter(|it| it.prover == side);
        own.filter(|it| self.finding(it).witness().is_some()).count()
    }
}

impl Difference<'_> {
    fn verdict(&self, side: usize) -> String {
        if side == self.prover { Verdict::Independent } else { Verdict::MayConflict }.to_string()
    }
}

fn table(columns: Vec<&str>, rows: impl Iterator<Item = Vec<String>>) -> workbench::Table {
    let columns = columns.into_iter().map(str::to_owned).collect();
    workbench::Table { relation: String::new(), columns, rows: rows.collect() }
}

/// The totals of each set, the pairs that differ, and the first documents that refute one.
pub(crate) fn text(out: &mut impl Write, screen: Screen, all: &Comparison<'_>) -> io::Result<()> {
    let bold = screen.style(BOLD);
    let (pairs, differ) = (counted(all.compared, "pair", "pairs"), all.differences.len());
    writeln!(out, "{bold}{pairs} compared, {differ} with different verdicts{bold:#}\n")?;
    let totals = all.sides.iter().enumerate().map(|(side, Contender { name, time, .. })| {
        let (independent, over_budget) = (all.independent[side], all.over_budget[side]);
        let counts =
            [independent, all.compared - independent, over_budget].map(|it| it.to_string());
        [vec![name.to_string()], counts.into(), vec![format!("{:.3}", time.as_secs_f64())]].concat()
    });
    let header = vec!["rules", "independent", "may-conflict", "over budget", "seconds"];
    columns(out, screen, &table(header, totals))?;
    if all.differences.is_empty() {
        return Ok(());
    }
    let rows = all.differences.iter().map(|it| {
        let finding = all.finding(it);
        let mut row = finding.names.map(str::to_owned).to_vec();
        row.extend([it.verdict(0), it.verdict(1)]);
        let refutes = |_| format!("refutes {}", all.sides[it.prover].name);
        row.extend(finding.witness().map(refutes).or(finding.unconfirmed()));
        row.resize(4 + usize::from(all.was_confirmed), String::new());
        row
    });
    let mut header = vec!["query", "update", all.sides[0].name, all.sides[1].name];
    header.extend(all.was_confirmed.then_some("BaseX"));
    writeln!(out)?;
    columns(out, screen, &table(header, rows))?;
    let refuted = all.differences.iter().filter(|it| all.finding(it).witness().is_some());
    for it in refuted.take(MOST_DOCUMENTS) {
        let finding = all.finding(it);
        let [query, update] = finding.names.map(printable);
        let [wrong, right] = [it.prover, 1 - it.prover].map(|side| printable(all.sides[side].name));
        writeln!(
            out,
            "\n{bold}refuted{bold:#}: {wrong} calls `{query}` independent of `{update}`"
        )?;
        write!(out, "{right} says: ")?;
        text::pair(out, screen, &Run::default(), &finding)?;
    }
    match all.witnesses().count().saturating_sub(MOST_DOCUMENTS) {
        0 if all.was_confirmed => Ok(()),
        0 => writeln!(
            out,
            "\n--confirm looks for documents that refute an `independent` among these."
        ),
        more => writeln!(out, "\n--format json has the documents of {more} more."),
    }
}

pub(crate) fn json(out: &mut impl Write, run: &Run, all: &Comparison<'_>) -> io::Result<()> {
    let side = |side: usize| {
        json!({
            "name": all.sides[side].name,
            "independent": all.independent[side],
            "may_conflict": all.compared - all.independent[side],
            "over_budget": all.over_budget[side],
            "refuted": all.refuted(side),
            "seconds": all.sides[side].time.as_secs_f64(),
        })
    };
    let difference = |it: &Difference<'_>| {
        let finding = all.finding(it);
        let mut fields = json!({
            "query": finding.names[0],
            "update": finding.names[1],
            "rules": it.verdict(0),
            "against": it.verdict(1),
            "reason": finding.reason().map(ToString::to_string),
        });
        if let Some(witness) = finding.witness() {
            fields["refutes"] = json!(["rules", "against"][it.prover]);
            fields["witness"] = json!(witness.document);
            fields["before"] = json!(witness.before);
            fields["after"] = json!(witness.after);
            fields["variables"] = json!(witness.variables);
        }
        finding.unconfirmed().into_iter().for_each(|why| fields["unconfirmed"] = json!(why));
        fields
    };
    let message = |it: &Diagnostic| json!({ "message": it.to_string() });
    let report = json!({
        "compared": all.compared,
        "rules": side(0),
        "against": side(1),
        "differences": all.differences.iter().map(difference).collect::<Value>(),
        "errors": all.errors().into_iter().map(message).collect::<Value>(),
        "warnings": run.warnings.iter().map(message).collect::<Value>(),
    });
    line(out, &report)
}
