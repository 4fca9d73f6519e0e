//! Why a row holds: the steps from it down to the schema and the source text.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Table, Trace};
use crate::core::Expr;
use crate::datalog::{Pattern, Premise, RelationId, RowId, Rule, Word};
use crate::domain::{Column, Effect};
use crate::source::{Location, Result, Source};

/// The most rows that are offered in the place of a missing one.
const MOST_NEAR_ROWS: usize = 5;

/// Claims that refer to each other by their places. The first is the one that is proved.
pub(crate) struct Proof<'a>(pub Vec<Claim<'a>>);

#[derive(Clone)]
pub(crate) struct Claim<'a> {
    pub relation: &'a str,
    /// `_` stands for any.
    pub values: Vec<String>,
    /// The first expression and the first state among them.
    pub(super) expr: Option<Word>,
    pub(super) state: Option<Word>,
    pub ground: Ground<'a>,
    pub premises: Vec<usize>,
    /// The rules of the steps that an abridged proof leaves out below this one.
    pub folded: Vec<&'a Rule>,
}

#[derive(Clone)]
pub(crate) enum Ground<'a> {
    Rule(&'a Rule),
    /// An input fact about this part of the query or the update.
    Source(&'a Location),
    Schema,
    /// Any other input fact.
    Given,
    /// No row matches.
    Absent,
    /// What the rows that match give, as in `max(count) = 2`.
    Aggregate(String),
}

impl<'a> Claim<'a> {
    /// The rule of this step, and then those that are folded into it.
    pub fn rules(&self) -> impl Iterator<Item = &'a Rule> {
        let own = if let Ground::Rule(rule) = self.ground { Some(rule) } else { None };
        own.into_iter().chain(self.folded.iter().copied())
    }
}

impl fmt::Display for Claim<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.relation, self.values.iter().format(", "))
    }
}

/// What there is to say about a fact that was asked for.
pub(crate) enum Explanation<'a> {
    /// The proof of the first of the rows that match.
    Holds { proof: Proof<'a>, matches: usize },
    Missing {
        /// The rows that differ from it in the fewest columns.
        nearest: Table,
        /// The rules whose heads could give it.
        rules: Vec<&'a Rule>,
    },
}

impl Trace {
    /// Proves a row that matches `fact`, an atom of constants, labels and `_`.
    pub(crate) fn explain(&mut self, fact: &Arc<Source>) -> Result<Explanation<'_>> {
        let pattern = self.pattern(fact)?;
        let relation = pattern.relation;
        let matches = self.database.matching(&pattern).map(|(row, _)| row).collect_vec();
        if let Some(&row) = matches.first() {
            return Ok(Explanation::Holds {
                proof: self.prove(relation, row),
                matches: matches.len(),
            });
        }
        let agreement = |row: &&[Word]| {
            row.iter().zip(&pattern.values).filter(|&(&word, &wanted)| wanted == Some(word)).count()
        };
        let near = self.database.rows(relation).max_set_by_key(agreement);
        let mut nearest = self.rows(relation, near.into_iter());
        nearest.rows.truncate(MOST_NEAR_ROWS);
        let rules = self.program().rules().map(|(_, rule)| rule);
        let rules = rules.filter(|rule| rule.may_derive(&pattern)).collect();
        Ok(Explanation::Missing { nearest, rules })
    }

    /// The proof of the conflict that is easiest to see, if there is any: the one on the shortest
    /// chain, and text that is merged only for want of another.
    pub(crate) fn prove_conflict(&self) -> Option<Proof<'_>> {
        let derived = self.derivation.relations();
        let order: FxHashMap<_, usize> = derived.overlap.iter().copied().zip(0..).collect();
        let row = derived.conflict.iter().position_min_by_key(|row| {
            let &&(_, _, observed, role, changed, effect) = row;
            let found = order.get(&(observed, changed)).unwrap_or(&usize::MAX);
            (effect == Effect::Merged, found, role, effect)
        })?;
        Some(self.prove(self.program().find_relation("conflict")?, row as RowId))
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
                let row = self.database.row(relation, id).unwrap_or_default();
                let pattern = Pattern { relation, values: row.iter().copied().map(Some).collect() };
                match self.database.step(relation, id) {
                    Some(step) => (pattern, Ground::Rule(program.rule(step.rule)), step.premises),
                    None => (pattern, self.origin(relation, row), Vec::new()),
                }
            }
            Premise::Absent(ref pattern) => (pattern.clone(), Ground::Absent, Vec::new()),
            Premise::Aggregate { aggregator, ref rows, column, result } => {
                let column = column.map(|index| &program.relation(rows.relation).columns[index]);
                let of = column.map_or("usize", |column| program.vocabulary().type_name(column.of));
                let over = column.map_or("", |column| &column.name);
                let text =
                    format!("{}({over}) = {}", aggregator.name(), self.labels.show(of, result));
                // The least or the greatest value is that of one row, which has a proof of its own.
                let witness = self.database.matching(rows).find(|(_, row)| match *premise {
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
        let values = types.into_iter().zip(values).map(|(of, value)| {
            value.map_or_else(|| "_".to_owned(), |word| self.labels.show(of, word))
        });
        let relation = &program.relation(relation).name;
        let (values, folded) = (values.collect(), Vec::new());
        (Claim { relation, values, expr, state, ground, premises: Vec::new(), folded }, premises)
    }

    /// Where an input fact comes from.
    fn origin(&self, relation: RelationId, row: &[Word]) -> Ground<'_> {
        let types = self.program().column_types(relation);
        let expr =
            types.iter().position(|&of| of == "Expr").map(|index| Expr::from_word(row[index]));
        match expr.and_then(|expr| self.labels.location(expr)) {
            Some(place) => Ground::Source(place),
            None if types.contains(&"Type") => Ground::Schema,
            None => Ground::Given,
        }
    }
}
