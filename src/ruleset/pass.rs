//! Rule files that run between the runs of the others, and read their rows.

use std::sync::{Arc, LazyLock, OnceLock};

use itertools::Itertools;

use super::files::RuleFiles;
use super::vocabulary::{Meaning, vocabulary};
use crate::datalog::{Database, Facts, Options, Program, RelationId, Word};
use crate::domain::Universe;
use crate::source::{Error, Result, Source};
use crate::storage::Relations;

/// The files of `rules/passes`.
#[derive(Clone, Debug)]
pub(crate) struct Passes {
    pub added: Pass,
    pub measure: Pass,
}

impl Passes {
    /// The built-in ones, with those of `files` in their place.
    pub fn with(files: &RuleFiles) -> Result<Self> {
        let built_in = RuleFiles::built_in("passes");
        if let Some((_, other)) = files.iter().find(|(name, _)| built_in.get(name).is_none()) {
            let names = built_in.iter().map(|(name, _)| name).join(" and ");
            return Err(Error::new(format!("{} is no pass", other.name()))
                .with_help(format!("there are {names}")));
        }
        let passes = Self::of(&built_in.overlaid(files)?);
        if !files.is_empty() {
            passes.added.checked()?;
            passes.measure.checked()?;
        }
        Ok(passes)
    }

    fn of(files: &RuleFiles) -> Self {
        let pass = |name| Pass(Arc::new((files.get(name).cloned(), OnceLock::new())));
        Self { added: pass("added.rs"), measure: pass("measure.rs") }
    }
}

impl Default for Passes {
    fn default() -> Self {
        static BUILT_IN: LazyLock<Passes> =
            LazyLock::new(|| Passes::of(&RuleFiles::built_in("passes")));
        BUILT_IN.clone()
    }
}

/// One file, which is checked when it is first needed. It may use any built-in relation.
#[derive(Clone, Debug)]
pub(crate) struct Pass(Arc<(Option<Arc<Source>>, Lazily<Checked>)>);

type Lazily<T> = OnceLock<Result<T>>;

#[derive(Debug)]
struct Checked {
    program: Arc<Program>,
    /// The built-in relations that it uses, by their places among all.
    imported: Vec<(usize, RelationId)>,
    /// Those of them that it adds to, each with its `more_…`.
    extended: Vec<(usize, RelationId, RelationId)>,
}

/// The rows that a pass ended with.
pub(crate) struct Passed {
    database: Database,
    extended: Vec<(usize, RelationId, RelationId)>,
}

impl Pass {
    fn checked(&self) -> Result<&Checked> {
        let (source, checked) = &*self.0;
        let checked = checked.get_or_init(|| {
            check(source.as_ref().ok_or_else(|| Error::new("a built-in pass is missing"))?)
        });
        checked.as_ref().map_err(Error::clone)
    }

    /// Runs on `relations`, and on `more` rows of the pass's own relations.
    pub fn run(
        &self,
        relations: &mut Relations,
        more: &[(&str, Vec<Word>)],
        universe: &mut Universe,
    ) -> Result<Passed> {
        let Checked { program, imported, extended } = self.checked()?;
        let (mut facts, tables) = (Facts::new(program), relations.tables());
        for &(place, id) in imported {
            let mut outcome = Ok(());
            tables[place].2.for_each_row(&mut |row| {
                if outcome.is_ok() {
                    outcome = facts.insert(id, row);
                }
            });
            outcome?;
        }
        for (name, row) in more {
            facts.insert(program.relation_named(name)?, row)?;
        }
        let mut meaning = Meaning { vocabulary: program.vocabulary(), universe, labels: None };
        let database = facts.evaluate(&mut meaning, &Options::default())?;
        Ok(Passed { database, extended: extended.clone() })
    }
}

fn check(source: &Arc<Source>) -> Result<Checked> {
    let mut program = Program::new(vocabulary()?);
    let (mut imported, mut extended) = (Vec::new(), Vec::new());
    let words = source.text().split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let words: rustc_hash::FxHashSet<&str> = words.collect();
    for (place, (name, types, _)) in Relations::default().tables().into_iter().enumerate() {
        let more = format!("more_{name}");
        let is_used = words.contains(name) || words.contains(&*more);
        // Its own relations stay its own, whatever the other files come to call theirs.
        if !is_used || source.text().contains(&format!("\nrelation {name}(")) {
            continue;
        }
        let id = program.import(name, types, source)?;
        imported.push((place, id));
        if words.contains(&*more) {
            extended.push((place, id, program.import(&more, types, source)?));
        }
    }
    let program = program.with_files(std::slice::from_ref(source))?;
    imported.retain(|(_, id)| {
        extended.iter().any(|row| row.1 == *id)
            || program.rules().any(|(_, rule)| rule.reads().contains(id))
    });
    Ok(Checked { program: Arc::new(program), imported, extended })
}

impl Passed {
    /// The rows of one of the pass's own relations, which must have columns of these `types`.
    pub fn rows(&self, name: &str, types: &[&str]) -> Result<impl Iterator<Item = &[Word]>> {
        let program = self.database.program();
        let id = program.relation_named(name)?;
        if program.column_types(id) != types {
            return Err(Error::new(format!("this must be `{name}({})`", types.join(", ")))
                .at(program.relation(id).location.clone()));
        }
        Ok(self.database.rows(id))
    }

    /// Adds the rows of each `more_…` that are new, and says whether there are any.
    pub fn add_to(&self, relations: &mut Relations) -> bool {
        let (mut tables, mut has_grown) = (relations.tables(), false);
        for &(place, known, more) in &self.extended {
            let rows = self.database.rows(more);
            let new = rows.filter(|row| self.database.find(known, row).is_none()).collect_vec();
            if !new.is_empty() {
                let (table, mut old) = (&mut tables[place].2, Vec::new());
                table.for_each_row(&mut |row| old.push(row.to_vec()));
                table.fill(&mut old.iter().map(Vec::as_slice).chain(new));
                has_grown = true;
            }
        }
        has_grown
    }
}
