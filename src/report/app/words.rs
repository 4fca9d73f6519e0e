//! What the formats say alike.

use itertools::Itertools;

use crate::app::{Gap, GapKind, Impact, Totals};
use crate::explain::{Outcome, Reason, distinct};
use crate::report::model::{Finding, Question};
use crate::report::text::counted;
use crate::source::Diagnostic;

/// Why a pair may conflict, one of whose entry points has an error.
pub(super) const UNREADABLE: &str = "what could not be read may read and write anything";

pub(super) fn decided<'a>(names: [&'a str; 2], outcome: &'a Outcome) -> Finding<'a> {
    Finding { question: Question::Independence, names, outcome: Ok(outcome), evidence: None }
}

/// Every entry point with every writer, entry point by entry point.
pub(super) fn pairs<'a>(impact: &'a Impact<'_>) -> impl Iterator<Item = (usize, usize)> + 'a {
    impact.entries().cartesian_product(impact.writers().iter().copied())
}

/// Where precision was lost, each place once.
pub(super) fn warnings<'a>(impact: &'a Impact<'_>) -> Vec<&'a Diagnostic> {
    let footprints = impact.entries().flat_map(|entry| impact.footprint(entry));
    distinct(footprints.flat_map(|footprint| &footprint.warnings))
}

/// How much was understood and proved, in a few sentences.
pub(super) fn summary(impact: &Impact<'_>) -> Vec<String> {
    let Totals { understood, readers, writers, proved } = impact.totals();
    let files = impact.application().files();
    let (read, entries) = (files.iter().filter(|it| it.error.is_none()).count(), readers + writers);
    let mut sentences = vec![match read == files.len() {
        true => format!("{} read.", counted(read, "file", "files")),
        false => format!("{read} of {} read.", counted(files.len(), "file", "files")),
    }];
    if entries == 0 {
        sentences.push("No entry point was found: name some as `entries` in xindep.toml.".into());
        return sentences;
    }
    sentences.push(format!(
        "{}: {} and {}.",
        counted(entries, "entry point", "entry points"),
        counted(readers, "pure reader", "pure readers"),
        counted(writers, "writer", "writers"),
    ));
    sentences.push(format!("Entry points understood in full: {}.", share(understood, entries)));
    if readers * writers > 0 {
        let share = share(proved, readers * writers);
        sentences.push(format!("Pairs of a reader and a writer proved independent: {share}."));
    }
    let outcomes =
        pairs(impact).filter_map(|(reader, writer)| impact.outcome(reader, writer)?.ok());
    let given_up = outcomes.filter(|it| matches!(it.reason, Some(Reason::Budget))).count();
    if given_up > 0 {
        let pairs = counted(given_up, "pair", "pairs");
        sentences.push(format!("The budget ran out for {pairs}: --budget raises it."));
    }
    sentences
}

/// Rounded down, so that 100% is all.
fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({}%)", 100 * part / whole)
}

pub(super) fn gap(gap: &Gap) -> String {
    match gap.kind {
        GapKind::Function => format!("unknown function {}", gap.subject),
        GapKind::Variable => format!("unknown value of ${}", gap.subject),
        GapKind::Address => format!("unknown address in {}", gap.subject),
        GapKind::Error => format!("error: {}", gap.subject),
    }
}

/// What would mend a gap.
pub(super) fn remedy(gap: &Gap) -> String {
    match (gap.kind, &gap.line) {
        (GapKind::Variable, Some(line)) => format!("in xindep.toml, under [variables]: {line}"),
        (_, Some(line)) => format!("in a function table: {line}"),
        (GapKind::Function, None) => {
            "it runs unknown code: a function table can describe that".into()
        }
        (GapKind::Error, None) => "mend the file, or list it under `exclude` in xindep.toml".into(),
        (_, None) => "start the address with a literal, or with a global variable".into(),
    }
}
