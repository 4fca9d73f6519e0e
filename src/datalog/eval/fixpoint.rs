//! Decides which rules run, and when.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::database::{Cost, Database, Facts, Limits, Options, Origins};
use super::join::{Join, Progress, Stop, over_limit};
use super::planner::plans;
use super::table::Table;
use crate::datalog::host::Host;
use crate::datalog::plan::View;
use crate::datalog::program::{Program, RuleId, Stratum};
use crate::source::{Error, Result};

/// The work that a plan may do for each row that it starts from, before another is tried.
const WORK_PER_ROW: u64 = 32;
/// Less work than this is not worth a second plan.
const LEAST_BUDGET: u64 = 4096;

impl Facts {
    /// Derives all that follows.
    pub(crate) fn evaluate(self, host: &mut dyn Host, options: &Options) -> Result<Database> {
        self.attempt(host, options).map_err(|failure| failure.error)
    }

    /// The same, where reaching the limit of rows is no error, but gives nothing.
    pub(crate) fn evaluate_within_limit(
        self,
        host: &mut dyn Host,
        options: &Options,
    ) -> Result<Option<Database>> {
        match self.attempt(host, options) {
            Ok(database) => Ok(Some(database)),
            Err(failure) if failure.rows > options.limits.rows => Ok(None),
            Err(failure) => Err(failure.error),
        }
    }

    fn attempt(self, host: &mut dyn Host, options: &Options) -> Result<Database, Failure> {
        let mut database = self.0;
        let program = Arc::clone(&database.program);
        database.origins = options.proofs.then(|| Origins::new(&database.tables));
        if options.profile {
            database.costs = vec![Cost::default(); program.rules.len()];
        }
        run(&program, &program.strata, &mut database, host, options.limits)?;
        database.tables.iter_mut().for_each(Table::drop_indices);
        Ok(database)
    }
}

/// Why a run ended early, and how many rows it had derived by then.
pub(super) struct Failure {
    pub error: Error,
    rows: u64,
}

pub(super) fn run(
    program: &Program,
    strata: &[Stratum],
    database: &mut Database,
    host: &mut dyn Host,
    limits: Limits,
) -> Result<(), Failure> {
    let (progress, preferred) = Default::default();
    let mut fixpoint = Fixpoint { program, database, host, limits, progress, preferred };
    let outcome = strata.iter().try_for_each(|stratum| fixpoint.stratum(stratum));
    outcome.map_err(|error| Failure { error, rows: fixpoint.progress.rows })
}

struct Fixpoint<'a> {
    program: &'a Program,
    database: &'a mut Database,
    host: &'a mut dyn Host,
    limits: Limits,
    progress: Progress,
    /// The plan that finished first when a rule's plans last took turns on a delta.
    preferred: FxHashMap<(RuleId, Option<usize>), usize>,
}

impl Fixpoint<'_> {
    /// A round sees only the rows of earlier ones, so proofs are well-founded and shallow.
    fn stratum(&mut self, stratum: &Stratum) -> Result<()> {
        for &id in &stratum.rules {
            let rule = self.program.rule(id);
            self.database.frames[id.0] = rule.frame(self.host)?;
            rule.reads().for_each(|read| self.database.tables[read.0].settle());
        }
        stratum.rules.iter().try_for_each(|&rule| self.fire(rule, None))?;
        let mut grown = Vec::new();
        for round in 1.. {
            let tables = &mut self.database.tables;
            grown.extend(
                stratum.recursive.iter().filter(|(relation, _)| tables[relation.0].advance()),
            );
            if grown.is_empty() {
                break;
            }
            if let Some(growing) = self.progress.growing.filter(|_| round >= self.limits.rounds) {
                return Err(over_limit(self.program, growing, self.limits.rounds, "rounds"));
            }
            for (_, readers) in grown.drain(..) {
                readers.iter().try_for_each(|&(rule, goal)| self.fire(rule, Some(goal)))?;
            }
        }
        Ok(())
    }

    fn fire(&mut self, id: RuleId, delta: Option<usize>) -> Result<()> {
        if self.database.costs.is_empty() {
            return self.join(id, delta);
        }
        let (start, rows) = (Instant::now(), self.progress.rows);
        self.join(id, delta)?;
        self.database.costs[id.0] +=
            Cost { time: start.elapsed(), rows: self.progress.rows - rows };
        Ok(())
    }

    /// Derives what follows from the new rows of the goal `delta`, or else from all rows.
    ///
    /// Driving from the delta is usually best, but it cannot undo a call, as in `a(x), b(f(x))`.
    /// So it takes turns with the written order, on growing budgets, until one of them finishes.
    fn join(&mut self, id: RuleId, delta: Option<usize>) -> Result<()> {
        let rule = self.program.rule(id);
        let mut starting_rows = 0;
        for (nth, (goal, atom)) in rule.joined().enumerate() {
            let rows = self.database.tables[atom.relation.0].visible(View::of(goal, delta));
            if rows.is_empty() {
                return Ok(());
            }
            if nth == 0 || delta == Some(goal) {
                starting_rows += rows.len() as u64;
            }
        }
        let plans = plans(rule, delta);
        let mut budget =
            if plans.len() > 1 { LEAST_BUDGET + WORK_PER_ROW * starting_rows } else { u64::MAX };
        let first = self.preferred.get(&(id, delta)).copied().unwrap_or(0);
        let mut choice = first;
        loop {
            let join = Join::new(
                self.program,
                id,
                self.database,
                self.host,
                self.limits,
                &mut self.progress,
            );
            match join.run(&plans[choice], budget) {
                Ok(()) => break,
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Spent) => choice = (choice + 1) % plans.len(),
            }
            if choice == first {
                budget = budget.saturating_mul(4);
            }
        }
        if choice != first {
            self.preferred.insert((id, delta), choice);
        }
        Ok(())
    }
}
