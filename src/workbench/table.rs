//! Relations with their ids spelt out.

use itertools::Itertools;

use super::labels::{Labels, Used};
use super::rules::Rules;
use crate::analysis::Derivation;
use crate::datalog::{Program, RelationId, Word};
use crate::sorting::Ordered;
use crate::source::Result;

/// The rows of one relation, as text.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The relation's name.
    pub relation: String,
    /// The names of its columns.
    pub columns: Vec<String>,
    /// Its rows in alphabetical order, with each id as [`Labels`] shows it.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn new<'a>(
        program: &Program,
        id: RelationId,
        rows: impl Iterator<Item = &'a [Word]>,
        show: &dyn Fn(&str, Word) -> String,
    ) -> Self {
        let (relation, types) = (program.relation(id), program.column_types(id));
        let shown =
            |row: &[Word]| types.iter().zip(row).map(|(of, &word)| show(of, word)).collect_vec();
        Self {
            relation: relation.name.clone(),
            columns: relation.columns.iter().map(|column| column.name.clone()).collect(),
            rows: rows.map(shown).ordered().dedup().collect(),
        }
    }
}

/// A relation's name, the types of its columns, and its rows one after the other.
type Words = (&'static str, &'static [&'static str], Vec<Word>);

impl Derivation {
    /// What the ids in [`Self::relations`] stand for.
    ///
    /// ```
    /// use xindep::{Analyzer, Effect, Expression, Schema};
    ///
    /// let query = Expression::named("query", "/a/b")?;
    /// let update = Expression::named("update", "delete nodes /a/c")?;
    /// let derivation = Analyzer::new(Schema::options().any()?).derive(&query, &update)?;
    /// let labels = derivation.labels();
    /// let changes = &derivation.relations().changes;
    /// let &(_, site, state, _) = changes.iter().find(|row| row.3 == Effect::Removed).unwrap();
    /// assert_eq!(&labels[state], "a.c");
    /// assert_eq!(labels.location(site).unwrap().text(), "delete nodes /a/c");
    /// # Ok::<(), xindep::Error>(())
    /// ```
    pub fn labels(&self) -> Labels {
        self.labels_of(&self.words())
    }

    /// Every built-in relation as text, in the order of their names.
    pub fn tables(&self) -> Result<Vec<Table>> {
        let (rules, words) = (Rules::builtin(), self.words());
        let (program, labels) = (rules.program()?, self.labels_of(&words));
        let table = |(name, types, rows): &Words| {
            Ok(Table::new(
                program,
                program.relation_named(name)?,
                rows.chunks(types.len()),
                &|of, word| labels.show(of, word),
            ))
        };
        words.iter().ordered_by_key(|words| words.0).map(table).collect()
    }

    fn labels_of(&self, words: &[Words]) -> Labels {
        let mut used = Used::default();
        words.iter().for_each(|(_, types, rows)| used.add_rows(types, rows.chunks(types.len())));
        Labels::new(self, &used)
    }

    fn words(&self) -> Vec<Words> {
        let mut relations = self.relations().clone();
        let tables = relations.tables().into_iter().map(|(name, types, table)| {
            let mut words = Vec::new();
            table.for_each_row(&mut |row| words.extend(row));
            (name, types, words)
        });
        tables.collect()
    }
}
