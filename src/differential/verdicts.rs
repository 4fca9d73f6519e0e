//! The verdict on one pair, or why there is none.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::subject::Subject;
use crate::analysis::Analyzer;
use crate::basex::Question;
use crate::explain::{Outcome, Verdict};
use crate::source::{Error, Result};

pub(super) fn is_independent(
    analyzer: &Analyzer,
    question: Question,
    subjects: [&Subject; 2],
) -> bool {
    outcome(analyzer, question, subjects).is_ok_and(|it| it.verdict == Verdict::Independent)
}

/// A panic is one of the faults that are looked for, and so becomes an error.
pub(super) fn outcome(
    analyzer: &Analyzer,
    question: Question,
    [first, second]: [&Subject; 2],
) -> Result<Outcome> {
    let (first, second) = (first.parsed.clone()?, second.parsed.clone()?);
    let decide = || match question {
        Question::Changes => analyzer.check(&first, &second),
        Question::Commutes => analyzer.commute(&first, &second),
    };
    catch_unwind(AssertUnwindSafe(decide))
        .unwrap_or_else(|_| Err(Error::new("the analysis panics")))
}
