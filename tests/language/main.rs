//! The whole language, through the library: verdicts, modules, outside data, errors and size.

mod engines;
mod errors;
mod modules;
mod outside;
mod size;
mod stores;
mod tables;

use xindep::{Analyzer, Expression, Outcome, Result, Schema, Verdict};

fn library() -> Analyzer {
    let dtd = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/library.dtd");
    Analyzer::new(Schema::options().root("lib").read(dtd).unwrap())
}

fn check(analyzer: &Analyzer, query: &str, update: &str) -> Result<Outcome> {
    analyzer.check(&Expression::named("query", query)?, &Expression::named("update", update)?)
}

#[track_caller]
fn conflicts(analyzer: &Analyzer, query: &str, update: &str) -> bool {
    check(analyzer, query, update).unwrap().verdict == Verdict::MayConflict
}

/// The warnings of an outcome, a line each.
fn warnings(outcome: &Outcome) -> String {
    outcome.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}
