//! A set of views, analysed once, against one update after another.

use itertools::Itertools;

use super::analyzer::Analyzer;
use super::compare::{Inferred, Pair, conflicts};
use super::summary::Summary;
use crate::domain::{Subject, Universe};
use crate::explain::{Verdict, distinct};
use crate::inference::{Part, Policy, Session, Sight, Widening};
use crate::source::{Diagnostic, Result};
use crate::syntax::Expression;

/// Queries whose results are kept somewhere, and which tell what an update makes stale.
///
/// Asking leaves nothing behind, so memory does not grow with the number of updates.
///
/// ```
/// use xindep::{Analyzer, Expression, Schema};
///
/// let queries = [Expression::named("a", "/r/a")?, Expression::named("b", "/r/b")?];
/// let views = Analyzer::new(Schema::any()).views(&queries)?;
/// assert_eq!(views.stale(&Expression::parse("delete nodes /r/b/c")?)?, ["b"]);
/// # Ok::<(), xindep::Error>(())
/// ```
pub struct Views {
    analyzer: Analyzer,
    queries: Vec<Expression>,
    session: Session,
    universe: Universe,
    sights: Vec<Sight>,
    /// The chains of all views on the schema itself.
    summaries: Vec<Summary>,
}

impl Analyzer {
    /// Analyses `queries` once, to ask of many updates which of them they make stale.
    pub fn views(&self, queries: &[Expression]) -> Result<Views> {
        Views::new(self, queries)
    }
}

impl Views {
    fn new(analyzer: &Analyzer, queries: &[Expression]) -> Result<Self> {
        let (mut session, mut universe) = Session::new(&analyzer.settings.for_expressions(queries));
        let subjects: Vec<Subject> = queries
            .iter()
            .map(|query| session.add(query, Part::Query, &mut universe))
            .try_collect()?;
        let summaries = Summary::infer(&session, &subjects, &Widening::default(), &mut universe)?;
        let sight =
            |&query: &Subject| Sight::of(&session.member(query).lowered, &session.core, &universe);
        let sights = subjects.iter().map(sight).collect();
        Ok(Self {
            analyzer: analyzer.clone(),
            queries: queries.to_vec(),
            session,
            universe,
            sights,
            summaries,
        })
    }

    /// The warnings about the views themselves.
    pub fn warnings(&self) -> Vec<&Diagnostic> {
        let findings = self
            .summaries
            .iter()
            .flat_map(|summary| summary.subjects.iter().map(|view| &summary.findings[view]));
        distinct(findings.flat_map(|findings| &findings.warnings))
    }

    /// The names of the views whose results `update` may change, in the order given.
    pub fn stale(&self, update: &Expression) -> Result<Vec<&str>> {
        Ok(self.check(update)?.stale)
    }

    /// The same, with what there is to say about the update.
    pub fn check(&self, update: &Expression) -> Result<Staleness<'_>> {
        let (mut session, mut universe) = (self.session.sequel(), self.universe.clone());
        let subject = session.add(update, Part::Update, &mut universe)?;
        let mut inferred =
            Summary::infer(&session, &[subject], &Widening::default(), &mut universe)?;
        let mut verdicts = vec![None; self.queries.len()];
        let analyzer = &self.analyzer;
        if let [summary] = &*inferred
            && analyzer.settings.policy == Policy::Graph
            && analyzer.settings.engine.is_none()
        {
            self.compare(
                Inferred { session: &session, summary },
                subject,
                &mut universe,
                &mut verdicts,
            )?;
        }
        // Other policies and rules, and what used up a budget among others, start afresh.
        let open: Vec<usize> = verdicts.iter().positions(Option::is_none).collect();
        if !open.is_empty() {
            let queries: Vec<Expression> =
                open.iter().map(|&index| self.queries[index].clone()).collect();
            let matrix = analyzer.matrix(&queries, std::slice::from_ref(update));
            for (index, outcome) in open.into_iter().zip(matrix.outcomes) {
                verdicts[index] = Some(outcome?.verdict);
            }
        }
        let stale = self
            .queries
            .iter()
            .zip(verdicts)
            .filter(|(_, verdict)| *verdict != Some(Verdict::Independent));
        let findings = inferred
            .pop()
            .and_then(|mut summary| summary.findings.remove(&subject))
            .unwrap_or_default();
        Ok(Staleness {
            stale: stale.map(|(query, _)| query.name()).collect(),
            warnings: findings.warnings,
            leaves_schema: findings.leaves_schema,
        })
    }

    fn compare(
        &self,
        changed: Inferred<'_>,
        update: Subject,
        universe: &mut Universe,
        verdicts: &mut [Option<Verdict>],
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
                    verdicts[view.0 as usize] = Some(Verdict::Independent);
                }
                for (view, ..) in derived.conflict {
                    verdicts[view.0 as usize] = Some(Verdict::MayConflict);
                }
            }
        }
        Ok(())
    }
}

/// What one update does to a set of views.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Staleness<'a> {
    /// The names of the views whose results it may change, in the order given.
    pub stale: Vec<&'a str>,
    /// Where precision was lost in the update, and which of its steps can never match.
    pub warnings: Vec<Diagnostic>,
    /// A note, if it may make a document that no longer fits the schema.
    pub leaves_schema: Option<Diagnostic>,
}
