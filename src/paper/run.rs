//! Single runs of the paper's rules, and the chains that they end with.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dtd::Dtd;
use super::functions::Meaning;
use super::terms::Terms;
use super::translate::{Row, Translated, translate};
use crate::core::Role;
use crate::datalog::{Database, Facts, Limits, Options, Program, Word};
use crate::domain::{Column, Effect};
use crate::explain::Conflict;
use crate::inference::Settings;
use crate::source::{Error, Location, Result};
use crate::syntax::Expression;

/// How many rows a run may derive for each edge of the budget.
const ROWS_PER_EDGE: u64 = 2;

/// Runs rules over one DTD. The words of all its runs mean the same.
pub(crate) struct Runner {
    pub terms: Terms,
    limits: Limits,
}

/// A query or an update, as facts.
pub(crate) struct Side {
    pub(super) rows: Vec<Row>,
    pub(super) is_update: bool,
    pub(super) whole: Location,
}

/// The r, v, e and U of a run's whole query and update.
#[derive(Default)]
pub(crate) struct Inferred {
    pub(super) returned: Vec<u32>,
    pub(super) used: Vec<u32>,
    pub(super) built: Vec<u32>,
    /// Each c:c′, with the update expression that gives it.
    pub(super) changed: Vec<([u32; 2], Option<Cause>)>,
}

/// An update expression, and what it does.
type Cause = (Word, Effect);

impl Runner {
    pub fn new(settings: &Settings) -> Result<Self> {
        let rows = settings.budget.saturating_mul(ROWS_PER_EDGE);
        let limits = Limits { rows, ..Limits::default() };
        Ok(Self { terms: Terms::new(Dtd::new(&settings.schema)?), limits })
    }

    /// `expression` as the update if `as_update` says so, as the query if not, or else as what it is.
    pub fn side(&mut self, expression: &Expression, as_update: Option<bool>) -> Result<Side> {
        let letter = if as_update == Some(true) { 'u' } else { 'q' };
        let Translated { whole, mut rows, is_update } =
            translate(expression, letter, &mut self.terms)?;
        let is_empty = matches!(rows[..], [("empty", _)]);
        let message = match (as_update, is_update) {
            (Some(false), true) => "this is an update, but was given as the query",
            (Some(true), false) if !is_empty => "this is a query, but was given as an update",
            _ => {
                let is_update = as_update.unwrap_or(is_update);
                rows.push((if is_update { "update" } else { "query" }, vec![whole.word()]));
                return Ok(Side { rows, is_update, whole: expression.location() });
            }
        };
        Err(Error::new(message).at(expression.location()))
    }

    /// All that follows for `sides`, at `k` or else at their own. There is nothing past the budget.
    pub fn run(
        &mut self,
        program: &Arc<Program>,
        sides: &[&Side],
        k: Option<u32>,
        is_traced: bool,
    ) -> Result<Option<Database>> {
        let mut facts = Facts::new(program);
        let dtd = &self.terms.dtd;
        let mut give = |name, row: &[Word]| facts.insert(program.relation_named(name)?, row);
        dtd.sigma.iter().try_for_each(|tag| give("sigma", &[tag.word()]))?;
        dtd.start.iter().try_for_each(|tag| give("start", &[tag.word()]))?;
        dtd.reaches.iter().try_for_each(|pair| give("reaches", &pair.map(Word::from)))?;
        sides.iter().flat_map(|side| &side.rows).try_for_each(|(name, row)| give(name, row))?;
        k.iter().try_for_each(|k| give("given_k", &[k.word()]))?;
        let mark = self.terms.envs.values().len();
        let database = self.evaluate(program, facts, is_traced);
        // Only a trace shows environments, and they take as much memory as the chains.
        if !is_traced {
            self.terms.envs.truncate(mark);
        }
        database
    }

    /// What follows from the chains alone of a query and an update.
    pub(super) fn compare(
        &mut self,
        program: &Arc<Program>,
        query: &Inferred,
        update: &Inferred,
    ) -> Result<Option<Database>> {
        let mut facts = Facts::new(program);
        for (name, chains) in [("returned", &query.returned), ("used", &query.used)] {
            let id = program.relation_named(name)?;
            chains.iter().try_for_each(|chain| facts.insert(id, &[chain.word()]))?;
        }
        let id = program.relation_named("changed")?;
        update.changed.iter().try_for_each(|(pair, _)| facts.insert(id, &pair.map(Word::from)))?;
        self.evaluate(program, facts, false)
    }

    fn evaluate(
        &mut self,
        program: &Program,
        facts: Facts,
        is_traced: bool,
    ) -> Result<Option<Database>> {
        let options = Options { proofs: is_traced, profile: is_traced, limits: self.limits };
        let mut meaning = Meaning { vocabulary: program.vocabulary(), terms: &mut self.terms };
        facts.evaluate_within_limit(&mut meaning, &options)
    }

    /// A chain of each side that starts with `prefix`, where one of the two is no longer, if it can be.
    pub(super) fn meeting(
        &mut self,
        prefix: u32,
        (query, whole_query): (&Inferred, &Location),
        (update, whole_update): (&Inferred, &Location),
    ) -> Option<Conflict> {
        let joined =
            update.changed.iter().map(|row| (self.terms.concat(row.0[0], row.0[1], 0), row));
        let joined: Vec<_> = joined.collect();
        let terms = &self.terms;
        let distance = |chain| terms.prefixes(chain).position(|start| start == prefix);
        let changes = joined.into_iter().filter_map(|(chain, row)| Some((distance(chain)?, row)));
        let (beyond, &([kept, changed], site)) = changes.min_by_key(|&(beyond, _)| beyond)?;
        let returned = query.returned.iter().map(|&chain| (chain, Role::Subtree));
        let read = returned.chain(query.used.iter().map(|&chain| (chain, Role::Used)));
        let read = read.filter_map(|(chain, role)| Some((distance(chain)?, chain, role)));
        // What is changed below a used chain is no conflict with it.
        let (_, chain, role) =
            read.min_by_key(|&(far, _, role)| (beyond > 0 && role == Role::Used, far))?;
        let mut update_chain = terms.chain(kept, Some(changed));
        let effect = site.map_or(Effect::Anything, |site| site.1);
        for step in update_chain.steps.iter_mut().skip(update_chain.unchanged.unwrap_or(0)) {
            step.is_inserted = effect == Effect::Added;
        }
        Some(Conflict {
            query_chain: terms.chain(chain, None),
            role,
            query_location: whole_query.clone(),
            update_chain,
            effect,
            update_location: site.map_or(whole_update, |site| terms.place(site.0)).clone(),
            swapped: false,
            wildcard: None,
            only_if: None,
        })
    }

    /// The chain of the query and the chain of the update that have the longest start in common.
    pub fn closest(&mut self, both: &Inferred, [query, update]: [&Side; 2]) -> Option<Conflict> {
        let terms = &mut self.terms;
        let joined: Vec<u32> =
            both.changed.iter().map(|row| terms.concat(row.0[0], row.0[1], 0)).collect();
        let read = both.returned.iter().chain(&both.used);
        let starts: FxHashSet<u32> = read.flat_map(|&chain| terms.prefixes(chain)).collect();
        let common = |&chain| terms.prefixes(chain).find(|start| starts.contains(start));
        let prefix =
            joined.iter().filter_map(common).max_by_key(|&start| terms.prefixes(start).count())?;
        self.meeting(prefix, (both, &query.whole), (both, &update.whole))
    }
}

/// The rows of a relation of the interface.
pub(super) fn rows<'a>(
    database: &'a Database,
    name: &str,
) -> impl Iterator<Item = &'a [Word]> + use<'a> {
    database.program().find_relation(name).into_iter().flat_map(|id| database.rows(id))
}

impl Inferred {
    pub fn of(database: &Database) -> Self {
        let chains = |name| rows(database, name).map(|row| row[0] as u32).collect();
        let forms = [
            ("delete", Effect::Removed),
            ("insert", Effect::Added),
            ("rename", Effect::Renamed),
            // U does not say which of a replacement's chains come and which go.
            ("replace", Effect::Anything),
        ];
        let effects: FxHashMap<Word, Effect> = (forms.into_iter())
            .flat_map(|(name, effect)| rows(database, name).map(move |row| (row[0], effect)))
            .collect();
        let sites: FxHashMap<&[Word], (Word, Effect)> = rows(database, "u")
            .filter_map(|row| Some((&row[2..], (row[1], *effects.get(&row[1])?))))
            .collect();
        let change = |row: &[Word]| ([row[0] as u32, row[1] as u32], sites.get(row).copied());
        Self {
            returned: chains("returned"),
            used: chains("used"),
            built: chains("built"),
            changed: rows(database, "changed").map(change).collect(),
        }
    }
}
