//! The rows before and after a run, and how a run is to go.

use std::sync::Arc;
use std::time::Duration;

use super::table::{RowId, Table};
use crate::datalog::host::Word;
use crate::datalog::program::{Pattern, Program, RelationId, RuleId};
use crate::source::{Error, Result};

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
    /// Whether to record what each rule costs.
    pub profile: bool,
    pub limits: Limits,
}

/// What one rule took and gave in a run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub time: Duration,
    /// The rows that it was the first to derive.
    pub rows: u64,
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.time += other.time;
        self.rows += other.rows;
    }
}

/// The rows that a run starts from.
#[derive(Debug)]
pub(crate) struct Facts(pub(super) Database);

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
            costs: Vec::new(),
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
}

/// The rows that a run ended with.
#[derive(Debug)]
pub(crate) struct Database {
    pub(super) program: Arc<Program>,
    pub(super) tables: Vec<Table>,
    /// The slots of each rule that ran, with its constants in place.
    pub(super) frames: Vec<Vec<Word>>,
    pub(super) origins: Option<Origins>,
    /// By rule, in a run with a profile.
    pub(super) costs: Vec<Cost>,
}

impl Database {
    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// What each rule cost, in the order of the program's rules. Only a profiled run has any.
    pub(crate) fn costs(&self) -> &[Cost] {
        &self.costs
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
    pub(in crate::datalog) fn origin(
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
pub(super) struct Origins {
    /// For each relation, the number of its given rows.
    given: Vec<RowId>,
    /// For each relation and derived row, where its record starts.
    pub(super) starts: Vec<Vec<usize>>,
    pub(super) records: Vec<Word>,
}

impl Origins {
    pub fn new(tables: &[Table]) -> Self {
        let given = tables.iter().map(Table::len).collect();
        Self { given, starts: vec![Vec::new(); tables.len()], records: Vec::new() }
    }
}
