//! Looks for witnesses, for many pairs at once.

use std::hash::BuildHasher;
use std::time::{Duration, Instant};

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::outcome::{Culprit, Outcome, Unconfirmed};
use super::trial::Trial;
use crate::basex::{BaseX, Batch, Question, Report, Script};
use crate::generator::Expression;
use crate::generator::{Chain, Document, Generator, Steering, Style};
use crate::schema::Schema;
use crate::source::Result;

/// How many pairs of one update try each other's documents.
const GROUP: usize = 12;
const FIRST_ROUND: usize = 6;
const LONGEST_ROUND: usize = 128;

/// The pairs to confirm.
#[derive(Clone, Debug)]
pub(crate) struct Search<'a> {
    pub schema: &'a Schema,
    pub question: Question,
    /// Queries and updates alike.
    pub expressions: &'a [Expression<'a>],
    pub pairs: &'a [Pair],
    pub effort: Effort,
}

/// Two of a [`Search`]'s expressions, by their places.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// The query, or the first update.
    pub first: usize,
    /// The update.
    pub second: usize,
    /// Where the analysis found them to meet. The search also works without.
    pub chains: Vec<Chain>,
}

/// When to give up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// How many documents to build for a pair.
    pub documents: usize,
    /// For the whole search. Only when this runs out can two runs differ.
    pub time: Duration,
    pub seed: u64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { documents: 600, time: Duration::from_secs(240), seed: 0 }
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many pairs have a witness.
    pub confirmed: usize,
    /// The effort spent or no longer needed, out of `total`. It never falls.
    pub done: u64,
    /// The most effort that the search may take.
    pub total: u64,
}

/// A pair while it is searched.
struct Case<'a> {
    pair: &'a Pair,
    steering: Steering<'a>,
    rng: Rng,
    built: usize,
    tried: usize,
    /// Of the first and the second expression: on how many documents it failed, and how.
    errors: [(usize, Option<String>); 2],
    unsteady: bool,
    outcome: Option<Outcome>,
}

impl Search<'_> {
    /// An outcome for each pair, in their order. An error is BaseX's own.
    pub fn run(
        &self,
        basex: &mut BaseX,
        mut progress: impl FnMut(Progress),
    ) -> Result<Vec<Outcome>> {
        let started = Instant::now();
        let generator = match Generator::new(self.schema) {
            Ok(generator) => generator,
            Err(why) => return Ok(vec![Err(Unconfirmed::NoValidDocument(why)); self.pairs.len()]),
        };
        let mut searcher = Searcher {
            search: self,
            basex,
            generator,
            firsts: self
                .expressions
                .iter()
                .map(|first| Script::row(self.question, first))
                .collect(),
            seconds: self.expressions.iter().map(Script::update).collect(),
            cases: self.pairs.iter().map(|pair| self.case(pair)).collect(),
        };
        // Every pair has a few documents before any has many, since most need only a few.
        let (mut built, mut round) = (0, FIRST_ROUND);
        'rounds: while built < self.effort.documents {
            let count = round.min(self.effort.documents - built);
            for group in searcher.groups() {
                if started.elapsed() >= self.effort.time {
                    break 'rounds;
                }
                searcher.try_group(&group, count)?;
                progress(searcher.progress());
            }
            built += count;
            round = (round * 2).min(LONGEST_ROUND);
        }
        Ok(searcher.cases.iter().map(|case| searcher.conclude(case)).collect())
    }

    fn case<'a>(&'a self, pair: &'a Pair) -> Case<'a> {
        let expressions = [pair.first, pair.second].map(|place| &self.expressions[place]);
        let texts = expressions.map(|expression| expression.main.source.text());
        Case {
            pair,
            steering: Steering::new(expressions.into(), &pair.chains),
            rng: Rng::with_seed(FxBuildHasher.hash_one((self.effort.seed, texts))),
            built: 0,
            tried: 0,
            errors: Default::default(),
            unsteady: false,
            outcome: None,
        }
    }
}

struct Searcher<'a> {
    search: &'a Search<'a>,
    basex: &'a mut BaseX,
    generator: Generator,
    /// By expression, in each of its two possible parts.
    firsts: Vec<Script>,
    seconds: Vec<Script>,
    cases: Vec<Case<'a>>,
}

impl Searcher<'_> {
    /// The open cases, in small groups that have the same update.
    fn groups(&self) -> Vec<Vec<usize>> {
        let update = |&case: &usize| self.cases[case].pair.second;
        let open = self.cases.iter().positions(|case| case.outcome.is_none());
        let open = open.sorted_by_key(update).collect_vec();
        let by_update = open.chunk_by(|a, b| update(a) == update(b));
        by_update.flat_map(|cases| cases.chunks(GROUP)).map(<[usize]>::to_vec).collect()
    }

    /// Builds `count` documents for each case, and tries all the cases on all of them.
    fn try_group(&mut self, group: &[usize], count: usize) -> Result<()> {
        let group = group.iter().copied().filter(|&case| self.cases[case].outcome.is_none());
        let group = group.collect_vec();
        let Some(second) = group.first().map(|&case| self.cases[case].pair.second) else {
            return Ok(());
        };
        let mut documents = Vec::new();
        for &case in &group {
            let Case { steering, rng, built, .. } = &mut self.cases[case];
            let build = |_| self.generator.document(steering, Style::random(rng), rng);
            documents.extend((0..count).filter_map(build));
            *built += count;
        }
        documents.sort_by(|a, b| (a.xml.len(), &a.xml).cmp(&(b.xml.len(), &b.xml)));
        documents.dedup_by(|a, b| a.xml == b.xml);

        let texts = documents.iter().map(|document| document.xml.clone()).collect_vec();
        let rows = group.iter().map(|&case| &self.firsts[self.cases[case].pair.first]);
        let batch = Batch::product(self.search.question, &texts, rows, [&self.seconds[second]]);
        let answer = self.basex.run(&batch)?;

        for (&case, row) in group.iter().zip(&answer.rows) {
            self.cases[case].tried += texts.len();
            self.cases[case].unsteady |= row.unsteady;
            self.note_errors(case, 0, row);
            self.note_errors(case, 1, &answer.updates[0]);
            let found = row.differences.iter().map(|found| found.document).sorted();
            self.confirm(case, &found.map(|place| documents[place].clone()).collect_vec())?;
        }
        Ok(())
    }

    fn note_errors(&mut self, case: usize, side: usize, report: &Report) {
        let (count, error) = &mut self.cases[case].errors[side];
        *count += report.errors;
        *error = error.take().or_else(|| report.error.clone());
        if report.aborted {
            // Each further try would cost the time limit and a new process. An update that hangs
            // only after another is taken for the first's fault, so there just this pair ends.
            let ends_all = side == 1 || self.search.question == Question::Changes;
            let failure = self.failure(side, report.error.as_deref());
            let place = |case: &Case<'_>| [case.pair.first, case.pair.second][side];
            let culprit = place(&self.cases[case]);
            for (number, other) in self.cases.iter_mut().enumerate() {
                if number == case || ends_all && place(other) == culprit {
                    other.outcome.get_or_insert_with(|| Err(failure.clone()));
                }
            }
        }
    }

    fn failure(&self, side: usize, error: Option<&str>) -> Unconfirmed {
        let culprits = match self.search.question {
            Question::Changes => [Culprit::Query, Culprit::Update],
            Question::Commutes => [Culprit::FirstUpdate, Culprit::SecondUpdate],
        };
        Unconfirmed::Failed { culprit: culprits[side], error: error.unwrap_or_default().to_owned() }
    }

    fn confirm(&mut self, case: usize, found: &[Document]) -> Result<()> {
        let case = &mut self.cases[case];
        let trial = Trial {
            question: self.search.question,
            first: &self.firsts[case.pair.first],
            second: &self.seconds[case.pair.second],
        };
        let witness = trial.witness(self.basex, &self.generator, found)?;
        case.unsteady |= witness.is_none() && !found.is_empty();
        case.outcome = witness.map(Ok).or(case.outcome.take());
        Ok(())
    }

    fn progress(&self) -> Progress {
        let each = self.search.effort.documents as u64;
        let done = |case: &Case<'_>| if case.outcome.is_some() { each } else { case.built as u64 };
        Progress {
            confirmed: self.cases.iter().filter(|case| matches!(case.outcome, Some(Ok(_)))).count(),
            done: self.cases.iter().map(done).sum(),
            total: each.saturating_mul(self.cases.len() as u64),
        }
    }

    fn conclude(&self, case: &Case<'_>) -> Outcome {
        if let Some(outcome) = &case.outcome {
            return outcome.clone();
        }
        let documents = case.tried;
        let obstacle = case.pair.chains.iter().find_map(|chain| self.generator.obstacle(chain));
        let always_fails = case.errors.iter().position(|&(count, _)| count >= documents.max(1));
        Err(if let Some(side) = always_fails {
            self.failure(side, case.errors[side].1.as_deref())
        } else if case.unsteady {
            Unconfirmed::Unsteady
        } else if let Some(why) = obstacle {
            Unconfirmed::NoValidDocument(why)
        } else if case.built < self.search.effort.documents {
            Unconfirmed::OutOfTime { documents }
        } else if documents == 0 {
            Unconfirmed::NoValidDocument("its references or namespaces cannot be satisfied".into())
        } else {
            Unconfirmed::NoDifference { documents }
        })
    }
}
