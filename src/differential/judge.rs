//! Holds the verdicts on a round against what BaseX has found.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use itertools::Itertools;

use super::grammar::GRAMMAR;
use super::round::{Pair, Round, Subject};
use super::shrink::Failure;
use crate::analysis::Analyzer;
use crate::explain::{Outcome, Reason, Verdict};
use crate::inference::Policy;
use crate::witness::{BaseX, Question};

/// What is cheap for the bounded policies.
const LONGEST_BOUNDED_TEXT: usize = 200;
const BOUNDED_EDGES: u64 = 5_000;
/// How many cases a round shrinks. One fault tends to show in many pairs.
const MOST_CASES: usize = 4;

/// What some rounds have come to.
#[derive(Default)]
pub(super) struct Tally {
    pub changes: Counts,
    pub commutes: Counts,
    /// How many conflicts `dag` and `chains` have decided within their budget.
    bounded: [usize; 2],
    queries: usize,
    varying: usize,
    updates: usize,
    failed: usize,
    /// The lines of the grammar that have been part of a conflict.
    lines: BTreeSet<usize>,
    /// How many wrong verdicts, refusals and panics have been printed.
    pub faults: usize,
}

/// Pairs that BaseX has evaluated without error, on a document that the update changes.
#[derive(Default)]
pub(super) struct Counts {
    pub evaluated: usize,
    pub changed: usize,
    pub independent: usize,
    /// Independent, though other updates of the round do conflict with the first expression.
    pub near: usize,
    pub wrong: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "pairs    evaluated   changed independent      near     wrong")?;
        for (name, counts) in [("check", &self.changes), ("commute", &self.commutes)] {
            let Counts { evaluated, changed, independent, near, wrong } = counts;
            writeln!(f, "{name:8} {evaluated:9} {changed:9} {independent:11} {near:9} {wrong:9}")?;
        }
        let Self { bounded: [dag, chains], queries, varying, updates, failed, .. } = self;
        writeln!(f, "changed pairs decided by dag: {dag}; by chains: {chains}")?;
        writeln!(f, "queries: {queries}, of which {varying} vary with the document")?;
        writeln!(f, "updates: {updates}; dropped for raising errors: {failed} expressions")?;
        let lines = GRAMMAR.values().flatten().map(|production| production.line).sorted().dedup();
        let idle = lines.filter(|line| !self.lines.contains(line)).collect_vec();
        write!(f, "lines of the grammar in no changed pair: {idle:?}")
    }
}

impl Tally {
    /// Prints each fault as it is found.
    pub fn judge(&mut self, round: &Round, basex: &mut BaseX) {
        self.queries += round.queries.len();
        self.varying += round.varying;
        self.updates += round.updates.len();
        self.failed += round.failed.len();
        let conflicting = round.conflicts().flat_map(|pair| round.subjects(pair));
        let terms = conflicting.unique_by(|it| &it.text).flat_map(|it| it.term.descendants());
        self.lines.extend(terms.map(|term| term.line));

        let mut wrong = self.judge_graph(round);
        if wrong.is_empty() {
            wrong = self.judge_bounded(round);
        }
        let distinct = wrong.into_iter().unique_by(|&(pair, _)| &round.first(pair).text);
        for (pair, policy) in distinct.unique_by(|(pair, _)| pair.update).take(MOST_CASES) {
            let failure = Failure {
                setting: &round.setting,
                analyzer: with_policy(round, policy),
                question: pair.question,
                subjects: round.subjects(pair).map(|subject| Subject::new(subject.term.clone())),
            };
            let name = format!("seed-{}-under-{policy:?}", round.seed).to_lowercase();
            println!("{}", failure.case(&name, basex));
            self.faults += 1;
        }
    }

    fn judge_graph(&mut self, round: &Round) -> Vec<(Pair, Policy)> {
        let (mut wrong, mut refusals) = (Vec::new(), Vec::new());
        let exposed = round.conflicts().map(|pair| &round.first(pair).text).counts();
        for (&pair, verdict) in round.pairs.iter().zip(verdicts(round)) {
            let counts = match pair.question {
                Question::Changes => &mut self.changes,
                Question::Commutes => &mut self.commutes,
            };
            counts.evaluated += 1;
            counts.changed += usize::from(pair.differs);
            match verdict {
                Ok(Verdict::Independent) => {
                    counts.independent += 1;
                    counts.near += usize::from(exposed.contains_key(&round.first(pair).text));
                    counts.wrong += usize::from(pair.differs);
                    wrong.extend(pair.differs.then_some((pair, Policy::Graph)));
                }
                Ok(Verdict::MayConflict) => {}
                Err(why) => refusals.push((why, pair)),
            }
        }
        for (why, pair) in refusals.into_iter().unique_by(|(why, _)| why.clone()) {
            let [first, second] = round.subjects(pair).map(|subject| &subject.text);
            println!("seed {} has no verdict: {why}\n{first}\n{second}\n", round.seed);
            self.faults += 1;
        }
        wrong
    }

    /// Only a pair that has changed can show a policy wrong, so the others are left out.
    fn judge_bounded(&mut self, round: &Round) -> Vec<(Pair, Policy)> {
        let is_short = |&pair: &Pair| {
            round.subjects(pair).iter().all(|subject| subject.text.len() <= LONGEST_BOUNDED_TEXT)
        };
        let conflicts = round.conflicts().filter(is_short);
        let mut wrong = Vec::new();
        for pair in Rng::with_seed(round.seed).choose_multiple(conflicts, round.size.bounded) {
            for (policy, count) in [Policy::Dag, Policy::Chains].into_iter().zip(&mut self.bounded)
            {
                let analyzer = with_policy(round, policy);
                match outcome(&analyzer, pair.question, round.subjects(pair)).map(|it| it.reason) {
                    // They refuse recursive functions.
                    Err(_) | Ok(Some(Reason::Budget)) => break,
                    Ok(Some(_)) => {}
                    Ok(None) => wrong.push((pair, policy)),
                }
                *count += 1;
            }
        }
        wrong
    }
}

fn with_policy(round: &Round, policy: Policy) -> Analyzer {
    let analyzer = round.setting.analyzer.clone().with_policy(policy);
    if policy == Policy::Graph { analyzer } else { analyzer.with_budget(BOUNDED_EDGES) }
}

/// The verdict on each pair. Those of `check` come from one matrix, unless that cannot be had.
fn verdicts(round: &Round) -> Vec<Result<Verdict, String>> {
    let analyzer = &round.setting.analyzer;
    let parsed = |all: &[Subject]| {
        all.iter().map(|subject| subject.parsed.clone().ok()).collect::<Option<Vec<_>>>()
    };
    let matrix =
        parsed(&round.queries).zip(parsed(&round.updates)).and_then(|(queries, updates)| {
            catch_unwind(AssertUnwindSafe(|| analyzer.matrix(&queries, &updates))).ok()
        });
    let decide = |&pair: &Pair| {
        let alone = || verdict(analyzer, pair.question, round.subjects(pair));
        let Some(matrix) = matrix.as_ref().filter(|_| pair.question == Question::Changes) else {
            return alone();
        };
        match matrix.outcome(pair.first, pair.update).map_err(ToString::to_string)?.verdict {
            // What the other expressions of a batch add must not be what saves a pair.
            Verdict::MayConflict if pair.differs && pair.first % 4 == pair.update % 4 => alone(),
            verdict => Ok(verdict),
        }
    };
    round.pairs.iter().map(decide).collect()
}

pub(super) fn verdict(
    analyzer: &Analyzer,
    question: Question,
    subjects: [&Subject; 2],
) -> Result<Verdict, String> {
    catch_unwind(AssertUnwindSafe(|| outcome(analyzer, question, subjects)))
        .map_err(|_| "the analysis panics".to_owned())?
        .map(|outcome| outcome.verdict)
        .map_err(|error| error.to_string())
}

fn outcome(
    analyzer: &Analyzer,
    question: Question,
    [first, second]: [&Subject; 2],
) -> crate::Result<Outcome> {
    let (first, second) = (first.parsed.clone()?, second.parsed.clone()?);
    match question {
        Question::Changes => analyzer.check(&first, &second),
        Question::Commutes => analyzer.commute(&first, &second),
    }
}
