//! Entry points that may both read and write, each against every one that writes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::analyzer::Analyzer;
use super::batch::Batch;
use super::parallel::in_parallel;
use super::summary::Summary;
use crate::domain::{Subject, Universe};
use crate::explain::{Footprint, Outcome};
use crate::inference::{Part, Session, Settings, Widening, weight};
use crate::lower::{Category, Outlines};
use crate::source::{Error, Result};
use crate::syntax::Expression;

/// Enough to share the work on their modules' global variables, and few enough to share out evenly.
const ENTRIES_IN_A_JOB: usize = 16;

/// What each of some expressions reads and writes, and which of them can change which.
#[derive(Debug)]
pub struct Survey {
    footprints: Vec<Result<Footprint>>,
    /// By reader and writer. The warnings are in the footprints.
    outcomes: FxHashMap<(usize, usize), Result<Outcome>>,
}

impl Survey {
    /// What the expression with this index reads and writes, or why it cannot be analysed.
    ///
    /// # Panics
    ///
    /// If there is no such expression.
    pub fn footprint(&self, index: usize) -> Result<&Footprint, &Error> {
        self.footprints[index].as_ref()
    }

    /// Whether `writer` can change the result of `reader`. There is none unless `writer` writes.
    ///
    /// # Panics
    ///
    /// If there is no such expression.
    pub fn outcome(&self, reader: usize, writer: usize) -> Option<Result<&Outcome, &Error>> {
        match (self.footprint(reader), self.footprint(writer)) {
            (_, Ok(footprint)) if footprint.writes.is_empty() => None,
            (Err(error), _) | (_, Err(error)) => Some(Err(error)),
            _ => self.outcomes.get(&(reader, writer)).map(Result::as_ref),
        }
    }
}

/// An expression as a query, and as an update if it may be one.
type Roles = (Subject, Option<Subject>);

fn add(session: &mut Session, entry: &Expression, universe: &mut Universe) -> Result<Roles> {
    // An update of the Update Facility has no result, and depends on what it reads to make it.
    let reader = (session.add(entry, Part::Query, universe))
        .or_else(|error| session.add(entry, Part::Reader, universe).map_err(|_| error))?;
    let lowered = &session.member(reader).lowered;
    let may_write = lowered.may_write && lowered.category != Category::Query;
    Ok((reader, may_write.then(|| session.add(entry, Part::Update, universe)).transpose()?))
}

/// The outlines of the large ones among `entries`, which take most of the lowering's time.
///
/// They need nothing of their batch, so all cores can work on them. Which entries share a session
/// does not depend on how many cores there are.
fn outline_large(
    settings: &Settings,
    entries: &[Expression],
    progress: &(dyn Fn(usize) + Sync),
) -> FxHashMap<usize, Outlines> {
    if !settings.outside.dialect.meaning().is_database {
        return FxHashMap::default();
    }
    // Neighbours tend to be large together, so each job takes entries from all over.
    let jobs = entries.len().div_ceil(ENTRIES_IN_A_JOB);
    let found = in_parallel((0..jobs).collect(), |first| {
        let (mut session, mut universe) = Session::new(settings);
        let own = entries.iter().enumerate().skip(first).step_by(jobs);
        own.filter(|(_, entry)| !entry.is_library())
            .filter_map(|(at, entry)| Some((at, session.outlines(entry, &mut universe)?)))
            .inspect(|_| progress(1))
            .collect()
    });
    found.into_iter().collect()
}

impl Analyzer {
    /// Analyses each of `entries` once, and decides each against every one that writes.
    ///
    /// `progress` is told each time how many more steps are done, of two for each entry.
    pub fn survey(&self, entries: &[Expression], progress: &(dyn Fn(usize) + Sync)) -> Survey {
        let settings = self.settings.for_expressions(entries);
        let mut large = outline_large(&settings, entries, progress);
        let (mut session, mut universe) = Session::new(&settings);
        let roles = entries.iter().enumerate().map(|(at, entry)| {
            match large.remove(&at) {
                Some(outlines) => session.expect(entry, outlines),
                None => progress(1),
            }
            add(&mut session, entry, &mut universe)
        });
        let roles: Vec<Result<Roles>> = roles.collect();
        let shown = AtomicUsize::new(0);
        let show =
            |done: usize| progress(done.saturating_sub(shown.fetch_max(done, Ordering::Relaxed)));
        let survey = survey(&session, universe, &roles, &show).unwrap_or_else(|error| Survey {
            footprints: vec![Err(error); entries.len()],
            outcomes: FxHashMap::default(),
        });
        show(entries.len());
        survey
    }
}

fn survey(
    session: &Session,
    universe: Universe,
    roles: &[Result<Roles>],
    show: &(dyn Fn(usize) + Sync),
) -> Result<Survey> {
    let found = Mutex::new(FxHashMap::<Subject, Footprint>::default());
    let found_so_far = || found.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let inspector = |summary: &mut Summary, universe: &Universe| {
        let (rows, findings) = (summary.rows.as_ref(), &mut summary.findings);
        for (subject, footprint) in Footprint::of_all(session, rows, findings, universe) {
            found_so_far().entry(subject).or_insert(footprint);
        }
    };
    let sound =
        || roles.iter().enumerate().filter_map(|(at, roles)| Some((at, *roles.as_ref().ok()?)));
    let mut writers = sound().filter_map(|(at, (_, writer))| Some((at, writer?))).collect_vec();
    let mut batch = Batch::new(session, universe, &writers.iter().map(|it| it.1).collect_vec())?;
    batch.inspect(&inspector);
    writers.retain(|(_, writer)| found_so_far().get(writer).is_none_or(|it| !it.writes.is_empty()));

    let readers = sound().map(|(at, (reader, _))| (at, reader));
    let (places, pairs): (Vec<_>, Vec<_>) = (readers.clone().cartesian_product(writers))
        .map(|((row, reader), (column, writer))| ((row, column), (reader, writer)))
        .unzip();
    let (universe, done) = (batch.universe.without_states(), AtomicUsize::new(0));
    let mut decided = batch.decide(&pairs, &|more| {
        show((done.fetch_add(more, Ordering::Relaxed) + more) * roles.len() / pairs.len().max(1));
    });
    let outcomes =
        places.into_iter().zip(&pairs).filter_map(|(at, it)| Some((at, decided.remove(it)?)));
    let outcomes = outcomes.collect();

    // With no writer, or under other rules, no pair has shown the chains of a reader.
    let left = readers.map(|it| it.1).filter(|it| !found_so_far().contains_key(it)).collect_vec();
    let pieces = weight::pieces(session, &left, universe.bound, &universe);
    let errors = in_parallel(pieces, |piece| {
        let mut universe = universe.clone();
        let summaries = Summary::infer(session, piece, &Widening::default(), &mut universe);
        let inspect = |mut summary| inspector(&mut summary, &universe);
        Vec::from_iter(summaries.map(|all| all.into_iter().for_each(inspect)).err())
    });
    errors.into_iter().next().map_or(Ok(()), Err)?;

    let footprints = roles.iter().map(|roles| {
        let (reader, writer) = roles.clone()?;
        let take = |subject| found_so_far().remove(&subject).unwrap_or_default();
        Ok(take(reader).with_writes_of(writer.map(take).unwrap_or_default()))
    });
    Ok(Survey { footprints: footprints.collect(), outcomes })
}
