//! Deciding many pairs: which of them share a run of the rules, and on which thread.
//!
//! The updates are inferred first, for how they widen the schema. Pairs with the same widening and
//! the same bound then form jobs. A pair's verdict depends on none of this grouping.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compare::{Inferred, Pair, compare, infer_and_compare};
use super::parallel::in_parallel;
use super::summary::Summary;
use crate::domain::{Bound, Subject, Universe};
use crate::explain::{Outcome, Reason, Verdict};
use crate::inference::{Policy, Session, Sight, Widening, weight};
use crate::source::Result;

pub(crate) type Progress<'a> = &'a (dyn Fn(usize) + Sync);
pub(super) type Inspector<'a> = &'a (dyn Fn(&mut Summary, &Universe) + Sync);
type Decided = Vec<(Pair, Result<Outcome>)>;

/// The schema and the chains over which a pair is analysed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct World {
    pub widening: Widening,
    pub bound: Bound,
}

/// The k at which a pair is analysed, and the k that a proof needs.
#[derive(Clone, Copy)]
pub(crate) struct Multiplicity {
    pub used: u32,
    needed: u32,
}

pub(crate) struct Batch<'a> {
    session: &'a Session,
    pub universe: Universe,
    /// The updates, on the schema itself and without a bound.
    updates: Vec<Summary>,
    sights: FxHashMap<Subject, Sight>,
    multiplicities: FxHashMap<(Subject, Widening), Result<u32>>,
    /// Is shown the chains of the queries, and may take their warnings out.
    inspector: Option<Inspector<'a>>,
}

impl<'a> Batch<'a> {
    pub fn new(session: &'a Session, mut universe: Universe, updates: &[Subject]) -> Result<Self> {
        let updates = Summary::infer(session, updates, &Widening::default(), &mut universe)?;
        let (sights, multiplicities) = Default::default();
        Ok(Self { session, universe, updates, sights, multiplicities, inspector: None })
    }

    /// Shows the chains of the updates to `inspector`, and later those of the queries.
    pub fn inspect(&mut self, inspector: Inspector<'a>) {
        self.updates.iter_mut().for_each(|summary| inspector(summary, &self.universe));
        self.inspector = Some(inspector);
    }

    fn summary(&self, update: Subject) -> &Summary {
        let index = self.updates.partition_point(|summary| summary.subjects.last() < Some(&update));
        &self.updates[index]
    }

    pub fn world(&mut self, (query, update): Pair) -> Result<(World, Option<Multiplicity>)> {
        let session = self.session;
        let whole = self.summary(update).findings[&update].widening.clone();
        // Other rules may look at any part of the schema.
        let widening = if whole.is_empty() || session.settings.engine.is_some() {
            Widening::clone(&whole)
        } else {
            let sight = self.sights.entry(query);
            let sight = sight.or_insert_with(|| {
                Sight::of(&session.member(query).lowered, &session.core, &self.universe)
            });
            whole.seen_by(sight, &self.universe)
        };
        if session.settings.policy == Policy::Graph {
            return Ok((World { widening, bound: Bound::None }, None));
        }
        let k_query = self.multiplicity(query, &widening)?;
        let needed =
            k_query.saturating_add(self.multiplicity(update, &Widening::default())?).max(1);
        let used = session.settings.k.unwrap_or(needed);
        let bound = session.bound(used, &widening, &self.universe);
        Ok((World { widening, bound }, Some(Multiplicity { used, needed })))
    }

    fn multiplicity(&mut self, subject: Subject, widening: &Widening) -> Result<u32> {
        let known = self.multiplicities.entry((subject, widening.clone()));
        known
            .or_insert_with(|| {
                self.session.required_multiplicity(subject, widening, &mut self.universe)
            })
            .clone()
    }

    pub fn decide(
        mut self,
        pairs: &[Pair],
        progress: Progress<'_>,
    ) -> FxHashMap<Pair, Result<Outcome>> {
        let mut decided = FxHashMap::with_capacity_and_hasher(pairs.len(), Default::default());
        let mut worlds = BTreeMap::<World, Vec<Pair>>::new();
        let mut bounds = Vec::new();
        for &pair in pairs {
            match self.world(pair) {
                // Without its widening, nothing can be proved of an update.
                Ok(_) if self.summary(pair.1).rows.is_none() => {
                    drop(decided.insert(pair, Ok(self.given_up(pair))))
                }
                Ok((world, k)) => {
                    worlds.entry(world).or_default().push(pair);
                    bounds.extend(k.map(|k| (pair, k)));
                }
                Err(error) => drop(decided.insert(pair, Err(error))),
            }
        }
        progress(decided.len());
        let jobs = worlds.iter().flat_map(|(world, pairs)| self.jobs(world, pairs)).collect();
        decided.extend(in_parallel(jobs, |(world, pairs)| {
            let outcomes = self.solve(world, &pairs);
            progress(pairs.len());
            outcomes
        }));
        for (pair, Multiplicity { used, needed }) in bounds {
            let Some(Ok(outcome)) = decided.get_mut(&pair) else { continue };
            outcome.k = Some(used);
            if used < needed && outcome.reason.is_none() {
                outcome.verdict = Verdict::MayConflict;
                outcome.reason = Some(Reason::BoundTooLow { k: used, needed });
            }
        }
        decided
    }

    fn given_up(&self, (query, update): Pair) -> Outcome {
        let findings = &self.summary(update).findings[&update];
        let warnings =
            [&self.session.member(query).lowered.warnings[..], &findings.warnings].concat();
        Outcome {
            verdict: Verdict::MayConflict,
            reason: Some(Reason::Budget),
            warnings,
            leaves_schema: None,
            k: None,
        }
    }

    /// The pairs of one world, cut by their queries.
    fn jobs<'w>(&self, world: &'w World, pairs: &[Pair]) -> Vec<(&'w World, Vec<Pair>)> {
        let queries: Vec<Subject> = pairs.iter().map(|pair| pair.0).unique().collect();
        let pieces = weight::pieces(self.session, &queries, world.bound, &self.universe);
        let mut by_query = pairs.iter().copied().into_group_map_by(|pair| pair.0);
        let pairs_of =
            |piece: &[Subject]| piece.iter().filter_map(|query| by_query.remove(query)).concat();
        pieces.into_iter().map(pairs_of).map(|pairs| (world, pairs)).collect()
    }

    /// Decides `pairs`, and halves them for as long as they use up a budget together.
    fn solve(&self, world: &World, pairs: &[Pair]) -> Decided {
        match self.attempt(world, pairs, true) {
            Ok(decided) => decided.into_iter().map(|(pair, outcome)| (pair, Ok(outcome))).collect(),
            Err(error) => pairs.iter().map(|&pair| (pair, Err(error.clone()))).collect(),
        }
    }

    fn halves(&self, world: &World, pairs: &[Pair]) -> Result<Vec<(Pair, Outcome)>> {
        let (first, second) = pairs.split_at(pairs.len() / 2);
        Ok([self.attempt(world, first, false)?, self.attempt(world, second, false)?].concat())
    }

    fn attempt(
        &self,
        world: &World,
        pairs: &[Pair],
        may_reuse: bool,
    ) -> Result<Vec<(Pair, Outcome)>> {
        let session = self.session;
        let is_custom = session.settings.engine.is_some();
        let queries: Vec<Subject> = pairs.iter().map(|pair| pair.0).unique().collect();
        let updates: Vec<Subject> = pairs.iter().map(|pair| pair.1).unique().collect();
        // A summary of many updates is worth comparing only if a good part of them is asked for.
        let wanted: FxHashSet<Subject> = updates.iter().copied().collect();
        let known = || {
            self.updates
                .iter()
                .filter(|summary| summary.subjects.iter().any(|update| wanted.contains(update)))
        };
        let reuse = may_reuse
            && !is_custom
            && world.bound == Bound::None
            && known().map(|summary| summary.subjects.len()).sum::<usize>() <= 4 * updates.len();
        let mut universe =
            if reuse { self.universe.clone() } else { self.universe.without_states() };
        universe.bound = world.bound;
        if is_custom {
            let decided = infer_and_compare(session, pairs, &world.widening, &mut universe)?;
            return decided.map_or_else(|| self.halves(world, pairs), Ok);
        }
        let inferred = if reuse {
            Vec::new()
        } else {
            Summary::infer(session, &updates, &Widening::default(), &mut universe)?
        };
        let changed: Vec<&Summary> =
            if reuse { known().collect() } else { inferred.iter().collect() };
        let mut read = Summary::infer(session, &queries, &world.widening, &mut universe)?;
        if let Some(inspector) = self.inspector {
            read.iter_mut().for_each(|summary| inspector(summary, &universe));
        }
        let mut decided = Vec::with_capacity(pairs.len());
        for (read, changed) in read.iter().cartesian_product(changed) {
            let is_here = |&(query, update): &Pair| {
                read.findings.contains_key(&query) && changed.findings.contains_key(&update)
            };
            let here: Vec<Pair> = pairs.iter().copied().filter(is_here).collect();
            if here.is_empty() {
                continue;
            }
            let (read, changed) =
                (Inferred { session, summary: read }, Inferred { session, summary: changed });
            let are_alone = read.summary.subjects.len() + changed.summary.subjects.len() == 2;
            decided.extend(
                match compare(read, changed, &here, are_alone, &world.widening, &mut universe)? {
                    Some(outcomes) => outcomes,
                    None if here.len() == 1 => self.attempt(world, &here, false)?,
                    None => self.halves(world, &here)?,
                },
            );
        }
        Ok(decided)
    }
}
