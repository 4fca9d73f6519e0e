//! Decides which rules run, and when.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::join::{Join, Progress, Stop, over_limit};
use super::{Database, Limits, Options};
use crate::datalog::host::Host;
use crate::datalog::plan::{View, plans};
use crate::datalog::program::{Program, RuleId, Stratum};
use crate::source::Result;

/// The work that a plan may do for each row that it starts from, before another is tried.
const WORK_PER_ROW: u64 = 32;
/// Less work than this is not worth a second plan.
const LEAST_BUDGET: u64 = 4096;

pub(super) fn run(database: &mut Database, host: &mut dyn Host, options: &Options) -> Result<()> {
    let program = Arc::clone(&database.program);
    let mut fixpoint = Fixpoint {
        program: &program,
        database,
        host,
        limits: options.limits,
        progress: Progress::default(),
        preferred: FxHashMap::default(),
    };
    program.strata.iter().try_for_each(|stratum| fixpoint.stratum(stratum))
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

    /// Derives what follows from the new rows of the goal `delta`, or else from all rows.
    ///
    /// Driving from the delta is usually best, but it cannot undo a call, as in `a(x), b(f(x))`.
    /// So it takes turns with the written order, on growing budgets, until one of them finishes.
    fn fire(&mut self, id: RuleId, delta: Option<usize>) -> Result<()> {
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
