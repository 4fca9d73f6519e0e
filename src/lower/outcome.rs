//! From the state of a lowering to what is kept of it: the text itself, or its outline.

use crate::core::Expr;
use crate::lower::memo::{Gist, Outline, Outlines};
use crate::lower::whole::Whole;
use crate::lower::{Category, Lowered, Lowering, Purpose, keys};
use crate::syntax::Expression;

impl<'a> Lowering<'a, '_> {
    /// What is to be said of the text that is made of `exprs`.
    pub(super) fn gist(&self, exprs: &[Expr], category: Category) -> Gist {
        let open = self.stores.open_addresses.iter();
        let open = open.filter(|(expr, ..)| exprs.binary_search(expr).is_ok());
        Gist {
            category,
            may_write: self.effects.has_update
                || category == Category::Update
                || self.outside.anything.is_some()
                || !self.unknown_calls.is_empty(),
            open_addresses: open.map(|(_, place, name)| (place.clone(), name.clone())).collect(),
        }
    }

    /// The outlines of the text that is made of `exprs`, if it is too large.
    pub(super) fn outlines(
        &mut self,
        expression: &'a Expression,
        exprs: &[Expr],
        whole: Whole,
    ) -> Option<Outlines> {
        let wanted = self.outline(expression, exprs, whole)?;
        if self.target.purpose != Purpose::Result {
            return Some(Outlines { wanted, writes: None });
        }
        let whole = Whole { is_query: false, ..whole };
        let body = self.put_together(expression, whole);
        let writes = self.outline(expression, &self.target.core.reachable([body]), whole);
        Some(Outlines { wanted, writes })
    }

    fn outline(&self, expression: &Expression, exprs: &[Expr], whole: Whole) -> Option<Outline> {
        let warning = self.too_large(exprs.len())?.at(expression.location());
        Some(Outline {
            gist: self.gist(exprs, whole.category),
            sketch: self.sketch(exprs, whole.is_query),
            warnings: self.warnings.iter().cloned().chain([warning]).collect(),
        })
    }

    pub(super) fn outlined(
        mut self,
        expression: &Expression,
        start: usize,
        Outline { gist, sketch, warnings }: Outline,
    ) -> Lowered {
        self.warnings = warnings;
        let body = self.sketched(sketch);
        let exprs = self.target.core.reachable([body]);
        self.finished(expression, start, (body, exprs), gist, keys::KeyFacts::default())
    }

    /// Ends the text that started when the core had the length `start`.
    pub(super) fn finished(
        mut self,
        expression: &Expression,
        start: usize,
        (body, exprs): (Expr, Vec<Expr>),
        Gist { category, may_write, open_addresses }: Gist,
        keys: keys::KeyFacts,
    ) -> Lowered {
        self.target.core.keep(start, &exprs);
        let places = exprs.iter().filter_map(|expr| self.places.remove_entry(expr)).collect();
        Lowered {
            body,
            may_write,
            sees_own_writes: self.effects.are_seen && self.effects.has_update,
            renames: self.effects.has_rename,
            open_addresses,
            exprs,
            category,
            warnings: self.warnings,
            unknown_calls: self.unknown_calls,
            written_steps: (self.written_steps.into_iter())
                .flat_map(|(step, places)| places.into_iter().map(move |place| (step, place)))
                .collect(),
            keys,
            whole: expression.location(),
            places,
        }
    }
}
