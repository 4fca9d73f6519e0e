//! The differential test: no pair that is called independent may change in BaseX.
//!
//! `docs/soundness-testing.md` says how to run it.

mod expressions;
mod grammar;
mod judge;
mod mutants;
mod mutation;
mod round;
mod samples;
mod schemas;
mod shrink;
mod term;

use fastrand::Rng;

use self::judge::Tally;
use self::round::{Round, Size};
use crate::test_tools::basex;

const SHORT_ROUND: Size = Size { queries: 40, updates: 16, commuting: 8, bounded: 6 };
const FULL_ROUND: Size = Size { queries: 120, updates: 36, commuting: 20, bounded: 40 };

/// One of `items`, each as likely as it is heavy.
fn weighted<'a, T>(items: &'a [T], weight: impl Fn(&T) -> usize, rng: &mut Rng) -> Option<&'a T> {
    let total: usize = items.iter().map(&weight).sum();
    let mut rest = rng.usize(..total.max(1));
    items.iter().find(|item| rest.checked_sub(weight(item)).map(|left| rest = left).is_none())
}

/// A file of this folder. It is read at run time, so that a change to it needs no build.
fn data(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/differential");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

#[test]
fn a_short_round_has_no_wrong_verdict() {
    let Some(mut basex) = basex() else { return };
    let mut tally = Tally::default();
    tally.judge(&Round::play(setting("XINDEP_SEED", 1), SHORT_ROUND, &mut basex), &mut basex);
    assert_eq!(tally.faults, 0, "{tally}");
    // A generator that has gone dull would pass whatever the rules say.
    assert!(tally.changes.changed > 40 && tally.changes.near > 40, "{tally}");
    assert!(tally.commutes.changed > 0 && tally.commutes.independent > 0, "{tally}");
}

#[test]
#[ignore = "takes minutes"]
fn long_run() {
    let Some(mut basex) = basex() else { return };
    let mut tally = Tally::default();
    let mut seed = setting("XINDEP_SEED", 1);
    while (tally.changes.independent as u64) < setting("XINDEP_PAIRS", 200_000) {
        let bounded = setting("XINDEP_BOUNDED", FULL_ROUND.bounded as u64) as usize;
        let round = Round::play(seed, Size { bounded, ..FULL_ROUND }, &mut basex);
        if setting("XINDEP_VERBOSE", 0) > 0 {
            println!("{round}");
        }
        tally.judge(&round, &mut basex);
        eprintln!("seed {seed}: {} independent pairs so far", tally.changes.independent);
        seed += 1;
    }
    println!("{tally}");
    assert_eq!(tally.faults, 0);
}
