//! Keeps rule files working that were written when there were fewer built-in ones.
//!
//! A user's file may replace a built-in one, and lack a relation that only later files read. Those
//! only refine verdicts, so they can be left out, as a compiled program may leave them out.

use std::sync::Arc;

use itertools::Itertools;

use crate::datalog::Program;
use crate::inference::sources::FILES;
use crate::ruleset::{self, RuleFiles};
use crate::source::{Diagnostic, Result, Source};

/// The files of the first release.
const FIRST: &str = "facts axes siblings queries narrowing splitting constructors functions pending \
    updates insertions widening relevance observations commute conflict bound chains";

fn is_built_in(source: &Source) -> bool {
    FILES.contains(&(source.name(), source.text()))
}

/// Whether `source` is a built-in file that the first release lacks.
fn is_later(source: &Source) -> bool {
    let is_first = FIRST.split(' ').any(|name| source.name().strip_suffix(".rs") == Some(name));
    !is_first && is_built_in(source)
}

/// All of `files`, or else those of them that are no later built-in ones.
pub(super) fn program(files: &RuleFiles) -> Result<Program> {
    let (empty, sources) = (Program::new(ruleset::vocabulary()?), files.sources());
    // A user's file may also have the name of a later one, whose relations a first one now reads.
    match empty.with_files(&sources) {
        Err(error) if error.location.as_ref().is_some_and(|at| is_built_in(at.source())) => {}
        checked => return checked,
    }
    let kept: Vec<Arc<Source>> = sources.into_iter().filter(|source| !is_later(source)).collect();
    // Their relations stay: the front end gives rows to some, and earlier files may read them.
    let mut program = empty.clone();
    let built_in = empty.with_files(&RuleFiles::new(FILES.iter().copied()).sources())?;
    for (id, relation) in built_in.relations() {
        if is_later(relation.location.source()) {
            program.import(
                &relation.name,
                &built_in.column_types(id),
                relation.location.source(),
            )?;
        }
    }
    program.with_files(&kept)
}

/// A warning, if `program` has none of the rules of the later files among `files`.
pub(super) fn left_out(files: &RuleFiles, program: &Program) -> Option<Diagnostic> {
    let later =
        files.iter().filter(|(_, source)| is_later(source)).map(|(name, _)| name).join(", ");
    let has_any = program.rules().any(|(_, rule)| is_later(rule.location.source()));
    (!later.is_empty() && !has_any).then(|| {
        Diagnostic::new(format!("{later} do not fit your files, and are left out"))
            .with_help("verdicts may be more cautious: compare yours with `xindep rules export`")
    })
}
