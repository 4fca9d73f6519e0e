//! A set of views, analysed once, against one update after another.
//!
//! In: queries, and then updates with the values of their variables. Out: a [`Staleness`] for each.

mod growth;
mod impact;
mod memory;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use self::growth::Growth;
use self::memory::Memory;
use super::analyzer::Analyzer;
use super::summary::Summary;
use crate::dialect::Dialect;
use crate::domain::{Subject, Universe};
use crate::explain::distinct;
use crate::inference::{Part, Session, Sight, Widening};
use crate::keys::{Condition, Variables};
use crate::source::{Diagnostic, Result};
use crate::syntax::Expression;

/// Queries whose results are kept somewhere, and which tell what an update makes stale.
///
/// The analyses of the last 256 texts are kept, so a repeated update costs a look-up, whatever the
/// values of its variables. Memory does not grow beyond that.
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
    memory: Memory<Impact>,
    /// There is none until the schema has been widened.
    growth: Option<Growth>,
    /// Whether the last widening put trees of any shape in the place of the schema.
    has_given_up: bool,
}

/// What an update does to the views, whatever the values of its variables.
struct Impact {
    /// The numbers of the views that it may change, each with what that needs.
    conflicts: Vec<(usize, Option<Condition>)>,
    warnings: Vec<Diagnostic>,
    leaves_schema: Option<Diagnostic>,
    /// False once the schema is known to allow all that it adds.
    may_widen: AtomicBool,
}

impl Analyzer {
    /// Analyses `queries` once, to ask of many updates which of them they make stale.
    pub fn views(&self, queries: &[Expression]) -> Result<Views> {
        Views::new(self, queries)
    }
}

impl Views {
    fn new(analyzer: &Analyzer, queries: &[Expression]) -> Result<Self> {
        let analyzer =
            Analyzer { settings: analyzer.settings.for_expressions(queries).into_owned() };
        let (mut session, mut universe) = Session::new(&analyzer.settings);
        let subjects: Vec<Subject> = queries
            .iter()
            .map(|query| session.add(query, Part::Query, &mut universe))
            .try_collect()?;
        let summaries = Summary::infer(&session, &subjects, &Widening::default(), &mut universe)?;
        let sight =
            |&query: &Subject| Sight::of(&session.member(query).lowered, &session.core, &universe);
        let sights = subjects.iter().map(sight).collect();
        Ok(Self {
            analyzer,
            queries: queries.to_vec(),
            session,
            universe,
            sights,
            summaries,
            memory: Memory::new(),
            growth: None,
            has_given_up: false,
        })
    }

    /// The dialect that the views are analysed in, and that updates are taken to be in.
    pub fn dialect(&self) -> Dialect {
        self.analyzer.dialect()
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
        self.check_with(update, &Variables::new())
    }

    /// The same, given the values of the update's external variables. They may narrow a view to
    /// some of its entries, or rule it out. A value that is missing, or that is not of the type
    /// which its variable is declared with, narrows nothing.
    ///
    /// ```
    /// use xindep::{Analyzer, Expression, Schema, Variables};
    ///
    /// let page = "declare variable $id as xs:string external; /r/a[@id = $id]";
    /// let views = Analyzer::new(Schema::any()).views(&[Expression::named("page", page)?])?;
    /// let drop = "declare variable $old as xs:string external; delete nodes /r/a[@id = $old]";
    /// let given = Variables::from([("old".into(), "a7".into())]);
    /// let staleness = views.check_with(&Expression::parse(drop)?, &given)?;
    /// assert_eq!(staleness.only["page"], [Variables::from([("id".into(), "a7".into())])]);
    /// # Ok::<(), xindep::Error>(())
    /// ```
    pub fn check_with(&self, update: &Expression, variables: &Variables) -> Result<Staleness<'_>> {
        Ok(self.staleness(&*self.impact(update)?, variables))
    }

    /// The same, and from then on the schema allows all that `update` may add. Later answers are
    /// then sound whether or not it has been applied.
    pub fn check_and_widen(
        &mut self,
        update: &Expression,
        variables: &Variables,
    ) -> Result<Staleness<'_>> {
        if let Some(views) = self.in_dialect_of(update)? {
            *self = views;
        }
        let impact = self.impact(update)?;
        let widened = impact.may_widen.load(Ordering::Relaxed) && self.widen(update)?;
        impact.may_widen.store(false, Ordering::Relaxed);
        let mut staleness = self.staleness(&impact, variables);
        let note = staleness.leaves_schema.take().filter(|_| widened);
        let help = "the schema now allows what it adds, so later answers hold too";
        Ok(Staleness { leaves_schema: note.map(|note| note.with_help(help)), widened, ..staleness })
    }

    fn staleness(&self, impact: &Impact, variables: &Variables) -> Staleness<'_> {
        let (mut stale, mut only) = (Vec::new(), BTreeMap::new());
        // Two views of one name are one to the caller.
        let mut whole = Vec::new();
        for (view, condition) in &impact.conflicts {
            let name = self.queries[*view].name();
            match condition.as_ref().map(|condition| condition.solutions(variables)) {
                Some(entries) if entries.is_empty() => continue,
                Some(entries) if !entries[0].is_empty() => {
                    only.entry(name).or_insert_with(Vec::new).extend(entries);
                }
                _ => whole.push(name),
            }
            stale.push(name);
        }
        whole.into_iter().for_each(|name| drop(only.remove(name)));
        let (warnings, leaves_schema) = (impact.warnings.clone(), impact.leaves_schema.clone());
        Staleness { stale, only, warnings, leaves_schema, widened: false }
    }
}

/// What one update does to a set of views.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Staleness<'a> {
    /// The names of the views whose results it may change, in the order given.
    pub stale: Vec<&'a str>,
    /// For some of those views, which of their entries: one is stale if it agrees with one of these
    /// on all the variables there. A view that is not here is stale as a whole.
    pub only: BTreeMap<&'a str, Vec<Variables>>,
    /// Where precision was lost in the update, and which of its steps can never match.
    pub warnings: Vec<Diagnostic>,
    /// A note, if it may make a document that no longer fits the schema.
    pub leaves_schema: Option<Diagnostic>,
    /// Whether [`Views::check_and_widen`] has widened the schema for it.
    pub widened: bool,
}
