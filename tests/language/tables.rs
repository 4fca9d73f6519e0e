//! The pairs in `cases/`. Their verdicts are model-labelled; the ignored tests ask BaseX.

use std::fs;

use itertools::Itertools;
use serde::Deserialize;
use xindep::{Confirmer, Expression, Outcome, Unconfirmed, Verdict};

use crate::library;

const TABLES: [&str; 5] = ["builtins", "constructors", "containers", "control", "functions"];

#[derive(Deserialize)]
struct Table {
    case: Vec<Case>,
}

/// A query, and updates by what they do to it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    query: String,
    /// BaseX shows that these change its result.
    conflicts: Vec<String>,
    /// The specifications allow that these do, but the search in BaseX does not show it.
    cautious: Vec<String>,
    independent: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Label {
    Conflicts,
    Cautious,
    Independent,
}

struct Pair {
    label: Label,
    query: Expression,
    update: Expression,
    outcome: Outcome,
}

impl Pair {
    fn describe(&self, finding: impl std::fmt::Display) -> String {
        let (query, update) = (self.query.source().text(), self.update.source().text());
        format!("{:?}, but {finding}\n  {query}\n  {update}", self.label)
    }
}

fn pairs(table: &str) -> Vec<Pair> {
    let path = format!("{}/tests/language/cases/{table}.toml", env!("CARGO_MANIFEST_DIR"));
    let table: Table = toml::from_str(&fs::read_to_string(path).unwrap()).unwrap();
    let analyzer = library();
    let parse = |text: &str| Expression::parse(text).unwrap_or_else(|why| panic!("{text}: {why}"));
    let mut pairs = Vec::new();
    for case in table.case {
        let lists = [
            (Label::Conflicts, case.conflicts),
            (Label::Cautious, case.cautious),
            (Label::Independent, case.independent),
        ];
        for (label, updates) in lists {
            for update in updates {
                let (query, update) = (parse(&case.query), parse(&update));
                let outcome = analyzer.check(&query, &update);
                let outcome = outcome.unwrap_or_else(|why| panic!("{}: {why}", case.query));
                pairs.push(Pair { label, query, update, outcome });
            }
        }
    }
    assert!(!pairs.is_empty());
    pairs
}

#[test]
fn every_pair_gets_its_verdict() {
    let wrong = TABLES.into_iter().flat_map(pairs).filter(|pair| {
        (pair.label == Label::Independent) != (pair.outcome.verdict == Verdict::Independent)
    });
    let wrong = wrong.map(|pair| pair.describe(pair.outcome.verdict)).join("\n");
    assert!(wrong.is_empty(), "{wrong}");
}

/// Searches for a witness of each pair with this label, and lists those that `is_right` refuses.
fn search(label: Label, is_right: impl Fn(Option<&Unconfirmed>) -> bool) {
    let (analyzer, mut confirmer) = (library(), Confirmer::start(None).unwrap());
    let all = TABLES.into_iter().flat_map(pairs).filter(|pair| pair.label == label).collect_vec();
    let mut wrong = Vec::new();
    // One search has a time limit.
    for some in all.chunks(20) {
        let suspects = some.iter().map(|pair| (&pair.query, &pair.update, &pair.outcome));
        let found = confirmer.conflicts(&analyzer, &suspects.collect_vec(), |_| ()).unwrap();
        for (pair, evidence) in some.iter().zip(found) {
            if !is_right(evidence.as_ref().err()) {
                let finding = evidence.map_or_else(|why| why.to_string(), |found| found.document);
                wrong.push(pair.describe(finding));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[ignore = "needs BaseX, and takes a minute"]
fn basex_shows_every_conflict() {
    search(Label::Conflicts, |unconfirmed| unconfirmed.is_none());
}

#[test]
#[ignore = "needs BaseX, and takes minutes"]
fn basex_finds_no_conflict_in_an_independent_pair() {
    // The search may not call `fn:apply`, nor update a constructed node.
    let beyond = ["[permission]", "[XUDY0014]"];
    // Some pairs are there to show that a wrong number of items is an error, and so no change.
    let meant = ["[XPTY0004] Cannot promote", "[FORG0005]"];
    search(Label::Independent, |why| match why {
        Some(Unconfirmed::Failed { error, .. }) => {
            beyond.iter().chain(&meant).any(|code| error.contains(code))
        }
        Some(Unconfirmed::Unsupported { why, .. }) => why.contains("parse-xml"),
        other => matches!(other, Some(Unconfirmed::NoDifference { .. })),
    });
}
