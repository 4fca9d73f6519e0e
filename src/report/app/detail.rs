//! One entry point, one pair, or what is denied, in full.

use std::io::{self, Write};

use itertools::Itertools;

use super::words::{self, UNREADABLE};
use crate::app::{Calls, Denial, Impact};
use crate::explain::Outcome;
use crate::report::escape::printable;
use crate::report::model::{Mark, Run};
use crate::report::terminal::{SHOWN_IN_FULL, Screen, Severity, one_line};
use crate::report::text::{BOLD, chain_at_its_place, counted, custom_rules, style_of, verdict};
use crate::sorting::Ordered;
use crate::source::{Error, Location};

/// What it reads, where it writes, what is not known of it, and its pairs that may conflict.
pub(crate) fn entry(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    impact: &Impact<'_>,
    index: usize,
) -> io::Result<()> {
    let (entry, bold) = (&impact.application().entries()[index], screen.style(BOLD));
    let place = entry.location.iter().map(|at| format!(", at {at}")).join("");
    let about = [entry.kind.name()].into_iter().chain(entry.routes.iter().map(String::as_str));
    writeln!(out, "{bold}{}{bold:#}", printable(&entry.name))?;
    writeln!(out, "{}", one_line(format!("{}{place}", about.format(", "))))?;

    let calls = Calls::of(entry);
    let placed = |text: String, at: Option<&Location>| {
        let way = at.map(|at| way_to(&calls, at)).unwrap_or_default();
        let first = text + &at.iter().map(|at| format!(", at {at}")).join("");
        [first].into_iter().chain(way.into_iter().map(|step| format!("  {step}"))).collect_vec()
    };
    let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect_vec();
    let writes = impact.footprint(index).map_or(owned(impact.writes(index)), |footprint| {
        let by_place = footprint.writes.iter().into_group_map_by(|it| it.location.to_string());
        let by_place = by_place.into_iter().ordered_by(|a, b| a.0.cmp(&b.0));
        let lines = by_place.flat_map(|(_, writes)| {
            let addresses = writes.iter().map(|write| &write.address).unique().join(", ");
            placed(addresses, writes.first().map(|write| &write.location))
        });
        lines.collect()
    });
    let gaps = impact.gaps_of(index).into_iter().unique_by(words::gap).flat_map(|gap| {
        let lines = placed(words::gap(&gap), gap.location.as_ref());
        lines.into_iter().chain([format!("  {}", words::remedy(&gap))])
    });
    let findings = impact.findings().into_iter().filter(|it| it.entries.contains(&index));
    let findings =
        findings.flat_map(|it| placed(it.diagnostic.message, it.diagnostic.location.as_ref()));
    let stale = impact.stale_after(index).map(|reader| impact.name(reader));
    let causes = impact.writers().iter().filter(|&&writer| impact.may_conflict(index, writer));
    for (title, lines, is_always_shown) in [
        ("Reads", owned(impact.reads(index)), true),
        ("Writes", writes, true),
        ("Not understood", gaps.collect(), false),
        ("Findings", findings.collect(), false),
        ("Makes stale", owned(stale.collect()), impact.is_writer(index)),
        ("Made stale by", owned(causes.map(|&writer| impact.name(writer)).collect()), true),
    ] {
        if !lines.is_empty() {
            writeln!(out, "\n{bold}{title}{bold:#}")?;
            lines.iter().try_for_each(|line| writeln!(out, "  {}", one_line(line)))?;
        } else if is_always_shown {
            writeln!(out, "\n{bold}{title}{bold:#}\n  nothing")?;
        }
    }
    custom_rules(out, run)
}

/// The verdict, and the calls that lead to the read and to the write.
pub(crate) fn pair(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    impact: &Impact<'_>,
    [reader, writer]: [usize; 2],
) -> io::Result<()> {
    let may_conflict = impact.may_conflict(reader, writer);
    verdict(out, screen, if may_conflict { Mark::MayConflict } else { Mark::Independent })?;
    let names = [reader, writer].map(|entry| impact.name(entry));
    match impact.outcome(reader, writer) {
        None => writeln!(out, "\n{} writes nothing", printable(names[1]))?,
        Some(outcome) if may_conflict => grounds(out, screen, impact, names, outcome)?,
        Some(_) => {}
    }
    custom_rules(out, run)
}

/// Says which entry point may change which protected query, and how.
pub(crate) fn denials(
    out: &mut impl Write,
    screen: Screen,
    impact: &Impact<'_>,
    denials: &[Denial<'_>],
) -> io::Result<()> {
    let style = screen.style(style_of(Mark::Confirmed));
    for (number, denial) in denials.iter().enumerate() {
        let [query, writer] = [denial.query, denial.writer].map(printable);
        let gap = if number <= SHOWN_IN_FULL { "\n" } else { "" };
        writeln!(out, "{gap}{style}denied{style:#}: `{writer}` may change `{query}`")?;
        if number < SHOWN_IN_FULL {
            grounds(out, screen, impact, [denial.query, denial.writer], denial.outcome)?;
        }
    }
    match denials.len() {
        0 => writeln!(out, "\nOnly what is allowed to can change the protected queries."),
        count => writeln!(out, "\n{} denied", counted(count, "pair is", "pairs are")),
    }
}

fn grounds(
    out: &mut impl Write,
    screen: Screen,
    impact: &Impact<'_>,
    names: [&str; 2],
    outcome: Result<&Outcome, &Error>,
) -> io::Result<()> {
    let finding = match outcome {
        Ok(outcome) => words::decided(names, outcome),
        Err(error) => {
            writeln!(out, "\n{UNREADABLE}\n")?;
            return screen.diagnostics(out, Severity::Error, [&**error]);
        }
    };
    let Some(sides) = finding.sides() else {
        return writeln!(out, "\n{}", one_line(finding.reason().iter().join("")));
    };
    let application = impact.application();
    for ((part, name), side) in ["reader", "writer"].into_iter().zip(names).zip(sides) {
        writeln!(out, "\n{}", screen.render(&[chain_at_its_place(part, side)]))?;
        let entry = application.entries().iter().find(|entry| entry.name == name);
        let way = entry.map(|entry| way_to(&Calls::of(entry), side.location)).unwrap_or_default();
        if !way.is_empty() {
            writeln!(out, "{}", printable(name))?;
            way.iter().try_for_each(|step| writeln!(out, "  {}", one_line(step)))?;
        }
    }
    let bold = screen.style(BOLD);
    finding.condition().map_or(Ok(()), |condition| {
        writeln!(out, "\n{bold}only if{bold:#} {}", one_line(condition.to_string()))
    })
}

fn way_to(calls: &Calls<'_>, place: &Location) -> Vec<String> {
    let steps = calls.to(place).into_iter().flatten().map(|call| {
        let verb = if call.name.starts_with('$') { "uses" } else { "calls" };
        format!("{verb} {} at {}", call.name, call.location)
    });
    steps.collect()
}
