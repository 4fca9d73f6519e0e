//! The questions that `ask` and `why` put to one run, of the full rules or of the paper's.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::parting::Parting;
use super::profile;
use super::proof::{Claim, Explanation, Ground, Proof};
use super::table::Table;
use crate::datalog::{Database, Pattern, Premise, Program, Question, RelationId, RowId, Word};
use crate::sorting::Ordered;
use crate::source::{Result, Source};

/// The most rows that are offered in the place of a missing one.
const MOST_NEAR_ROWS: usize = 5;

/// A run with proofs, and what its words stand for.
pub(super) trait Traced {
    fn database(&self) -> &Database;
    /// A value of the column type `of`.
    fn show(&self, of: &str, word: Word) -> String;
    /// Where an input fact with columns of these types comes from.
    fn origin(&self, types: &[&str], row: &[Word]) -> Ground<'_>;
    /// Reads an atom whose arguments are constants, labels or `_`.
    fn pattern(&mut self, text: &Arc<Source>) -> Result<Pattern>;
    /// The same pair, under a longer program.
    fn rerun(self: Box<Self>, program: Arc<Program>) -> Result<Box<dyn Traced>>;
    /// The row of `conflict` that is easiest to see, if there is any.
    fn conflict(&self) -> Option<RowId>;
    /// Where the chains that come closest go different ways.
    fn partings(&mut self) -> Vec<Parting>;
    /// The same claims, with fewer premises: the bookkeeping is left out.
    fn abridged<'a>(&self, proof: &Proof<'a>) -> Proof<'a>;
}

/// All that some rules derive for one pair, and how.
pub(crate) struct Inspection(pub(super) Box<dyn Traced>);

impl Inspection {
    /// Answers a question. Its rules, if it has any, become part of the run that is given back.
    pub fn ask(mut self, question: &Arc<Source>) -> Result<(Self, Vec<Table>)> {
        let tables = match self.program().question(question)? {
            Question::Relation(id) => vec![self.whole(id)],
            Question::Pattern => {
                let pattern = self.0.pattern(question)?;
                let rows = self.0.database().matching(&pattern).map(|(_, row)| row);
                vec![self.rows(pattern.relation, rows)]
            }
            Question::Rules { program, answers } => {
                self = Self(self.0.rerun(Arc::new(program))?);
                answers.into_iter().map(|id| self.whole(id)).collect()
            }
        };
        Ok((self, tables))
    }

    /// Every relation as text, in the order of their names.
    pub fn tables(&self) -> impl Iterator<Item = Table> {
        let relations = self.program().relations().ordered_by_key(|(_, relation)| &relation.name);
        relations.map(|(id, _)| self.whole(id))
    }

    /// The time and the rows of each rule.
    pub fn profile(&self) -> Table {
        profile::table(self.program(), self.0.database().costs())
    }

    pub fn has_conflict(&self) -> bool {
        self.0.conflict().is_some()
    }

    pub fn prove_conflict(&self) -> Option<Proof<'_>> {
        Some(self.prove(self.program().find_relation("conflict")?, self.0.conflict()?))
    }

    pub fn partings(&mut self) -> Vec<Parting> {
        self.0.partings()
    }

    pub fn abridged<'a>(&self, proof: &Proof<'a>) -> Proof<'a> {
        self.0.abridged(proof)
    }

    /// Reads an atom whose arguments are constants, labels or `_`.
    pub fn pattern(&mut self, fact: &Arc<Source>) -> Result<Pattern> {
        self.0.pattern(fact)
    }

    fn program(&self) -> &Program {
        self.0.database().program()
    }

    fn whole(&self, id: RelationId) -> Table {
        self.rows(id, self.0.database().rows(id))
    }

    fn rows<'a>(&self, id: RelationId, rows: impl Iterator<Item = &'a [Word]>) -> Table {
        Table::new(self.program(), id, rows, &|of, word| self.0.show(of, word))
    }

    /// Proves a row that matches `pattern`.
    pub fn explain(&self, pattern: Pattern) -> Explanation<'_> {
        let relation = pattern.relation;
        let matches = self.0.database().matching(&pattern).map(|(row, _)| row).collect_vec();
        if let Some(&row) = matches.first() {
            return Explanation::Holds { proof: self.prove(relation, row), matches: matches.len() };
        }
        let agreement = |row: &&[Word]| {
            row.iter().zip(&pattern.values).filter(|&(&word, &wanted)| wanted == Some(word)).count()
        };
        let near = self.0.database().rows(relation).max_set_by_key(agreement);
        let mut nearest = self.rows(relation, near.into_iter());
        nearest.rows.truncate(MOST_NEAR_ROWS);
        let rules = self.program().rules().map(|(_, rule)| rule);
        let rules = rules.filter(|rule| rule.may_derive(&pattern)).collect();
        Explanation::Missing { nearest, rules }
    }

    fn prove(&self, relation: RelationId, row: RowId) -> Proof<'_> {
        let mut found = vec![Premise::Row(relation, row)];
        let mut places = FxHashMap::default();
        let mut claims = Vec::new();
        while let Some(next) = found.get(claims.len()) {
            let (mut claim, premises) = self.claim(next);
            for premise in premises {
                let place = *places.entry(premise.clone()).or_insert(found.len());
                found.extend((place == found.len()).then_some(premise));
                claim.premises.push(place);
            }
            claims.push(claim);
        }
        Proof(claims)
    }

    /// A claim, and the premises that it still has to be linked to.
    fn claim(&self, premise: &Premise) -> (Claim<'_>, Vec<Premise>) {
        let program = self.program();
        let (Pattern { relation, values }, ground, premises) = match *premise {
            Premise::Row(relation, id) => {
                let row = self.0.database().row(relation, id).unwrap_or_default();
                let pattern = Pattern { relation, values: row.iter().copied().map(Some).collect() };
                match self.0.database().step(relation, id) {
                    Some(step) => (pattern, Ground::Rule(program.rule(step.rule)), step.premises),
                    None => {
                        (pattern, self.0.origin(&program.column_types(relation), row), Vec::new())
                    }
                }
            }
            Premise::Absent(ref pattern) => (pattern.clone(), Ground::Absent, Vec::new()),
            Premise::Aggregate { aggregator, ref rows, column, result } => {
                let column = column.map(|index| &program.relation(rows.relation).columns[index]);
                let of = column.map_or("usize", |column| program.vocabulary().type_name(column.of));
                let over = column.map_or("", |column| &column.name);
                let text = format!("{}({over}) = {}", aggregator.name(), self.0.show(of, result));
                // The least or the greatest value is that of one row, which has a proof of its own.
                let witness = self.0.database().matching(rows).find(|(_, row)| match *premise {
                    Premise::Aggregate { column: Some(index), .. } => row[index] == result,
                    _ => false,
                });
                let witness = witness.map(|(id, _)| Premise::Row(rows.relation, id));
                (rows.clone(), Ground::Aggregate(text), witness.into_iter().collect())
            }
        };
        let types = program.column_types(relation);
        let first = |wanted| values[types.iter().position(|&of| of == wanted)?];
        let (expr, state) = (first("Expr"), first("State"));
        let values = types
            .into_iter()
            .zip(values)
            .map(|(of, value)| value.map_or_else(|| "_".to_owned(), |word| self.0.show(of, word)));
        let relation = &program.relation(relation).name;
        let (values, folded) = (values.collect(), Vec::new());
        (Claim { relation, values, expr, state, ground, premises: Vec::new(), folded }, premises)
    }
}
