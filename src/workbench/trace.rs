//! One pair under rules read at run time, with the record of how each row came about.

use std::sync::{Arc, Mutex, PoisonError};

use super::labels::{Labels, Used};
use super::rules::Rules;
use super::table::Table;
use crate::analysis::{Analyzer, Derivation};
use crate::datalog::{Database, Options, Program, RelationId, RowId};
use crate::inference::{Engine, Part};
use crate::ruleset::{self, Meaning};
use crate::sorting::Ordered;
use crate::source::{Error, Result};
use crate::storage::Relations;
use crate::syntax::Expression;

/// All that some [`Rules`] derive for one pair, in their own relations too, and how.
pub struct Trace {
    pub(super) derivation: Derivation,
    pub(super) database: Database,
    pub(super) labels: Labels,
    facts: Relations,
}

/// The engine of one run, which keeps what the analysis has no place for.
struct Recorder {
    program: Arc<Program>,
    /// Those of an earlier run, by which these rules may name ids.
    labels: Option<Labels>,
    /// That of the last run: added constructs take several.
    database: Mutex<Option<Database>>,
}

impl Engine for Recorder {
    fn run(&self, relations: &mut Relations) -> Result<()> {
        let options = Options { proofs: true, profile: true, ..Options::default() };
        let find = self.labels.as_ref().map(|labels| |of: &str, text: &str| labels.find(of, text));
        let find = find.as_ref().map(|find| find as ruleset::Lookup<'_>);
        let database = ruleset::evaluate(&self.program, relations, &options, find)?;
        *self.database.lock().unwrap_or_else(PoisonError::into_inner) = database;
        Ok(())
    }
}

impl Rules {
    /// Runs these rules on a pair, with the schema and the options of `analyzer`.
    pub fn trace(
        &self,
        analyzer: &Analyzer,
        query: &Expression,
        update: &Expression,
    ) -> Result<Trace> {
        self.trace_reader(analyzer, (query, Part::Query), update)
    }

    /// The same for a query, or for an update that reads what `update` changes.
    pub(crate) fn trace_reader(
        &self,
        analyzer: &Analyzer,
        reader: (&Expression, Part),
        update: &Expression,
    ) -> Result<Trace> {
        let mut analyzer = analyzer.clone();
        // The widening and the bound are then exactly those of a run without custom rules.
        analyzer.settings.engine = None;
        if !self.is_builtin() {
            analyzer = analyzer.with_rules(self.clone());
        }
        let derivation = Derivation::of_reader(&analyzer.settings, reader, update)?;
        let facts = derivation.relations().clone();
        Trace::record(derivation, Arc::clone(self.program()?), facts, None)
    }
}

impl Trace {
    fn record(
        mut derivation: Derivation,
        program: Arc<Program>,
        facts: Relations,
        labels: Option<Labels>,
    ) -> Result<Self> {
        let recorder = Arc::new(Recorder { program, labels, database: Mutex::default() });
        derivation.session.settings.engine = Some(recorder.clone());
        let mut derivation = derivation.restarted(facts.clone()).complete()?;
        derivation.session.settings.engine = None;
        let database =
            Arc::into_inner(recorder).and_then(|kept| kept.database.into_inner().ok()?);
        let database = database.ok_or_else(|| Error::new("the rules did not run"))?;
        let mut used = Used::default();
        for (id, _) in database.program().relations() {
            used.add_rows(&database.program().column_types(id), database.rows(id));
        }
        Ok(Self { labels: Labels::new(&derivation, &used), derivation, database, facts })
    }

    /// The built-in relations, as typed rows.
    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// The relation called `name`, as text.
    pub fn table(&self, name: &str) -> Result<Table> {
        Ok(self.whole(self.program().relation_named(name)?))
    }

    /// Every relation as text, in the order of their names.
    pub fn tables(&self) -> impl Iterator<Item = Table> {
        let relations = self.program().relations().ordered_by_key(|(_, relation)| &relation.name);
        relations.map(|(id, _)| self.whole(id))
    }

    /// Checks the step that derived each row against its rule, without the evaluator that took it.
    /// Gives the number of steps.
    pub fn recheck(&mut self) -> Result<usize> {
        let (database, universe) = (&self.database, &mut self.derivation.universe);
        let program = database.program();
        universe.fuel = u64::MAX;
        let find = |of: &str, text: &str| self.labels.find(of, text);
        let mut meaning =
            Meaning { vocabulary: program.vocabulary(), universe, labels: Some(&find) };
        let rows = program
            .relations()
            .flat_map(|(id, _)| (0..database.rows(id).len() as RowId).map(move |row| (id, row)));
        rows.filter_map(|(id, row)| database.step(id, row))
            .try_fold(0, |count, step| database.recheck(&step, &mut meaning).map(|()| count + 1))
    }

    /// The same pair under a longer program, whose rules may name ids by their labels.
    pub(super) fn under(self, program: Arc<Program>) -> Result<Self> {
        Self::record(self.derivation, program, self.facts, Some(self.labels))
    }

    fn program(&self) -> &Program {
        self.database.program()
    }

    fn whole(&self, id: RelationId) -> Table {
        Table::new(self.program(), id, self.database.rows(id), &|of, word| {
            self.labels.show(of, word)
        })
    }
}
