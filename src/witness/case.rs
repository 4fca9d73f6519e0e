//! One pair while it is searched: what BaseX has said of it, and what follows from that.

use fastrand::Rng;
use itertools::Itertools;

use super::evidence::{Culprit, Evidence, Unconfirmed, Witness};
use super::trial::Trial;
use crate::basex::{Question, Report, is_within};
use crate::generator::{Chain, Document, Generator, Steering, Style};
use crate::sorting::Ordered;

/// Every pair has a few documents before any has many, since most need only a few.
const FIRST_TURN: usize = 2;
const LONGEST_TURN: usize = 128;
/// How many documents that show a difference are kept for the replay.
const MOST_FOUND: usize = 16;

/// Two of a search's expressions, by their places.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    /// The query, or the first update.
    pub first: usize,
    /// The update.
    pub second: usize,
    /// Where the analysis found them to meet. The search also works without.
    pub chains: Vec<Chain>,
}

impl Pair {
    pub fn places(&self) -> [usize; 2] {
        [self.first, self.second]
    }
}

pub(super) enum Stage {
    Open,
    /// These documents showed a difference, the smallest first.
    Found(Vec<Document>),
    /// The difference comes every time, but the document is not yet shrunk.
    Verified(Document, Witness),
    Done(Evidence),
}

pub(super) struct Case<'a> {
    pub pair: &'a Pair,
    pub stage: Stage,
    steering: Steering<'a>,
    rng: Rng,
    /// How many documents to build in all, and how many of those have had their turn.
    allowance: usize,
    built: usize,
    /// Its own documents and those of its group.
    tried: usize,
    /// Of the first and the second expression.
    troubles: [Trouble; 2],
    later_error: Option<String>,
    has_changed_a_document: bool,
    was_compared: bool,
    unsteady: bool,
}

#[derive(Default)]
struct Trouble {
    errors: usize,
    error: Option<String>,
    refusal: Option<String>,
}

impl<'a> Case<'a> {
    pub fn new(pair: &'a Pair, steering: Steering<'a>, rng: Rng, allowance: usize) -> Self {
        Self {
            pair,
            stage: Stage::Open,
            steering,
            rng,
            allowance,
            built: 0,
            tried: 0,
            troubles: Default::default(),
            later_error: None,
            has_changed_a_document: false,
            was_compared: false,
            unsteady: false,
        }
    }

    /// Ends the search before it starts, if one document in BaseX cannot stand for the pair's data.
    pub fn admit(&mut self, trial: Trial<'_>) {
        let mut opened: Vec<&String> = Vec::new();
        for (side, script) in [trial.first, trial.second].into_iter().enumerate() {
            opened.extend(&script.addresses);
            let mut pairs = opened.iter().array_combinations().map(|[one, other]| (one, other));
            let apart = pairs.find(|(a, b)| !is_within(a, b) && !is_within(b, a));
            let apart = apart
                .map(|(a, b)| format!("opens `{b}` beside `{a}`, and a witness is one document"));
            if let Some(why) = script.lack.clone().or(apart) {
                let culprit = culprit(trial.question, side);
                self.stage = Stage::Done(Err(Unconfirmed::Unsupported { culprit, why }));
                return;
            }
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.stage, Stage::Open) && self.built < self.allowance
    }

    pub fn is_untried(&self) -> bool {
        self.is_open() && self.built == 0
    }

    pub fn witness(&self) -> Option<&Witness> {
        match &self.stage {
            Stage::Verified(_, witness) | Stage::Done(Ok(witness)) => Some(witness),
            _ => None,
        }
    }

    pub fn effort_done(&self) -> usize {
        if matches!(self.stage, Stage::Done(_)) { self.allowance } else { self.built }
    }

    fn turn(&self) -> usize {
        (2 * self.built).clamp(FIRST_TURN, LONGEST_TURN).min(self.allowance - self.built)
    }

    /// The documents of its next turn.
    pub fn build(&mut self, generator: &Generator) -> Vec<Document> {
        let (turn, rng) = (self.turn(), &mut self.rng);
        let build = |_| generator.document(&self.steering, Style::random(rng), rng);
        (0..turn).filter_map(build).collect()
    }

    /// Ends its turn.
    pub fn record(&mut self, documents: &[Document], row: &Report, update: &Report) {
        self.built += self.turn();
        self.tried += documents.len();
        self.unsteady |= row.unsteady;
        self.was_compared |= !row.compared.is_empty();
        self.has_changed_a_document |= update.changed > 0;
        self.later_error = self.later_error.take().or_else(|| row.later_error.clone());
        for (trouble, report) in self.troubles.iter_mut().zip([row, update]) {
            trouble.errors += report.errors;
            trouble.error = trouble.error.take().or_else(|| report.error.clone());
            trouble.refusal = trouble.refusal.take().or_else(|| report.refusal.clone());
        }
        let places = row.differences.iter().map(|found| found.document).ordered().take(MOST_FOUND);
        let found = places.filter_map(|place| documents.get(place).cloned()).collect_vec();
        if !found.is_empty() && matches!(self.stage, Stage::Open) {
            self.stage = Stage::Found(found);
        }
    }

    /// What was found did not come again.
    pub fn reopen(&mut self) {
        (self.stage, self.unsteady) = (Stage::Open, true);
    }

    /// Ends the search, unless it has found something.
    pub fn fail(&mut self, question: Question, side: usize, error: Option<&str>) {
        if matches!(self.stage, Stage::Open) {
            self.stage = Stage::Done(Err(failure(question, side, error)));
        }
    }

    pub fn conclude(&self, trial: Trial<'_>, generator: &Generator) -> Evidence {
        let documents = self.tried;
        match &self.stage {
            Stage::Done(evidence) => return evidence.clone(),
            Stage::Verified(_, witness) => return Ok(witness.clone()),
            Stage::Found(_) => return Err(Unconfirmed::OutOfTime { documents }),
            Stage::Open => {}
        }
        let obstacle = self.pair.chains.iter().find_map(|chain| generator.obstacle(chain));
        let mut hazards = [trial.first, trial.second].into_iter().enumerate();
        Err(if let Some((side, error)) = self.fault() {
            failure(trial.question, side, error)
        } else if self.unsteady {
            Unconfirmed::Unsteady
        } else if let Some(why) = obstacle {
            Unconfirmed::NoValidDocument(why)
        } else if self.built < self.allowance {
            Unconfirmed::OutOfTime { documents }
        } else if documents == 0 {
            Unconfirmed::NoValidDocument("its references or namespaces cannot be satisfied".into())
        } else if let Some((side, hazard)) =
            hazards.find_map(|(side, script)| Some((side, script.hazard.as_ref()?)))
        {
            // Its own `try` may have caught a refusal, or `doc-available` have denied a file.
            let why = format!("{hazard}, which the confined BaseX may refuse");
            Unconfirmed::Unsupported { culprit: culprit(trial.question, side), why }
        } else {
            Unconfirmed::NoDifference { documents }
        })
    }

    /// The expression, and its error, that kept the search from seeing a difference if there is one.
    fn fault(&self) -> Option<(usize, Option<&str>)> {
        let [first, second] = &self.troubles;
        let always_fails = |trouble: &Trouble| trouble.errors >= self.tried.max(1);
        if let Some(side) = self.troubles.iter().position(always_fails) {
            return Some((side, self.troubles[side].error.as_deref()));
        }
        // A refusal of the second update also shows in the row of the first.
        if let Some(side) = self.troubles.iter().rposition(|trouble| trouble.refusal.is_some()) {
            return Some((side, self.troubles[side].refusal.as_deref()));
        }
        // It may have failed wherever it had something to do, but a few documents do not show that.
        let (side, error) = match self.has_changed_a_document {
            _ if self.built < self.allowance => return None,
            false => (1, second.error.as_ref()?),
            true if self.was_compared => return None,
            true => (0, self.later_error.as_ref().or(first.error.as_ref())?),
        };
        Some((side, Some(error)))
    }
}

fn culprit(question: Question, side: usize) -> Culprit {
    match question {
        Question::Changes => [Culprit::Query, Culprit::Update][side],
        Question::Commutes => [Culprit::FirstUpdate, Culprit::SecondUpdate][side],
    }
}

fn failure(question: Question, side: usize, error: Option<&str>) -> Unconfirmed {
    let error = error.unwrap_or_default().to_owned();
    Unconfirmed::Failed { culprit: culprit(question, side), error }
}
