//! Runs a program again and again, each time with one other row in one relation.

use std::sync::Arc;

use itertools::Itertools;

use super::database::{Database, Facts, Limits, Options};
use super::fixpoint;
use crate::datalog::host::{Host, Word};
use crate::datalog::program::{RelationId, Rule, Stratum};
use crate::source::Result;

/// A run in which only what depends on the question is repeated.
pub(crate) struct Responder {
    database: Database,
    question: RelationId,
    /// The question, and the relations that depend on it.
    dependent: Vec<RelationId>,
    /// The strata that derive those.
    strata: Vec<Stratum>,
}

impl Responder {
    /// The `facts` must have no rows in a relation that depends on `question`.
    pub(crate) fn new(facts: Facts, question: RelationId, host: &mut dyn Host) -> Result<Self> {
        let database = facts.evaluate(host, &Options::default())?;
        let program = database.program();
        let (mut dependent, mut next) = (vec![question], 0);
        while let Some(&read) = dependent.get(next) {
            let readers = program.rules().filter(|(_, rule)| rule.reads().contains(&read));
            let heads = readers.flat_map(|(_, rule)| rule.heads());
            dependent = dependent.into_iter().chain(heads).unique().collect();
            next += 1;
        }
        let is_repeated = |rule: &Rule| rule.heads().any(|head| dependent.contains(&head));
        let strata = (program.strata.iter())
            .filter(|stratum| stratum.rules.iter().any(|&id| is_repeated(program.rule(id))))
            .cloned()
            .collect();
        Ok(Self { database, question, dependent, strata })
    }

    /// All that follows where `row` is the one row of the question.
    pub(crate) fn ask(&mut self, row: &[Word], host: &mut dyn Host) -> Result<&Database> {
        let database = &mut self.database;
        self.dependent.iter().for_each(|relation| database.tables[relation.0].clear());
        database.tables[self.question.0].insert(row.iter().copied());
        let program = Arc::clone(&database.program);
        fixpoint::run(&program, &self.strata, database, host, Limits::default())
            .map_err(|failure| failure.error)?;
        Ok(database)
    }
}
