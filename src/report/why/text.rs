//! Proofs as trees, for people.

use std::io::{self, Write};

use annotate_snippets::renderer::Style;
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::answer::{Why, sides};
use crate::datalog::Rule;
use crate::report::escape::{printable, printable_lines};
use crate::report::model::{Mark, Run};
use crate::report::tables::columns;
use crate::report::terminal::Screen;
use crate::report::text::{BOLD, chain_at_its_place, custom_rules, paragraph, verdict};
use crate::sorting::Ordered;
use crate::workbench::{Claim, Explanation, Ground, Parting, Proof};

const FAINT: Style = Style::new().dimmed();
/// Deeper steps start a tree of their own, so that lines do not drift off the screen.
const DEEPEST: usize = 16;
/// Unless a depth is asked for, a proof is cut to so many lines, but never above its third level.
const SCREEN: usize = 28;
const LEAST_DEPTH: usize = 2;

/// A proof is shown to `depth`, or else as far as it fits a screen.
pub(crate) fn text(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    why: &Why<'_>,
    depth: Option<usize>,
) -> io::Result<()> {
    match why {
        Why::Conflict(found) => {
            verdict(out, screen, Mark::MayConflict)?;
            writeln!(out)?;
            proof(out, screen, found, depth)?;
        }
        Why::Apart(outcome, partings) => {
            let reason = outcome.reason.as_ref();
            verdict(out, screen, reason.map_or(Mark::Independent, |_| Mark::MayConflict))?;
            reason
                .map_or(Ok(()), |reason| writeln!(out, "\n{}", printable(&reason.to_string())))?;
            if partings.is_empty() {
                writeln!(out, "\nThe update changes no node of any tree that the query reads.")?;
            }
            partings.iter().try_for_each(|found| parting(out, screen, found))?;
        }
        Why::Fact(Explanation::Holds { proof: found, matches }) => {
            if *matches > 1 {
                writeln!(out, "{matches} rows match. This one was derived first.\n")?;
            }
            proof(out, screen, found, depth)?;
        }
        Why::Fact(Explanation::Missing { nearest, rules }) => {
            let near = if nearest.rows.is_empty() { "It has none." } else { "The nearest are:" };
            writeln!(out, "No row of `{}` matches. {near}", nearest.relation)?;
            columns(out, screen, nearest)?;
            match rules[..] {
                [] => writeln!(out, "\nNo rule can derive such a row.")?,
                _ => writeln!(out, "\nThese rules could derive it. Ask for their premises next.")?,
            }
            for rule in rules {
                writeln!(out)?;
                heading(out, screen, rule)?;
                writeln!(out, "    {}", printable_lines(rule.location.text()))?;
            }
        }
    }
    custom_rules(out, run)
}

fn parting(out: &mut impl Write, screen: Screen, parting: &Parting) -> io::Result<()> {
    let common = &parting.common;
    let sentence = match (&parting.query.next, &parting.update.next) {
        (Some(read), Some(changed)) if read != changed => format!(
            "The chains part after {common}: the query goes on to {read}, the update to {changed}."
        ),
        (Some(_), Some(_)) => format!("Below {common}, the chains never end in the same node."),
        (Some(next), None) => format!(
            "The query goes on from {common} to {next}, and the update's change there leaves that alone."
        ),
        (None, Some(next)) => format!(
            "The update goes on from {common} to {next}, which is below what the query depends on."
        ),
        (None, None) => format!("Both reach {common}, but what is read is not what is changed."),
    };
    writeln!(out)?;
    paragraph(out, screen, 0, &sentence)?;
    sides(parting).into_iter().try_for_each(|(part, side)| {
        writeln!(out, "\n{}", screen.render(&[chain_at_its_place(part, side)]))
    })
}

fn proof(
    out: &mut impl Write,
    screen: Screen,
    proof: &Proof<'_>,
    depth: Option<usize>,
) -> io::Result<()> {
    let drawn = |depth| {
        let mut text = Vec::new();
        tree(&mut text, screen, proof, depth).map(|is_cut| (text, is_cut))
    };
    let mut levels = depth.unwrap_or(LEAST_DEPTH);
    let (mut text, mut is_cut) = drawn(levels)?;
    while is_cut && depth.is_none() {
        let deeper = drawn(levels + 1)?;
        if deeper.0.iter().filter(|&&byte| byte == b'\n').count() > SCREEN - 4 {
            break;
        }
        (levels, (text, is_cut)) = (levels + 1, deeper);
    }
    out.write_all(&text)?;
    if is_cut {
        writeln!(
            out,
            "\n… stands for steps below depth {levels}: see them with --depth N or --full."
        )?;
    }
    Ok(())
}

/// The steps down to `depth`, and the rules that they name. Says whether any are left out.
fn tree(
    out: &mut Vec<u8>,
    screen: Screen,
    Proof(claims): &Proof<'_>,
    depth: usize,
) -> io::Result<bool> {
    let faint = screen.style(FAINT);
    let mut is_cut = false;
    let mut is_shown = vec![false; claims.len()];
    let mut rules = Vec::new();
    let mut tops = std::collections::VecDeque::from([(0, 0)]);
    while let Some((top, level)) = tops.pop_front() {
        is_shown[top] = false;
        let mut pending = vec![(top, level, String::new(), "", "")];
        while let Some((place, level, indent, branch, trunk)) = pending.pop() {
            let claim = &claims[place];
            write!(out, "{faint}{indent}{branch}{faint:#}{}", line(screen, claim))?;
            let indent = indent + trunk;
            if level == depth && !is_shown[place] && !claim.premises.is_empty() {
                write!(out, " {faint}…{faint:#}")?;
                rules.extend(claim.rules());
                is_cut = true;
            } else if std::mem::replace(&mut is_shown[place], true) && !claim.premises.is_empty() {
                write!(out, " {faint}(as before){faint:#}")?;
            } else if indent.width() >= 3 * DEEPEST && !claim.premises.is_empty() {
                write!(out, " {faint}(see below){faint:#}")?;
                tops.push_back((place, level));
            } else {
                rules.extend(claim.rules());
                let premises = claim.premises.iter().rev().enumerate();
                pending.extend(premises.map(|(from_last, &premise)| match from_last {
                    0 => (premise, level + 1, indent.clone(), "└─ ", "   "),
                    _ => (premise, level + 1, indent.clone(), "├─ ", "│  "),
                }));
            }
            writeln!(out)?;
        }
        writeln!(out)?;
    }
    let rules = rules.into_iter().unique_by(|rule| (&rule.name, &rule.intent));
    rules.ordered_by_key(|rule| &rule.name).try_for_each(|rule| heading(out, screen, rule))?;
    Ok(is_cut)
}

fn line(screen: Screen, claim: &Claim<'_>) -> String {
    let ground = match &claim.ground {
        Ground::Rule(_) => {
            format!("({})", claim.rules().map(|rule| &rule.name).unique().format(", "))
        }
        Ground::Source(place) => place.to_string(),
        Ground::Schema => "schema".into(),
        Ground::Given => "given".into(),
        Ground::Absent => "no".into(),
        Ground::Aggregate(result) => format!("{result} in"),
    };
    let style = screen.style(if matches!(claim.ground, Ground::Rule(_)) { BOLD } else { FAINT });
    format!("{style}{}{style:#} {}", printable(&ground), printable(&claim.to_string()))
}

/// A rule's name, its intent and its place.
fn heading(out: &mut impl Write, screen: Screen, rule: &Rule) -> io::Result<()> {
    let Rule { name, intent, location, .. } = rule;
    let file = location.source().name();
    let line = format!("({name}) {intent} [{file}]");
    writeln!(out, "{}", screen.wrapped(&line, 4).trim_start())
}
