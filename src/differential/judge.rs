//! Holds the verdicts on a round against what BaseX has found.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::StressReport;
use super::round::{Pair, Round};
use super::shrink::Failure;
use super::subject::Subject;
use super::verdicts::outcome;
use crate::analysis::Analyzer;
use crate::basex::{BaseX, Question};
use crate::explain::{Reason, Verdict};
use crate::inference::{Engine, Policy};
use crate::sorting::Order;
use crate::source::Result;

/// What is cheap for the bounded policies.
const LONGEST_BOUNDED_TEXT: usize = 200;
const BOUNDED_EDGES: u64 = 5_000;
/// How many wrong verdicts of a round are shrunk. One fault tends to show in many pairs.
const MOST_REFUTATIONS: usize = 3;
const MOST_REFUSALS: usize = 20;

pub(super) struct Judge<'a> {
    round: &'a Round,
    /// In the place of the built-in rules.
    engine: Option<Arc<dyn Engine>>,
}

impl<'a> Judge<'a> {
    pub fn new(round: &'a Round, engine: Option<Arc<dyn Engine>>) -> Self {
        Self { round, engine }
    }

    /// Adds the round to `report`.
    pub fn record(&self, report: &mut StressReport, basex: &mut BaseX) -> Result<()> {
        let round = self.round;
        report.rounds += 1;
        let mut wrong = self.under_graph(report);
        if wrong.is_empty() {
            wrong = self.under_bounds(report);
        }
        wrong.order_by_key(|&(pair, _)| {
            round.subjects(pair).map(Subject::len).iter().sum::<usize>()
        });
        let distinct = wrong.into_iter().unique_by(|&(pair, _)| round.first(pair).text.as_str());
        for (pair, policy) in distinct.unique_by(|(pair, _)| pair.update).take(MOST_REFUTATIONS) {
            let failure = Failure {
                setting: &round.setting,
                analyzer: self.analyzer(policy),
                question: pair.question,
                subjects: round.subjects(pair).map(Subject::clone),
            };
            let found = failure.refutation(round.seed, policy, basex)?;
            let mut known = report.refutations.iter();
            if !known.any(|it| (&it.first, &it.second) == (&found.first, &found.second)) {
                report.refutations.push(found);
            }
        }
        Ok(())
    }

    fn analyzer(&self, policy: Policy) -> Analyzer {
        let analyzer = self.round.setting.analyzer.clone().with_policy(policy);
        let analyzer = self.engine.iter().cloned().fold(analyzer, Analyzer::with_engine);
        if policy == Policy::Graph { analyzer } else { analyzer.with_budget(BOUNDED_EDGES) }
    }

    /// The pairs that are wrongly called independent.
    fn under_graph(&self, report: &mut StressReport) -> Vec<(Pair, Policy)> {
        let (round, analyzer) = (self.round, self.analyzer(Policy::Graph));
        // Only a pair that has changed can show rules wrong, and the others cost time.
        let is_asked = |pair: &Pair| pair.differs || self.engine.is_none();
        let batched = self.in_matrices(&analyzer, &is_asked);
        let exposed: FxHashSet<_> = round.conflicts().map(|pair| &round.first(pair).text).collect();
        let (mut wrong, mut refusals) = (Vec::new(), FxHashSet::default());
        for &pair in &round.pairs {
            let counts = match pair.question {
                Question::Changes => &mut report.checks,
                Question::Commutes => &mut report.commutes,
            };
            counts.evaluated += 1;
            counts.changed += usize::from(pair.differs);
            if !is_asked(&pair) {
                continue;
            }
            // What the other expressions of a batch add must not be what saves a pair.
            let is_repeated = pair.differs && pair.first % 4 == pair.update % 4;
            let known = batched.get(&(pair.first, pair.update));
            let verdict = match known.filter(|_| pair.question == Question::Changes) {
                Some(&verdict) if verdict == Verdict::Independent || !is_repeated => Ok(verdict),
                _ => outcome(&analyzer, pair.question, round.subjects(pair)).map(|it| it.verdict),
            };
            counts.decided += usize::from(verdict.is_ok());
            match verdict {
                Ok(Verdict::Independent) => {
                    counts.independent += 1;
                    counts.near += usize::from(exposed.contains(&round.first(pair).text));
                    counts.wrong += usize::from(pair.differs);
                    wrong.extend(pair.differs.then_some((pair, Policy::Graph)));
                }
                Ok(_) => {}
                Err(why) => {
                    if refusals.insert(why.to_string()) && report.refusals.len() < MOST_REFUSALS {
                        let [first, second] = round.subjects(pair).map(|subject| &subject.text);
                        report.refusals.push(format!(
                            "{why}, with the seed {}:\n{first}\n{second}",
                            round.seed
                        ));
                    }
                }
            }
        }
        wrong
    }

    /// The verdicts of `check`, by query and update, as far as matrices give them.
    fn in_matrices(
        &self,
        analyzer: &Analyzer,
        is_asked: &dyn Fn(&Pair) -> bool,
    ) -> FxHashMap<(usize, usize), Verdict> {
        let round = self.round;
        let is_parsed = |pair: Pair| round.subjects(pair).iter().all(|it| it.parsed.is_ok());
        let pairs = round.pairs.iter().filter(|pair| pair.question == Question::Changes);
        let pairs = pairs.filter(|&pair| is_asked(pair) && is_parsed(*pair));
        // Where few pairs are asked for, each update gets a matrix with its own queries.
        let groups = pairs.into_group_map_by(|pair| self.engine.as_ref().map(|_| pair.update));
        let mut verdicts = FxHashMap::default();
        for pairs in groups.into_values() {
            let rows = pairs.iter().map(|pair| pair.first).unique().collect_vec();
            let columns = pairs.iter().map(|pair| pair.update).unique().collect_vec();
            let [queries, updates] =
                [(&rows, &round.queries), (&columns, &round.updates)].map(|(places, all)| {
                    places.iter().flat_map(|&at| all[at].parsed.clone()).collect_vec()
                });
            let decide = AssertUnwindSafe(|| analyzer.matrix(&queries, &updates));
            let Ok(matrix) = catch_unwind(decide) else { continue };
            for (row, column) in (0..rows.len()).cartesian_product(0..columns.len()) {
                if let Ok(outcome) = matrix.outcome(row, column) {
                    verdicts.insert((rows[row], columns[column]), outcome.verdict);
                }
            }
        }
        verdicts
    }

    /// The same under the bounded policies, for a sample of the changed pairs.
    fn under_bounds(&self, report: &mut StressReport) -> Vec<(Pair, Policy)> {
        let round = self.round;
        let is_short =
            |&pair: &Pair| round.subjects(pair).iter().all(|it| it.len() <= LONGEST_BOUNDED_TEXT);
        let conflicts = round.conflicts().filter(is_short);
        let mut wrong = Vec::new();
        for pair in Rng::with_seed(round.seed).choose_multiple(conflicts, round.size.bounded) {
            for policy in [Policy::Dag, Policy::Chains] {
                let outcome = outcome(&self.analyzer(policy), pair.question, round.subjects(pair));
                match outcome.map(|it| it.reason) {
                    // They refuse recursive functions.
                    Err(_) | Ok(Some(Reason::Budget)) => break,
                    Ok(Some(_)) => {}
                    Ok(None) => wrong.push((pair, policy)),
                }
                report.bounded += 1;
            }
        }
        wrong
    }
}
