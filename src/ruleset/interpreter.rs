//! Carries rows between the typed relations of the analysis and the run-time evaluator.

use std::sync::Arc;

use super::vocabulary::{Lookup, Meaning};
use crate::datalog::{Database, Facts, Options, Program};
use crate::domain::Universe;
use crate::source::{Error, Result};
use crate::storage::Relations;

/// Without these, every pair would be independent.
const INDISPENSABLE: [&str; 2] = ["pair", "conflict"];

/// A run that reaches a limit with fewer rows than this for each edge has too many chains, and no
/// faulty rule. It counts as over its budget, so that a batch is split and a lone pair may conflict.
const ROWS_PER_EDGE: u64 = 64;

/// Checks that the analysis can exchange rows with `program`.
pub(crate) fn check_interface(program: &Program) -> Result<()> {
    for (name, types, _) in Relations::default().tables() {
        let Some(id) = program.find_relation(name) else { continue };
        if program.column_types(id) != types {
            return Err(Error::new(format!("`{name}` has other columns than the built-in one"))
                .at(program.relation(id).location.clone())
                .with_help(format!(
                    "keep `{name}({})`, or choose another name",
                    types.join(", ")
                )));
        }
    }
    let missing = INDISPENSABLE.into_iter().find(|name| program.find_relation(name).is_none());
    missing.map_or(Ok(()), |name| Err(undeclared(name)))
}

fn undeclared(name: &str) -> Error {
    Error::new(format!("the analysis needs the relation `{name}`, which no rule file declares"))
        .with_help("compare your files with those that `xindep rules export` writes")
}

/// Does what [`Engine::run`](crate::Engine::run) does, and also gives the rows as words.
/// There are none if the run used up its budget.
pub(crate) fn evaluate(
    program: &Arc<Program>,
    relations: &mut Relations,
    options: &Options,
    labels: Option<Lookup<'_>>,
) -> Result<Option<Database>> {
    let mut tables = relations.tables();
    let mut facts = Facts::new(program);
    for (name, _, table) in &tables {
        let (id, mut outcome) = (program.find_relation(name), Ok(()));
        table.for_each_row(&mut |row| {
            if outcome.is_ok() {
                outcome = id.ok_or_else(|| undeclared(name)).and_then(|id| facts.insert(id, row));
            }
        });
        outcome?;
    }
    let evaluated = Universe::with_current(|universe| {
        let (fuel, vocabulary) = (universe.fuel, program.vocabulary());
        let evaluated = facts.evaluate(&mut Meaning { vocabulary, universe, labels }, options);
        if evaluated.is_err() && fuel - universe.fuel > options.limits.rows / ROWS_PER_EDGE {
            universe.fuel = 0;
        }
        (universe.fuel > 0).then_some(evaluated)
    });
    let Some(database) = evaluated.transpose()? else { return Ok(None) };
    for (name, _, table) in &mut tables {
        if let Some(id) = program.find_relation(name) {
            table.fill(&mut database.rows(id));
        }
    }
    Ok(Some(database))
}
