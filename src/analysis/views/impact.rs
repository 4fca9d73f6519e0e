//! What one update does to the views, and to the schema.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use super::growth::{Growth, adopts, doubled_attributes, is_same};
use super::memory::Text;
use super::{Impact, Views};
use crate::analysis::analyzer::Analyzer;
use crate::analysis::compare::{Inferred, Pair, conflicts};
use crate::analysis::summary::Summary;
use crate::domain::{Effect, State, Subject, Universe};
use crate::explain::{Findings, Outcome, Reason, Verdict, conditions};
use crate::inference::{Part, Policy, Session, Widening};
use crate::keys::Condition;
use crate::source::{Diagnostic, Error, Result};
use crate::storage::Relations;
use crate::syntax::Expression;

/// An update whose chains have been inferred.
struct Update {
    session: Session,
    universe: Universe,
    subject: Subject,
    summary: Summary,
}

impl Views {
    pub(super) fn impact(&self, update: &Expression) -> Result<Arc<Impact>> {
        let text = Text::of(update);
        if let Some(known) = self.memory.get(&text) {
            return Ok(known);
        }
        let views = self.in_dialect_of(update)?;
        let impact = Arc::new(views.as_ref().unwrap_or(self).analyse(update)?);
        self.memory.insert(text, Arc::clone(&impact));
        Ok(impact)
    }

    /// These views in the dialect of `update`, if it has one and they have none. A widened schema
    /// cannot be taken along.
    pub(super) fn in_dialect_of(&self, update: &Expression) -> Result<Option<Self>> {
        match self.analyzer.settings.for_expressions([update]) {
            Cow::Owned(settings) if self.growth.is_none() => {
                Self::new(&Analyzer { settings }, &self.queries).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn infer(&self, update: &Expression) -> Result<Update> {
        let (mut session, mut universe) = (self.session.sequel(), self.universe.clone());
        let subject = session.add(update, Part::Update, &mut universe)?;
        let summary =
            Summary::infer(&session, &[subject], &Widening::default(), &mut universe)?.pop();
        let summary = summary.ok_or_else(|| Error::new("the update was not analysed"))?;
        Ok(Update { session, universe, subject, summary })
    }

    fn analyse(&self, update: &Expression) -> Result<Impact> {
        let Update { session, mut universe, subject, summary } = self.infer(update)?;
        let mut answers = vec![None; self.queries.len()];
        let analyzer = &self.analyzer;
        if analyzer.settings.policy == Policy::Graph && analyzer.settings.engine.is_none() {
            let changed = Inferred { session: &session, summary: &summary };
            self.compare(changed, subject, &mut universe, &mut answers)?;
        }
        // Other policies and rules, and what used up a budget among others, start afresh.
        let open: Vec<usize> = answers.iter().positions(Option::is_none).collect();
        if !open.is_empty() {
            let queries: Vec<Expression> =
                open.iter().map(|&index| self.queries[index].clone()).collect();
            let matrix = analyzer.matrix(&queries, std::slice::from_ref(update));
            for (index, outcome) in open.into_iter().zip(matrix.outcomes) {
                let Outcome { verdict, reason, .. } = outcome?;
                answers[index] = Some(match reason {
                    Some(Reason::Conflict(conflict)) => (verdict, conflict.only_if),
                    _ => (verdict, None),
                });
            }
        }
        let conflicts = answers.into_iter().enumerate().filter_map(|(view, answer)| match answer {
            Some((Verdict::Independent, _)) => None,
            _ => Some((view, answer.and_then(|(_, condition)| condition))),
        });
        let Findings { warnings, leaves_schema, widening, .. } = summary.findings[&subject].clone();
        let doubles =
            summary.rows.iter().any(|rows| !doubled_attributes(rows, &universe).is_empty());
        let leaves_schema = leaves_schema.or_else(|| {
            let note =
                Diagnostic::new("after this update, an element may have one attribute twice");
            let help = "this answer holds, but later ones take each attribute to have one value";
            doubles.then(|| note.at(update.location()).with_help(help))
        });
        let may_widen = leaves_schema.is_some()
            || summary.rows.as_ref().is_none_or(|rows| self.may_write_any_shape(rows))
            || adopts(&widening, &universe);
        Ok(Impact {
            conflicts: conflicts.collect(),
            warnings,
            leaves_schema,
            may_widen: may_widen.into(),
        })
    }

    /// Analyses the views again if `update` may add something that the schema does not yet allow.
    pub(super) fn widen(&mut self, update: &Expression) -> Result<bool> {
        let Update { universe, subject, summary, .. } = self.infer(update)?;
        let mut growth = self.growth.clone().unwrap_or_default();
        let rows = summary.rows.as_ref().filter(|rows| !self.may_write_any_shape(rows));
        let widening = &summary.findings[&subject].widening;
        let wider = rows.and_then(|rows| growth.widen(rows, widening, &universe));
        let (mut analyzer, has_given_up) = (self.analyzer.clone(), wider.is_none());
        match wider {
            Some(types) if is_same(&types, &universe.schema) => return Ok(false),
            Some(types) => analyzer.settings.set_types(types),
            None if self.has_given_up => return Ok(false),
            None => {
                growth = Growth::default();
                analyzer.settings.forget_schemas();
            }
        }
        *self = Self { growth: Some(growth), has_given_up, ..Self::new(&analyzer, &self.queries)? };
        Ok(true)
    }

    /// Whether an update may do anything, or overwrite a file that is said to fit the schema.
    fn may_write_any_shape(&self, rows: &Relations) -> bool {
        let has_documents = !self.analyzer.settings.outside.documents.is_empty();
        rows.changes.iter().any(|&(_, _, state, effect)| {
            effect == Effect::Anything
                || has_documents && (state, effect) == (State::FILES, Effect::Removed)
        })
    }

    fn compare(
        &self,
        changed: Inferred<'_>,
        update: Subject,
        universe: &mut Universe,
        answers: &mut [Option<(Verdict, Option<Condition>)>],
    ) -> Result<()> {
        let whole = &changed.summary.findings[&update].widening;
        let seen = self
            .sights
            .iter()
            .zip(0..)
            .map(|(sight, view)| (whole.seen_by(sight, universe), Subject(view)));
        for (widening, views) in seen.into_group_map() {
            let widened = match widening.is_empty() {
                true => Vec::new(),
                false => Summary::infer(&self.session, &views, &widening, universe)?,
            };
            for summary in if widening.is_empty() { &self.summaries } else { &widened } {
                let here = views.iter().filter(|view| summary.findings.contains_key(view));
                let pairs: Vec<Pair> = here.map(|&view| (view, update)).collect();
                let read = Inferred { session: &self.session, summary };
                if pairs.is_empty() {
                    continue;
                }
                let Some(derived) = conflicts(read, changed, &pairs, &widening, universe)? else {
                    continue;
                };
                for (view, _) in pairs {
                    answers[view.0 as usize] = Some((Verdict::Independent, None));
                }
                for (view, ..) in &derived.conflict {
                    answers[view.0 as usize] = Some((Verdict::MayConflict, None));
                }
                for ((view, _), condition) in conditions(&derived, universe) {
                    answers[view.0 as usize] = Some((Verdict::MayConflict, Some(condition)));
                }
            }
        }
        Ok(())
    }
}
