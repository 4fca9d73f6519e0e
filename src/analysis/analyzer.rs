//! The analyzer, and the questions that it answers.

use std::sync::Arc;

use itertools::Itertools;

use super::batch::{self, Batch};
use super::derivation::Derivation;
use crate::dialect::Dialect;
use crate::domain::Subject;
use crate::explain::{Chains, Matrix, Outcome, Reason, Verdict, distinct, listing, notes};
use crate::inference::{Engine, Part, Policy, Session, Settings};
use crate::models::Functions;
use crate::schema::Schema;
use crate::sorting::Order;
use crate::source::Result;
use crate::syntax::Expression;

/// Decides pairs over one schema. Cloning one is cheap.
#[derive(Clone)]
pub struct Analyzer {
    pub(crate) settings: Settings,
}

impl Analyzer {
    /// The budget that holds unless [`Self::with_budget`] sets another.
    pub const DEFAULT_BUDGET: u64 = 2_000_000;

    /// An analyzer with the built-in rules and [`Policy::Graph`].
    pub fn new(schema: Schema) -> Self {
        Self { settings: Settings::new(schema, Self::DEFAULT_BUDGET) }
    }

    /// Keeps chains in another way.
    pub fn with_policy(mut self, policy: Policy) -> Self {
        self.settings.set_policy(policy);
        self
    }

    /// Gives the bounded policies this k in the place of Table 3's. A lower one proves nothing.
    pub fn with_k(mut self, k: u32) -> Self {
        self.settings.k = Some(k);
        self
    }

    /// Gives up on an expression whose chains take more than so many edges between states. Its
    /// pairs are then [`Verdict::MayConflict`], with a warning. This is what bounds the memory.
    pub fn with_budget(mut self, edges: u64) -> Self {
        self.settings.budget = edges;
        self
    }

    /// Gives texts the meaning that an engine gives them. Without this, each pair has the dialect
    /// that one of its expressions was read in.
    pub fn with_dialect(mut self, dialect: Dialect) -> Self {
        self.settings.outside_mut().dialect = dialect;
        self
    }

    /// The dialect of [`Self::with_dialect`].
    pub fn dialect(&self) -> Dialect {
        self.settings.outside.dialect
    }

    /// Says that all at or below `address` is a store of its own, which fits `schema`.
    pub fn with_store(mut self, address: impl Into<String>, schema: Schema) -> Self {
        self.settings.add_store(address.into(), schema);
        self
    }

    /// Adds a table of functions, which counts before all earlier ones.
    pub fn with_functions(mut self, functions: Functions) -> Self {
        self.settings.outside_mut().functions.insert(0, functions);
        self
    }

    /// Says that the global variable `name`, as it is declared or as `Q{uri}local`, has this value.
    pub fn with_variable(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.outside.variables.push((name.into(), value.into()));
        self
    }

    /// Says that the unknown parts of an address, after its known start, hold no `/` and no `..`.
    pub fn with_plain_segments(mut self) -> Self {
        self.settings.outside.plain_segments = true;
        self
    }

    /// Says that external variables and the parameters of entry points come from a request, and so
    /// are no stored nodes and no functions.
    pub fn with_request_inputs(mut self) -> Self {
        self.settings.outside.request_inputs = true;
        self
    }

    /// Says that what `doc` or `collection` gives for `uri` fits the schema. `*` stands for all.
    /// Under a dialect, `uri` is an address, and all at or below it fits.
    pub fn with_document(mut self, uri: impl Into<String>) -> Self {
        self.settings.outside_mut().documents.push(uri.into());
        self
    }

    /// Says that external variables hold atomic values, unless their types say otherwise.
    pub fn with_atomic_externals(mut self) -> Self {
        self.settings.outside.atomic_externals = true;
        self
    }

    /// Runs other rules. The verdicts are then as sound as those rules are.
    pub fn with_engine(mut self, engine: Arc<dyn Engine>) -> Self {
        self.settings.engine = Some(engine);
        self
    }

    /// The schema that documents are taken to fit.
    pub fn schema(&self) -> &Schema {
        &self.settings.schema
    }

    /// Whether `update` can change the result of `query`.
    pub fn check(&self, query: &Expression, update: &Expression) -> Result<Outcome> {
        self.one(query, Part::Query, update)
    }

    /// Whether two updates give the same document in either order, which is then
    /// [`Verdict::Independent`].
    pub fn commute(&self, first: &Expression, second: &Expression) -> Result<Outcome> {
        let mut swapped = self.one(first, Part::Reader, second)?;
        let forward = self.one(second, Part::Reader, first)?;
        if let Some(Reason::Conflict(conflict)) = &mut swapped.reason {
            conflict.swapped = true;
        }
        let reason = Reason::of_both(swapped.reason, forward.reason);
        let warnings = distinct(forward.warnings.iter().chain(&swapped.warnings));
        Ok(Outcome {
            verdict: if reason.is_some() { Verdict::MayConflict } else { Verdict::Independent },
            reason,
            warnings: warnings.into_iter().cloned().collect(),
            leaves_schema: forward.leaves_schema.or(swapped.leaves_schema),
            k: forward.k.max(swapped.k),
        })
    }

    fn one(&self, reader: &Expression, part: Part, update: &Expression) -> Result<Outcome> {
        let (reader, update) = (std::slice::from_ref(reader), std::slice::from_ref(update));
        self.decide(reader, part, update, &|_| {}).outcomes.swap_remove(0)
    }

    /// Every query against every update, on all cores. Each outcome is what [`Self::check`] gives.
    pub fn matrix(&self, queries: &[Expression], updates: &[Expression]) -> Matrix {
        self.matrix_with_progress(queries, updates, &|_| {})
    }

    /// The same, telling `progress` each time how many more pairs have been decided.
    pub fn matrix_with_progress(
        &self,
        queries: &[Expression],
        updates: &[Expression],
        progress: &(dyn Fn(usize) + Sync),
    ) -> Matrix {
        self.decide(queries, Part::Query, updates, progress)
    }

    fn decide(
        &self,
        readers: &[Expression],
        part: Part,
        updates: &[Expression],
        progress: batch::Progress<'_>,
    ) -> Matrix {
        if let Some(paper) = &self.settings.paper {
            return paper.matrix(&self.settings, readers, updates, progress);
        }
        let groups = |all: &[Expression]| {
            (0..all.len())
                .into_group_map_by(|&index| all[index].dialect())
                .into_iter()
                .collect_vec()
        };
        let (rows, columns) = (groups(readers), groups(updates));
        if rows.len() <= 1 && columns.len() <= 1 {
            return self.decide_in_one_dialect(readers, part, updates, progress);
        }
        // A pair's dialect is its own, whatever else is in the batch.
        let mut outcomes = Vec::new();
        for ((_, rows), (_, columns)) in rows.iter().cartesian_product(&columns) {
            let some = |all: &[Expression], at: &[usize]| {
                at.iter().map(|&at| all[at].clone()).collect_vec()
            };
            let (readers, updates) = (some(readers, rows), some(updates, columns));
            let block = self.decide_in_one_dialect(&readers, part, &updates, progress);
            outcomes.extend(rows.iter().cartesian_product(columns).zip(block.outcomes));
        }
        outcomes.order_by_key(|&(place, _)| place);
        Matrix { updates: updates.len(), outcomes: outcomes.into_iter().map(|it| it.1).collect() }
    }

    fn decide_in_one_dialect(
        &self,
        readers: &[Expression],
        part: Part,
        updates: &[Expression],
        progress: batch::Progress<'_>,
    ) -> Matrix {
        let settings = self.settings.for_expressions(readers.iter().chain(updates));
        let (mut session, mut universe) = Session::new(&settings);
        let mut add = |all: &[Expression], part| -> Vec<Result<Subject>> {
            all.iter().map(|expression| session.add(expression, part, &mut universe)).collect()
        };
        let (readers, writers) = (add(readers, part), add(updates, Part::Update));
        let sound = |all: &[Result<Subject>]| all.iter().flatten().copied().collect_vec();
        let pairs = sound(&readers).into_iter().cartesian_product(sound(&writers)).collect_vec();
        progress(readers.len() * writers.len() - pairs.len());
        let mut decided = Batch::new(&session, universe, &sound(&writers))
            .map(|batch| batch.decide(&pairs, progress));
        let outcomes = readers.iter().cartesian_product(&writers).map(|(reader, writer)| {
            let pair = (reader.clone()?, writer.clone()?);
            let outcome = decided.as_mut().map_err(|error| error.clone())?.remove(&pair);
            outcome.unwrap_or_else(|| Err(crate::source::Error::new("the pair was not decided")))
        });
        Matrix { updates: updates.len(), outcomes: outcomes.collect() }
    }

    /// The chains of a query or an update: the `limit` shortest of each class.
    pub fn chains(&self, expression: &Expression, limit: usize) -> Result<Chains> {
        if let Some(paper) = &self.settings.paper {
            return paper.chains(&self.settings, expression, limit);
        }
        let (facts, k) = Derivation::of_expression(&self.settings, expression)?;
        let derivation = facts.complete()?;
        let Derivation { session, universe, subjects, .. } = &derivation;
        let is_update = subjects.iter().any(|&subject| session.member(subject).is_update);
        let findings = notes::findings(session, subjects, Some(derivation.relations()), universe);
        let warnings = findings.into_values().flat_map(|findings| findings.warnings).collect();
        Ok(Chains {
            is_update,
            k,
            groups: listing::groups(derivation.relations(), universe, is_update, limit),
            warnings,
        })
    }

    /// Every row that the rules derive for a pair.
    pub fn derive(&self, query: &Expression, update: &Expression) -> Result<Derivation> {
        Derivation::of_pair(&self.settings, query, update)?.complete()
    }
}
