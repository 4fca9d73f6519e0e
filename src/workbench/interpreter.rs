//! Carries rows between the typed relations of the analysis and the run-time evaluator.

use std::sync::Arc;

use super::Labels;
use super::vocabulary::Meaning;
use crate::analysis::{Relations, Universe};
use crate::datalog::{Database, Facts, Options, Program};
use crate::source::{Error, Result};

/// Without these, every pair would be independent.
const INDISPENSABLE: [&str; 2] = ["pair", "conflict"];

/// Checks that the analysis can exchange rows with `program`.
pub(super) fn check_interface(program: &Program) -> Result<()> {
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
pub(super) fn evaluate(
    program: &Arc<Program>,
    relations: &mut Relations,
    options: &Options,
    labels: Option<&Labels>,
) -> Result<Database> {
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
    let database = Universe::with_current(|universe| {
        facts.evaluate(&mut Meaning { vocabulary: program.vocabulary(), universe, labels }, options)
    })?;
    for (name, _, table) in &mut tables {
        if let Some(id) = program.find_relation(name) {
            table.fill(&mut database.rows(id));
        }
    }
    Ok(database)
}
