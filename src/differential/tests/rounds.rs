//! One round against the built-in rules.

use super::settings::setting;
use crate::differential::findings::StressReport;
use crate::differential::judge::Judge;
use crate::differential::round::{Round, Size};
use crate::test_tools::basex;

#[test]
fn a_short_round_has_no_wrong_verdict() {
    let Some(mut basex) = basex() else { return };
    let size = Size { queries: 40, updates: 16, commuting: 8, bounded: 6 };
    let round = Round::play(setting("XINDEP_SEED", 1), size, &mut basex).unwrap();
    let mut report = StressReport::default();
    Judge::new(&round, None).record(&mut report, &mut basex).unwrap();
    assert!(report.refutations.is_empty() && report.refusals.is_empty(), "{report:#?}");
    // A generator that has gone dull would pass whatever the rules say.
    assert!(report.checks.changed > 40 && report.checks.near > 40, "{report:#?}");
    assert!(report.commutes.changed > 0 && report.commutes.independent > 0, "{report:#?}");
}

#[test]
fn the_first_round_has_a_conflict_along_every_axis() {
    let Some(mut basex) = basex() else { return };
    let round = Round::play(1, Size::FULL, &mut basex).unwrap();
    let axes = "self child attribute parent descendant descendant-or-self ancestor \
        ancestor-or-self following-sibling preceding-sibling following preceding";
    for sort in axes.split(' ').map(|axis| format!("{axis}::")) {
        let mut terms = round.conflicts().flat_map(|pair| round.first(pair).term.descendants());
        assert!(terms.any(|term| term.sort == sort), "{sort}");
    }
}

/// For work on the grammar.
#[test]
#[ignore = "prints all that a seed makes"]
fn show_a_round() {
    let Some(mut basex) = basex() else { return };
    let round = Round::play(setting("XINDEP_SEED", 1), Size::FULL, &mut basex).unwrap();
    println!("{}", round.setting.schema_text.as_deref().unwrap_or("no schema"));
    round.setting.texts.iter().for_each(|text| println!("document: {text}"));
    for subject in round.updates.iter().chain(&round.queries) {
        println!("{}: {}", subject.term.sort, subject.text);
        subject.library.iter().for_each(|(name, text)| println!("  {name}: {text}"));
    }
    round.failures.iter().for_each(|failure| println!("fails: {failure}"));
    assert!(round.failures.len() < round.queries.len());
}
