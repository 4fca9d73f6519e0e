//! Evaluates a program: stratum by stratum, semi-naively.

mod fixpoint;
mod join;
mod table;

use std::sync::Arc;

use super::check::Pattern;
use super::host::{Host, Word};
use super::program::{Program, RelationId, RuleId};
use crate::source::{Error, Result};
pub(crate) use table::RowId;
use table::Table;

/// Where a run stops with an error, so that no rule can hang it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The rows that rules may derive, in all relations together.
    pub rows: u64,
    /// The rounds that one recursive stratum may take.
    pub rounds: u64,
    /// The rows that joins may visit, and the values that `for` may try.
    pub work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { rows: 30_000_000, rounds: 100_000, work: 2_000_000_000 }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Whether to record how each row was first derived.
    pub proofs: bool,
    pub limits: Limits,
}

/// The rows that a run starts from.
#[derive(Debug)]
pub(crate) struct Facts(Database);

impl Facts {
    pub(crate) fn new(program: &Arc<Program>) -> Self {
        Self(Database {
            program: Arc::clone(program),
            tables: program
                .relations
                .iter()
                .map(|relation| Table::new(relation.columns.len()))
                .collect(),
            frames: vec![Vec::new(); program.rules.len()],
            origins: None,
        })
    }

    /// Adds a row to any relation, derived or not. Duplicates are dropped.
    pub(crate) fn insert(&mut self, relation: RelationId, row: &[Word]) -> Result<()> {
        let (declared, table) = (self.0.program.relation(relation), &mut self.0.tables[relation.0]);
        let problem = if row.len() != declared.columns.len() {
            format!("is given rows of {} values", row.len())
        } else if table.is_full() {
            "is given too many rows".to_owned()
        } else {
            table.insert(row.iter().copied());
            return Ok(());
        };
        Err(Error::new(format!("`{}` {problem}", declared.name)).at(declared.location.clone()))
    }

    /// Derives all that follows.
    pub(crate) fn evaluate(self, host: &mut dyn Host, options: &Options) -> Result<Database> {
        let mut database = self.0;
        database.origins = options.proofs.then(|| Origins::new(&database.tables));
        fixpoint::run(&mut database, host, options)?;
        database.tables.iter_mut().for_each(Table::drop_indices);
        Ok(database)
    }
}

/// The rows that a run ended with.
#[derive(Debug)]
pub(crate) struct Database {
    program: Arc<Program>,
    tables: Vec<Table>,
    /// The slots of each rule that ran, with its constants in place.
    frames: Vec<Vec<Word>>,
    origins: Option<Origins>,
}

impl Database {
    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// The relation's rows, in the order of their ids: given ones first, then round by round.
    pub(crate) fn rows(&self, relation: RelationId) -> impl ExactSizeIterator<Item = &[Word]> {
        let table = &self.tables[relation.0];
        (0..table.len()).map(|id| table.row(id))
    }

    pub(crate) fn row(&self, relation: RelationId, id: RowId) -> Option<&[Word]> {
        let table = &self.tables[relation.0];
        (id < table.len()).then(|| table.row(id))
    }

    pub(crate) fn find(&self, relation: RelationId, row: &[Word]) -> Option<RowId> {
        self.tables[relation.0].find(row)
    }

    /// The rows that match, found by a scan.
    pub(crate) fn matching(&self, pattern: &Pattern) -> impl Iterator<Item = (RowId, &[Word])> {
        (0..).zip(self.rows(pattern.relation)).filter(|(_, row)| pattern.matches(row))
    }

    /// The rule that derived a row, its frame, and a record that starts with the ids of the rows
    /// that it joined, and goes on with the values of its computed slots.
    pub(super) fn origin(
        &self,
        relation: RelationId,
        id: RowId,
    ) -> Option<(RuleId, &[Word], &[Word])> {
        let origins = self.origins.as_ref()?;
        let derived = id.checked_sub(origins.given[relation.0])?;
        let start = *origins.starts[relation.0].get(derived as usize)?;
        let rule = origins.records[start] as usize;
        Some((RuleId(rule), &self.frames[rule], &origins.records[start + 1..]))
    }
}

/// How each derived row was first derived.
#[derive(Debug)]
struct Origins {
    /// For each relation, the number of its given rows.
    given: Vec<RowId>,
    /// For each relation and derived row, where its record starts.
    starts: Vec<Vec<usize>>,
    records: Vec<Word>,
}

impl Origins {
    fn new(tables: &[Table]) -> Self {
        let given = tables.iter().map(Table::len).collect();
        Self { given, starts: vec![Vec::new(); tables.len()], records: Vec::new() }
    }
}
