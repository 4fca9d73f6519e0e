//! Looks for witnesses, for many pairs at once, and shares the time among them.
//!
//! The work comes in this order: a first try for each pair, replaying what was found, further
//! tries, and shrinking. Tries give way to the other two in the last quarter of the time.

use std::hash::BuildHasher;
use std::time::{Duration, Instant};

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::case::{Case, Pair, Stage};
use super::evidence::{Evidence, Unconfirmed};
use super::trial::Trial;
use crate::basex::{BaseX, Batch, Question, Report, Script};
use crate::generator::{Generator, Runnable, Steering};
use crate::schema::Schema;
use crate::sorting::{Order, Ordered};
use crate::source::Result;

/// How many pairs of one update try each other's documents.
const GROUP: usize = 12;
/// An expression may use so long before it has to wait for the others, however many they are.
const LEAST_SHARE: Duration = Duration::from_secs(1);
/// Longer than anybody waits, and short enough to add to a clock.
const LONGEST_TIME: Duration = Duration::from_secs(1 << 28);

/// The pairs to confirm.
#[derive(Clone, Debug)]
pub(super) struct Search<'a> {
    pub schema: &'a Schema,
    pub question: Question,
    /// Queries and updates alike.
    pub expressions: &'a [Runnable<'a>],
    pub pairs: &'a [Pair],
    pub effort: Effort,
}

/// When to give up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// How many documents to build for a pair.
    pub documents: usize,
    /// For the whole search. Only when this is short can two runs differ.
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

impl Search<'_> {
    /// The evidence for each pair, in their order. An error is BaseX's own.
    pub fn run(
        &self,
        basex: &mut BaseX,
        mut progress: impl FnMut(Progress),
    ) -> Result<Vec<Evidence>> {
        let (started, time) = (Instant::now(), self.effort.time.min(LONGEST_TIME));
        let generator = match Generator::new(self.schema) {
            Ok(generator) => generator,
            Err(why) => return Ok(vec![Err(Unconfirmed::NoValidDocument(why)); self.pairs.len()]),
        };
        let scripts = |expression| [self.question.first(expression), Script::update(expression)];
        let count = u32::try_from(self.expressions.len()).unwrap_or(u32::MAX).max(1);
        basex.deadline = Some(started + time);
        let mut searcher = Searcher {
            search: self,
            basex,
            generator,
            scripts: self.expressions.iter().map(scripts).collect(),
            cases: self.pairs.iter().map(|pair| self.case(pair)).collect(),
            last_quarter: started + time * 3 / 4,
            round: Vec::new(),
            spent: vec![Duration::ZERO; self.expressions.len()],
            share: (time / count).max(LEAST_SHARE),
        };
        for case in &mut searcher.cases {
            case.admit(trial(self.question, &searcher.scripts, case.pair));
        }
        progress(searcher.progress());
        while !searcher.basex.is_past_deadline() && searcher.step()? {
            progress(searcher.progress());
        }
        searcher.basex.deadline = None;
        let conclude = |case: &Case<'_>| {
            let trial = trial(self.question, &searcher.scripts, case.pair);
            case.conclude(trial, &searcher.generator)
        };
        Ok(searcher.cases.iter().map(conclude).collect())
    }

    fn case<'a>(&'a self, pair: &'a Pair) -> Case<'a> {
        let expressions = pair.places().map(|place| &self.expressions[place]);
        let texts = expressions.map(|expression| expression.main.source.text());
        let rng = Rng::with_seed(FxBuildHasher.hash_one((self.effort.seed, texts)));
        Case::new(pair, Steering::new(expressions.into(), &pair.chains), rng, self.effort.documents)
    }
}

struct Searcher<'a> {
    search: &'a Search<'a>,
    basex: &'a mut BaseX,
    generator: Generator,
    /// By expression, as the first and as the second of a pair.
    scripts: Vec<[Script; 2]>,
    cases: Vec<Case<'a>>,
    last_quarter: Instant,
    /// The groups of cases that are still to have their turn in this round.
    round: Vec<Vec<usize>>,
    /// By expression, BaseX's time for its tries. One that is over `share` waits for the others.
    spent: Vec<Duration>,
    share: Duration,
}

fn trial<'a>(question: Question, scripts: &'a [[Script; 2]], pair: &Pair) -> Trial<'a> {
    Trial { question, first: &scripts[pair.first][0], second: &scripts[pair.second][1] }
}

impl Searcher<'_> {
    /// Does the most urgent piece of work, if any is left.
    fn step(&mut self) -> Result<bool> {
        let found = self.cases.iter().position(|case| matches!(case.stage, Stage::Found(_)));
        let verified = self.cases.iter().position(|case| matches!(case.stage, Stage::Verified(..)));
        let is_early = Instant::now() < self.last_quarter;
        let has_untried = self.cases.iter().any(Case::is_untried);
        match (found, verified) {
            (Some(case), _) if !(is_early && has_untried) => self.verify(case)?,
            (None, Some(case)) if !(is_early || has_untried) => self.shrink(case)?,
            _ => match (self.next_group(), verified) {
                (Some(group), _) => self.try_group(&group)?,
                (None, Some(case)) => self.shrink(case)?,
                (None, None) => return Ok(false),
            },
        }
        Ok(true)
    }

    fn is_due(&self, case: &Case<'_>) -> bool {
        case.is_open() && case.pair.places().iter().all(|&place| self.spent[place] <= self.share)
    }

    /// `None` once no case is open.
    fn next_group(&mut self) -> Option<Vec<usize>> {
        loop {
            while let Some(mut group) = self.round.pop() {
                group.retain(|&case| self.is_due(&self.cases[case]));
                if !group.is_empty() {
                    return Some(group);
                }
            }
            self.cases.iter().find(|case| case.is_open())?;
            let update = |&case: &usize| self.cases[case].pair.second;
            let due = self.cases.iter().positions(|case| self.is_due(case));
            let due = due.ordered_by_key(update).collect_vec();
            let by_update = due.chunk_by(|a, b| update(a) == update(b));
            self.round =
                by_update.flat_map(|cases| cases.chunks(GROUP)).map(<[usize]>::to_vec).collect();
            // If the round is cut short, that does not always hit the last updates.
            Rng::with_seed(self.search.effort.seed).shuffle(&mut self.round);
            if self.round.is_empty() {
                self.share = self.share.saturating_mul(2);
            }
        }
    }

    /// Builds some documents for each case, and tries all the cases on all of them.
    fn try_group(&mut self, group: &[usize]) -> Result<()> {
        let mut documents = Vec::new();
        for &case in group {
            documents.extend(self.cases[case].build(&self.generator));
        }
        documents.order_by(|a, b| (a.xml.len(), &a.xml).cmp(&(b.xml.len(), &b.xml)));
        documents.dedup_by(|a, b| a.xml == b.xml);

        let texts = documents.iter().map(|document| document.xml.clone()).collect_vec();
        let second = self.cases[group[0]].pair.second;
        let rows = group.iter().map(|&case| &self.scripts[self.cases[case].pair.first][0]);
        let batch = Batch::product(self.search.question, &texts, rows, [&self.scripts[second][1]]);
        let answer = self.basex.run(&batch)?;
        if answer.is_late {
            return Ok(());
        }
        let update = &answer.updates[0];
        self.spent[second] += update.time;
        for (&case, row) in group.iter().zip(&answer.rows) {
            self.spent[self.cases[case].pair.first] += row.time;
            self.cases[case].record(&documents, row, update);
            for (side, report) in [row, update].into_iter().enumerate() {
                if report.aborted {
                    self.give_up(case, side, report);
                }
            }
        }
        Ok(())
    }

    /// Each further try would cost the time limit and a new process. An update that hangs only
    /// after another is taken for the first's fault, so there just this pair ends.
    fn give_up(&mut self, case: usize, side: usize, report: &Report) {
        let ends_all = side == 1 || self.search.question == Question::Changes;
        let culprit = self.cases[case].pair.places()[side];
        for (number, other) in self.cases.iter_mut().enumerate() {
            if number == case || ends_all && other.pair.places()[side] == culprit {
                other.fail(self.search.question, side, report.error.as_deref());
            }
        }
    }

    fn verify(&mut self, case: usize) -> Result<()> {
        let case = &mut self.cases[case];
        let Stage::Found(found) = &case.stage else { return Ok(()) };
        match trial(self.search.question, &self.scripts, case.pair).verify(self.basex, found)? {
            Some((document, witness)) => case.stage = Stage::Verified(document, witness),
            None if self.basex.is_past_deadline() => {}
            None => case.reopen(),
        }
        Ok(())
    }

    /// Each witness that is still large has an equal part of the time that is left.
    fn shrink(&mut self, case: usize) -> Result<()> {
        let waiting = self.cases.iter().filter(|case| matches!(case.stage, Stage::Verified(..)));
        let left = self.basex.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let time = left.unwrap_or_default().div_f64(waiting.count().max(1) as f64);
        let case = &mut self.cases[case];
        let Stage::Verified(document, witness) = &case.stage else { return Ok(()) };
        let trial = trial(self.search.question, &self.scripts, case.pair);
        let smaller = trial.improve(self.basex, &self.generator, document, time)?;
        case.stage = Stage::Done(Ok(smaller.unwrap_or_else(|| witness.clone())));
        Ok(())
    }

    fn progress(&self) -> Progress {
        let each = self.search.effort.documents as u64;
        Progress {
            confirmed: self.cases.iter().filter(|case| case.witness().is_some()).count(),
            done: self.cases.iter().map(|case| case.effort_done() as u64).sum(),
            total: each.saturating_mul(self.cases.len() as u64),
        }
    }
}
