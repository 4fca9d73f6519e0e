//! Reports for people.

use std::io::{self, Write};

use annotate_snippets::{Group, Level};
use itertools::Itertools;

use super::escape::{printable, printable_lines};
use super::grid;
use super::model::{Finding, Mark, Question, Run, Side, Table};
use super::places::Places;
pub(super) use super::styles::{BOLD, style_of};
use super::terminal::{SHOWN_IN_FULL, Screen, Severity, one_line, shortened, underlined};
use crate::explain::Chains;
use crate::witness::Witness;

/// The most characters of a witness's result that are shown.
const LONGEST_RESULT: usize = 2000;

/// The verdict on a line of its own, and then the grounds for it.
pub(crate) fn pair(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    finding: &Finding<'_>,
) -> io::Result<()> {
    verdict(out, screen, finding.mark())?;
    if finding.may_conflict() {
        writeln!(out)?;
        grounds(out, screen, finding)?;
    }
    custom_rules(out, run)
}

/// The grid, its legend and a summary.
pub(crate) fn matrix(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    table: &Table<'_>,
) -> io::Result<()> {
    grid::write(out, screen, table)?;
    let summary = table.summary();
    let queries = counted(table.workload.queries().len(), "query", "queries");
    let updates = counted(table.workload.updates().len(), "update", "updates");
    write!(out, "{queries} (rows) and {updates} (columns): ")?;
    write!(out, "{} independent, {} may-conflict", summary.independent, summary.may_conflict)?;
    if table.evidence.is_some() {
        write!(out, " ({} confirmed)", summary.confirmed)?;
    }
    if summary.error > 0 {
        write!(out, ", {} error", summary.error)?;
    }
    writeln!(out)?;
    custom_rules(out, run)
}

/// Says which update may touch what, and where.
pub(crate) fn denials(out: &mut impl Write, screen: Screen, table: &Table<'_>) -> io::Result<()> {
    let style = screen.style(style_of(Mark::Confirmed));
    let mut places = Places::default();
    for (number, finding) in table.conflicts().enumerate() {
        let [query, update] = finding.names.map(printable);
        let gap = if number <= SHOWN_IN_FULL { "\n" } else { "" };
        write!(out, "{gap}{style}denied{style:#}: `{update}` may touch `{query}`")?;
        if number < SHOWN_IN_FULL {
            writeln!(out, "\n")?;
            grounds(out, screen, &finding)?;
        } else if let Some([read, changed]) = finding.sides() {
            let (chain, place) = (changed.chain, places.of(changed.location));
            let line = format!("{chain} at {place}, read at {}", places.of(read.location));
            writeln!(out, ": {}", one_line(line))?;
        } else {
            writeln!(out, ": {}", one_line(finding.reason().iter().join("")))?;
        }
    }
    Ok(())
}

/// An expression's chains by class, and its k.
pub(crate) fn chains(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    chains: &Chains,
) -> io::Result<()> {
    let bold = screen.style(BOLD);
    let kind = if chains.is_update { "update" } else { "query" };
    match chains.k {
        Some(k) => writeln!(out, "{kind}, k = {k}")?,
        None => writeln!(out, "{kind}, with no k: it calls a recursive function")?,
    }
    let mut groups =
        chains.groups.iter().filter(|group| group.more || !group.chains.is_empty()).peekable();
    if groups.peek().is_none() {
        writeln!(out, "\nno chains")?;
    }
    for group in groups {
        writeln!(out, "\n{bold}{}{bold:#}", group.class)?;
        for chain in &group.chains {
            writeln!(out, "  {}", printable(&chain.to_string()))?;
        }
        if group.more {
            writeln!(out, "  ... and more (raise --limit to see them)")?;
        }
    }
    custom_rules(out, run)
}

pub(super) fn verdict(out: &mut impl Write, screen: Screen, mark: Mark) -> io::Result<()> {
    let style = screen.style(style_of(mark).bold());
    writeln!(out, "{style}{}{style:#}", mark.verdict())
}

/// Prose, in lines that fit the screen.
pub(super) fn paragraph(
    out: &mut impl Write,
    screen: Screen,
    indent: usize,
    text: &str,
) -> io::Result<()> {
    if text.is_empty() { Ok(()) } else { writeln!(out, "{}", screen.wrapped(text, indent)) }
}

pub(super) fn custom_rules(out: &mut impl Write, run: &Run) -> io::Result<()> {
    run.custom_rules_notice().map_or(Ok(()), |notice| writeln!(out, "\n{}", printable(&notice)))
}

/// Both chains with their places, or else the reason, and then what the search for a witness found.
fn grounds(out: &mut impl Write, screen: Screen, finding: &Finding<'_>) -> io::Result<()> {
    if let Some(sides) = finding.sides() {
        let parts = finding.question.parts().into_iter().zip(sides);
        let shown = parts.map(|(part, side)| screen.render(&[chain_at_its_place(part, side)]));
        writeln!(out, "{}", shown.format("\n\n"))?;
        if let Some(condition) = finding.condition() {
            let bold = screen.style(BOLD);
            writeln!(out, "\n{bold}only if{bold:#} {}", one_line(condition.to_string()))?;
        }
        if let Some(wildcard) = finding.wildcard() {
            writeln!(out)?;
            screen.diagnostics(out, Severity::Note, [wildcard])?;
        }
    } else if let Some(reason) = finding.reason() {
        writeln!(out, "{}", one_line(reason.to_string()))?;
    }
    if let Some(why) = finding.unconfirmed() {
        let bold = screen.style(BOLD);
        writeln!(out, "\n{bold}not confirmed{bold:#}: {}", one_line(why))?;
    }
    finding.witness().map_or(Ok(()), |found| witness(out, screen, finding.question, found))
}

pub(super) fn chain_at_its_place<'a>(part: &'static str, side: Side<'a>) -> Group<'a> {
    let title = Level::WARNING.with_name(part).primary_title(one_line(side.chain.to_string()));
    title.element(underlined(side.location, Some(side.description)))
}

fn witness(
    out: &mut impl Write,
    screen: Screen,
    question: Question,
    witness: &Witness,
) -> io::Result<()> {
    let [before, after] = match question {
        Question::Independence => ["result before the update", "result after the update"],
        Question::Commutation => ["after the first, then the second", "in the other order"],
    };
    let bold = screen.style(BOLD);
    let mut section = |title: &str, text: &str| {
        writeln!(out, "\n{bold}{title}:{bold:#}")?;
        let text = printable_lines(if text.is_empty() { "(empty)" } else { text });
        text.lines().try_for_each(|line| writeln!(out, "  {line}"))
    };
    section("confirmed in BaseX, on this document", &witness.document)?;
    if !witness.variables.is_empty() {
        section("with the external variables", &witness.variables.iter().join("\n"))?;
    }
    section(before, &shortened(&witness.before, LONGEST_RESULT))?;
    section(after, &shortened(&witness.after, LONGEST_RESULT))
}

pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
