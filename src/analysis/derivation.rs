//! All that the rules derive for one pair or one expression, in a single run.

use super::batch::Batch;
use crate::domain::{Subject, Universe};
use crate::explain::notes;
use crate::inference::{Part, Policy, Session, Settings, Stage, Widening};
use crate::source::Result;
use crate::storage::Relations;
use crate::syntax::Expression;

/// Every relation, for one pair or one expression.
pub struct Derivation {
    pub(crate) session: Session,
    pub(crate) universe: Universe,
    /// The query and the update, or the one expression.
    pub(crate) subjects: Vec<Subject>,
    relations: Relations,
}

impl Derivation {
    /// The rows of each relation.
    pub fn relations(&self) -> &Relations {
        &self.relations
    }

    /// The input facts for a pair, under the widening and the bound that `check` would use.
    pub(crate) fn of_pair(
        settings: &Settings,
        query: &Expression,
        update: &Expression,
    ) -> Result<Self> {
        Self::of_reader(settings, (query, Part::Query), update)
    }

    /// The same for a query, or for an update that reads what `update` changes.
    pub(crate) fn of_reader(
        settings: &Settings,
        (reader, part): (&Expression, Part),
        update: &Expression,
    ) -> Result<Self> {
        let (mut session, mut universe) = Session::new(&settings.for_expressions([reader, update]));
        let pair = (
            session.add(reader, part, &mut universe)?,
            session.add(update, Part::Update, &mut universe)?,
        );
        let mut batch = Batch::new(&session, universe, &[pair.1])?;
        let (world, _) = batch.world(pair)?;
        let mut universe = batch.universe.without_states();
        universe.bound = world.bound;
        let mut facts = Self::new(session, universe, vec![pair.0, pair.1], &world.widening)?;
        facts.relations.pair.push(pair);
        Ok(facts)
    }

    /// The input facts for one expression, with its k.
    pub(crate) fn of_expression(
        settings: &Settings,
        expression: &Expression,
    ) -> Result<(Self, Option<u32>)> {
        let (mut session, mut universe) = Session::new(&settings.for_expressions([expression]));
        let subject = session.add(expression, Part::Alone, &mut universe)?;
        let unwidened = Widening::default();
        let k = match settings.policy {
            Policy::Graph => session.multiplicity(subject, &unwidened, &mut universe)?,
            _ => Some(session.required_multiplicity(subject, &unwidened, &mut universe)?),
        };
        universe.bound = session.bound(settings.k.or(k).unwrap_or(1).max(1), &unwidened, &universe);
        Ok((Self::new(session, universe, vec![subject], &unwidened)?, k))
    }

    fn new(
        session: Session,
        mut universe: Universe,
        subjects: Vec<Subject>,
        widening: &Widening,
    ) -> Result<Self> {
        let mut relations = session.facts(&subjects, widening, &mut universe);
        let unwidened = Widening::default();
        for &subject in &subjects {
            let seen = if session.member(subject).is_query { widening } else { &unwidened };
            session.add_measure(subject, seen, &mut universe, &mut relations)?;
        }
        relations.listed = subjects.iter().map(|&subject| (subject,)).collect();
        Ok(Self { session, universe, subjects, relations })
    }

    /// Goes back to these input facts.
    pub(crate) fn restarted(self, facts: Relations) -> Self {
        Self { relations: facts, ..self }
    }

    /// Adds all that follows from the facts, under the analyzer's rules.
    pub(crate) fn complete(mut self) -> Result<Self> {
        let facts = std::mem::take(&mut self.relations);
        let derived =
            self.session.run(facts, Stage::ALL, self.session.joint_budget(), &mut self.universe)?;
        self.relations = derived.ok_or_else(|| notes::too_many_to_list(&self.session))?;
        Ok(self)
    }
}
