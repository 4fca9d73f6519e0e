//! The time and the rows of each rule, on the run-time engine.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;

use super::table::Table;
use crate::datalog::{Cost, Options, Program};
use crate::inference::Engine;
use crate::ruleset;
use crate::sorting::Ordered;
use crate::source::Result;
use crate::storage::Relations;

/// An engine that adds up what each rule costs, over all the runs that end within their budget.
pub(crate) struct Profiler {
    program: Arc<Program>,
    costs: Mutex<Vec<Cost>>,
}

impl Profiler {
    pub fn new(program: &Arc<Program>) -> Self {
        let costs = Mutex::new(vec![Cost::default(); program.rules().count()]);
        Self { program: Arc::clone(program), costs }
    }

    pub fn table(&self) -> Table {
        table(&self.program, &self.costs.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Engine for Profiler {
    fn run(&self, relations: &mut Relations) -> Result<()> {
        let options = Options { profile: true, ..Options::default() };
        if let Some(database) = ruleset::evaluate(&self.program, relations, &options, None)? {
            let mut sums = self.costs.lock().unwrap_or_else(PoisonError::into_inner);
            sums.iter_mut().zip(database.costs()).for_each(|(sum, &cost)| *sum += cost);
        }
        Ok(())
    }
}

/// A row for each name of a rule, the slowest first.
pub(super) fn table(program: &Program, costs: &[Cost]) -> Table {
    let named = program
        .rules()
        .zip(costs)
        .map(|((_, rule), &cost)| ((rule.name.as_str(), rule.location.source().name()), cost));
    let sums = named.into_grouping_map().reduce(|mut sum, _, cost| {
        sum += cost;
        sum
    });
    let sums = sums.into_iter().ordered_by_key(|&(rule, cost)| (Reverse(cost.time), rule));
    let row = |((name, file), Cost { time, rows }): ((&str, &str), Cost)| {
        let time = format!("{:.3}", time.as_secs_f64() * 1000.0);
        vec![name.to_owned(), file.to_owned(), time, rows.to_string()]
    };
    Table {
        relation: "profile".into(),
        columns: ["rule", "file", "milliseconds", "rows"].map(String::from).into(),
        rows: sums.map(row).collect(),
    }
}
