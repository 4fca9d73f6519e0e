//! A [`Trace`] of the full rules, as `ask` and `why` look at it.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::inspection::{Inspection, Traced};
use super::parting::Parting;
use super::proof::{Ground, Proof};
use super::trace::Trace;
use crate::core::Expr;
use crate::datalog::{Database, Pattern, Program, RowId, Word};
use crate::domain::{Column, Effect};
use crate::ruleset::Meaning;
use crate::source::{Result, Source};

impl From<Trace> for Inspection {
    fn from(trace: Trace) -> Self {
        Self(Box::new(trace))
    }
}

impl Traced for Trace {
    fn database(&self) -> &Database {
        &self.database
    }

    fn show(&self, of: &str, word: Word) -> String {
        self.labels.show(of, word)
    }

    fn origin(&self, types: &[&str], row: &[Word]) -> Ground<'_> {
        let expr = types.iter().position(|&of| of == "Expr").map(|at| Expr::from_word(row[at]));
        match expr.and_then(|expr| self.labels.location(expr)) {
            Some(place) => Ground::Source(place),
            None if types.contains(&"Type") => Ground::Schema,
            None => Ground::Given,
        }
    }

    fn pattern(&mut self, text: &Arc<Source>) -> Result<Pattern> {
        let (program, universe) = (self.database.program(), &mut self.derivation.universe);
        let find = |of: &str, text: &str| self.labels.find(of, text);
        let vocabulary = program.vocabulary();
        program.pattern(text, &mut Meaning { vocabulary, universe, labels: Some(&find) })
    }

    fn rerun(self: Box<Self>, program: Arc<Program>) -> Result<Box<dyn Traced>> {
        Ok(Box::new(self.under(program)?))
    }

    /// The one on the shortest chain, and text that is merged only for want of another.
    fn conflict(&self) -> Option<RowId> {
        let derived = self.derivation.relations();
        let order: FxHashMap<_, usize> = derived.overlap.iter().copied().zip(0..).collect();
        let row = derived.conflict.iter().position_min_by_key(|row| {
            let &&(_, _, observed, role, changed, effect) = row;
            let found = order.get(&(observed, changed)).unwrap_or(&usize::MAX);
            (effect == Effect::Merged, found, role, effect)
        });
        row.map(|row| row as RowId)
    }

    fn partings(&mut self) -> Vec<Parting> {
        self.closest_chains()
    }

    fn abridged<'a>(&self, proof: &Proof<'a>) -> Proof<'a> {
        proof.abridged()
    }
}
