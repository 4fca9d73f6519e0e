//! One schema with its documents and expressions, and what BaseX makes of each pair.

use fastrand::Rng;
use itertools::Itertools;

use super::random_terms::generate;
use super::samples::Forest;
use super::setting::{DOCUMENTS, Setting};
use super::subject::{Subject, modules};
use super::term::Term;
use crate::basex::{BaseX, Batch, Question, Report, Row};
use crate::source::{Error, Result};

const MOST_TAGS_UPDATED: usize = 90;
/// How many batches of updates a round may try, to get enough that change a document.
const MOST_BATCHES: usize = 200;

/// How many expressions a round has.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub queries: usize,
    pub updates: usize,
    /// How many of the updates are also tried against each other.
    pub commuting: usize,
    /// How many of the conflicts are put to the bounded policies, which are slow.
    pub bounded: usize,
}

impl Size {
    pub const FULL: Self = Self { queries: 120, updates: 36, commuting: 20, bounded: 40 };
}

/// Two expressions that BaseX has compared on at least one document, by their places.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub question: Question,
    /// A query, or for [`Question::Commutes`] an update.
    pub first: usize,
    pub update: usize,
    pub differs: bool,
}

pub(super) struct Round {
    pub seed: u64,
    pub size: Size,
    pub setting: Setting,
    /// Those that have a result on some document.
    pub queries: Vec<Subject>,
    /// Those that change some document.
    pub updates: Vec<Subject>,
    pub pairs: Vec<Pair>,
    /// The errors of the expressions that BaseX could evaluate on no document, each with its text.
    pub failures: Vec<String>,
}

impl Round {
    pub fn play(seed: u64, size: Size, basex: &mut BaseX) -> Result<Self> {
        let rng = &mut Rng::with_seed(seed);
        let setting = Setting::random(rng)?;
        let mut forests = vec![Forest::parse(&setting.texts)];
        let (queries, updates, pairs, failures) = Default::default();
        let mut round = Self { seed, size, setting, queries, updates, pairs, failures };
        for _ in 0..MOST_BATCHES {
            let wanted = (size.updates - round.updates.len()).min(size.updates.div_ceil(3));
            if wanted == 0 {
                break;
            }
            let updates = round.random_subjects("update", wanted, &forests, rng);
            round.add_updates(updates, &mut forests, rng, basex)?;
        }
        round.add_queries(round.random_subjects("query", size.queries, &forests, rng), basex)?;
        if round.conflicts().next().is_none() {
            let why = round.failures.first().map_or("no result changes", String::as_str);
            return Err(Error::new(format!("BaseX does not run the test's expressions: {why}")));
        }
        round.commute(&rng.choose_multiple(0..round.updates.len(), size.commuting), basex)?;
        Ok(round)
    }

    pub fn conflicts(&self) -> impl Iterator<Item = Pair> {
        self.pairs.iter().copied().filter(|pair| pair.differs)
    }

    pub fn first(&self, pair: Pair) -> &Subject {
        match pair.question {
            Question::Changes => &self.queries[pair.first],
            Question::Commutes => &self.updates[pair.first],
        }
    }

    pub fn subjects(&self, pair: Pair) -> [&Subject; 2] {
        [self.first(pair), &self.updates[pair.update]]
    }

    /// Half are steered by the documents, the first of `forests`, and half by what an update left.
    fn random_subjects(
        &self,
        sort: &'static str,
        count: usize,
        forests: &[Forest],
        rng: &mut Rng,
    ) -> Vec<Subject> {
        let sizes =
            if sort == "update" { [0, 0, 0, 1, 1, 1, 2, 3] } else { [0, 1, 1, 2, 2, 2, 3, 4] };
        let term = |_| {
            let forest = &forests[if rng.bool() { 0 } else { rng.usize(..forests.len()) }];
            let size = sizes[rng.usize(..sizes.len())];
            let term = generate(sort, size, forest, self.setting.atomic_externals, rng)?;
            Some((term, rng.usize(..4) == 0))
        };
        let terms = (0..20 * count).filter_map(term).unique_by(|(term, _)| modules(term, false).0);
        terms.take(count).map(|(term, imports)| Subject::new(term, imports)).collect()
    }

    /// Keeps those that change something, and what they make of the documents. An update that
    /// changes nodes of many names hides every subtle conflict behind a plain one, so few are kept.
    fn add_updates(
        &mut self,
        updates: Vec<Subject>,
        forests: &mut Vec<Forest>,
        rng: &mut Rng,
        basex: &mut BaseX,
    ) -> Result<()> {
        let probe =
            |test| Subject::new(Term::text("query", format!("count(//{test})")), false).script;
        let probes = ["*:r", "*:a", "*:b", "*:c", "*:d", "*:e", "@*", "text()"].map(probe);
        let scripts = updates.iter().map(|update| &update.script);
        let batch = Batch::product(Question::Changes, &self.setting.texts, &probes, scripts);
        let answer = basex.run(&Batch { copies: true, ..batch })?;
        for (number, (update, report)) in updates.into_iter().zip(answer.updates).enumerate() {
            let shows = |row: &&Report| row.differences.iter().any(|it| it.update == number);
            let is_narrow = answer.rows.iter().filter(shows).count() <= 3 || rng.usize(..4) == 0;
            let is_small = |text: &String| text.matches('<').count() <= MOST_TAGS_UPDATED;
            let will_do = report.changed > 0 && is_narrow && report.results.iter().all(is_small);
            if self.has_run(&update, &report) && will_do {
                let updated = Forest::parse_updated(&report.results, &forests[0]);
                forests.extend((!updated.documents.is_empty()).then_some(updated));
                self.updates.push(update);
            }
        }
        Ok(())
    }

    fn add_queries(&mut self, queries: Vec<Subject>, basex: &mut BaseX) -> Result<()> {
        let [rows, updates] = [&queries, &self.updates].map(|all| all.iter().map(|it| &it.script));
        let batch = Batch::product(Question::Changes, &self.setting.texts, rows, updates);
        let reports = basex.run(&batch)?.rows;
        for (query, report) in queries.into_iter().zip(reports) {
            if self.has_run(&query, &report) {
                self.add_pairs(Question::Changes, self.queries.len(), &report);
                self.queries.push(query);
            }
        }
        Ok(())
    }

    fn commute(&mut self, chosen: &[usize], basex: &mut BaseX) -> Result<()> {
        let scripts = self.updates.iter().map(|update| &update.script);
        let row = |(place, &first): (usize, &usize)| Row {
            script: &self.updates[first].script,
            updates: chosen[place..].to_vec(),
        };
        let batch = Batch::product(Question::Commutes, &self.setting.texts, [], scripts);
        let batch = Batch { rows: chosen.iter().enumerate().map(row).collect(), ..batch };
        let reports = basex.run(&batch)?.rows;
        for (&first, report) in chosen.iter().zip(reports) {
            self.add_pairs(Question::Commutes, first, &report);
        }
        Ok(())
    }

    fn add_pairs(&mut self, question: Question, first: usize, report: &Report) {
        for &update in &report.compared {
            let differs = report.differences.iter().any(|found| found.update == update);
            self.pairs.push(Pair { question, first, update, differs });
        }
    }

    fn has_run(&mut self, subject: &Subject, report: &Report) -> bool {
        let has_run = report.errors < DOCUMENTS;
        if !has_run {
            let error = report.error.as_deref().unwrap_or_default();
            self.failures.push(format!("{error}: {}", subject.text));
        }
        has_run
    }
}
