//! Verdicts and lists of chains, under the paper's rules.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::run::{Inferred, Runner, Side, rows};
use super::terms::FIRST;
use crate::datalog::Database;
use crate::explain::{Chain, ChainGroup, Chains, Matrix, Outcome, Reason, Verdict};
use crate::inference::Settings;
use crate::ruleset::Paper;
use crate::source::{Diagnostic, Error, Result};
use crate::syntax::Expression;

/// A side by its place among all of a matrix.
type Placed<'a> = (usize, &'a Side);

/// What comparing a pair at one k gives.
enum Found {
    Conflict(Reason),
    Nothing,
    TooMany(Diagnostic),
}

struct Decider<'a> {
    paper: &'a Paper,
    runner: Runner,
    given_k: Option<u32>,
    /// The chains of each side at each k.
    inferred: FxHashMap<(usize, u32), Rc<Inferred>>,
    /// The least k at which a side has used up the budget.
    given_up: FxHashMap<usize, u32>,
}

impl Paper {
    /// Every query against every update.
    pub fn matrix(
        &self,
        settings: &Settings,
        queries: &[Expression],
        updates: &[Expression],
        progress: &dyn Fn(usize),
    ) -> Matrix {
        let outcomes = match Decider::new(self, settings) {
            Ok(mut decider) => {
                let mut sides = |all: &[Expression], as_update| {
                    all.iter().map(|one| decider.runner.side(one, Some(as_update))).collect_vec()
                };
                let (queries, updates) = (sides(queries, false), sides(updates, true));
                let pairs = (0..).zip(&queries).cartesian_product((queries.len()..).zip(&updates));
                let decide = |((q, query), (u, update)): ((_, &Result<_>), (_, &Result<_>))| {
                    progress(1);
                    let [query, update] =
                        [query, update].map(|side| side.as_ref().map_err(Error::clone));
                    decider.decide((q, query?), (u, update?))
                };
                pairs.map(decide).collect()
            }
            Err(error) => vec![Err(error); queries.len() * updates.len()],
        };
        Matrix { updates: updates.len(), outcomes }
    }

    /// The r, v and e of a query, or the U of an update: the `limit` shortest of each.
    pub fn chains(
        &self,
        settings: &Settings,
        expression: &Expression,
        limit: usize,
    ) -> Result<Chains> {
        let mut decider = Decider::new(self, settings)?;
        let side = decider.runner.side(expression, None)?;
        let needed = decider.needed_k(&[&side])?;
        let k = settings.k.unwrap_or(needed.max(1));
        let inferred = decider.infer((0, &side), k)?.ok_or_else(|| too_many(&side, k))?;
        let terms = &decider.runner.terms;
        let group = |class, chains: Vec<(u32, Option<u32>)>| {
            let all = chains.iter().map(|&(chain, changed)| terms.chain(chain, changed));
            let order = |chain: &Chain| (chain.steps.len(), chain.to_string());
            let shortest = all.sorted_by_cached_key(order).take(limit).collect();
            ChainGroup { class, chains: shortest, more: chains.len() > limit }
        };
        let plain = |chains: &[u32]| chains.iter().map(|&chain| (chain, None)).collect_vec();
        let groups = if side.is_update {
            vec![group(
                "update",
                inferred.changed.iter().map(|row| (row.0[0], Some(row.0[1]))).collect(),
            )]
        } else {
            // The paper has no document node, which no update can change.
            let used = plain(&inferred.used).into_iter().filter(|row| row.0 != FIRST).collect();
            let (returned, built) = (plain(&inferred.returned), plain(&inferred.built));
            vec![group("return", returned), group("used", used), group("element", built)]
        };
        Ok(Chains { is_update: side.is_update, k: Some(needed), groups, warnings: Vec::new() })
    }
}

fn too_many(side: &Side, k: u32) -> Diagnostic {
    Diagnostic::new(format!("at k = {k}, there are more chains than the budget allows"))
        .at(side.whole.clone())
        .with_help("the paper's sets of chains grow exponentially with k: raise --budget, or leave out --paper")
}

impl<'a> Decider<'a> {
    fn new(paper: &'a Paper, settings: &Settings) -> Result<Self> {
        let (inferred, given_up) = Default::default();
        Ok(Self { paper, runner: Runner::new(settings)?, given_k: settings.k, inferred, given_up })
    }

    /// Table 3, in a run at k = 0, which has no chains.
    fn needed_k(&mut self, sides: &[&Side]) -> Result<u32> {
        let database = self.runner.run(&self.paper.program, sides, Some(0), false)?;
        let database = database.ok_or_else(|| too_many(sides[0], 0))?;
        let k = rows(&database, "needed_k").map(|row| row[0] as u32).max();
        k.ok_or_else(|| Error::new("these rules derive no `needed_k`").at(sides[0].whole.clone()))
    }

    fn has_given_up(&self, place: usize, k: u32) -> bool {
        self.given_up.get(&place).is_some_and(|&least| least <= k)
    }

    fn infer(&mut self, (place, side): Placed<'_>, k: u32) -> Result<Option<Rc<Inferred>>> {
        if !self.inferred.contains_key(&(place, k)) && !self.has_given_up(place, k) {
            match self.runner.run(&self.paper.program, &[side], Some(k), false)? {
                Some(database) => {
                    drop(self.inferred.insert((place, k), Inferred::of(&database).into()))
                }
                None => drop(self.given_up.insert(place, k)),
            }
        }
        Ok(self.inferred.get(&(place, k)).cloned())
    }

    fn decide(&mut self, query: Placed<'_>, update: Placed<'_>) -> Result<Outcome> {
        let needed = self.needed_k(&[query.1, update.1])?.max(1);
        let k = self.given_k.unwrap_or(needed);
        let (mut reason, mut warnings) = (Some(Reason::Budget), Vec::new());
        match self.compare(query, update, k)? {
            Found::Conflict(conflict) => reason = Some(conflict),
            Found::Nothing => reason = (k < needed).then_some(Reason::BoundTooLow { k, needed }),
            Found::TooMany(warning) => {
                warnings.push(warning);
                // A conflict among fewer chains is one among all.
                for lower in 1..k.min(3) {
                    if let Found::Conflict(conflict) = self.compare(query, update, lower)? {
                        (reason, warnings) = (Some(conflict), Vec::new());
                        break;
                    }
                }
            }
        }
        let verdict = if reason.is_some() { Verdict::MayConflict } else { Verdict::Independent };
        Ok(Outcome { verdict, reason, warnings, leaves_schema: None, k: Some(k) })
    }

    fn compare(&mut self, query: Placed<'_>, update: Placed<'_>, k: u32) -> Result<Found> {
        let (sides, given_up) = ([query.1, update.1], |side| Ok(Found::TooMany(too_many(side, k))));
        if let Some((_, side)) = [query, update].into_iter().find(|it| self.has_given_up(it.0, k)) {
            return given_up(side);
        }
        let Some(mut read) = self.infer(query, k)? else { return given_up(query.1) };
        let Some(mut changed) = self.infer(update, k)? else { return given_up(update.1) };
        let program = &self.paper.program;
        // Other rules may look at both sides anywhere, so they get one run of both.
        let database = match self.paper.is_built_in {
            true => self.runner.compare(program, &read, &changed)?,
            false => self.runner.run(program, &sides, Some(k), false)?,
        };
        let Some(database) = database else { return given_up(query.1) };
        if !self.paper.is_built_in {
            read = Inferred::of(&database).into();
            changed = Rc::clone(&read);
        }
        Ok(self
            .conflict(&database, sides, [&read, &changed])?
            .map_or(Found::Nothing, Found::Conflict))
    }

    /// The conflict on the shortest chain.
    fn conflict(
        &mut self,
        database: &Database,
        [query, update]: [&Side; 2],
        [read, changed]: [&Inferred; 2],
    ) -> Result<Option<Reason>> {
        let prefixes = rows(database, "conflict").map(|row| row[0] as u32);
        let Some(prefix) = prefixes.min_by_key(|&chain| self.runner.terms.prefixes(chain).count())
        else {
            return Ok(None);
        };
        let conflict = self.runner.meeting(prefix, (read, &query.whole), (changed, &update.whole));
        let conflict = conflict.ok_or_else(|| {
            Error::new("these rules derive a `conflict` that is no prefix of a chain of each side")
        })?;
        Ok(Some(Reason::Conflict(Box::new(conflict))))
    }
}
