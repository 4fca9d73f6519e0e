//! What is kept of a run that inferred the chains of some subjects.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::domain::{Subject, Universe};
use crate::explain::{Findings, Graphs, notes};
use crate::inference::{Session, Widening, weight};
use crate::source::Result;
use crate::storage::Relations;

pub(crate) struct Summary {
    pub subjects: Vec<Subject>,
    /// Only the relations that conflicts and their reasons need. `None` if the one subject was too
    /// much for the budget.
    pub rows: Option<Relations>,
    pub findings: FxHashMap<Subject, Findings>,
    graphs: OnceLock<Graphs>,
}

impl Summary {
    pub fn new(
        session: &Session,
        subjects: &[Subject],
        derived: Option<Relations>,
        universe: &Universe,
    ) -> Self {
        let findings = notes::findings(session, subjects, derived.as_ref(), universe);
        let rows = derived.map(|derived| Relations {
            observes: derived.observes,
            depends: derived.depends,
            only_tested: derived.only_tested,
            query_edge: derived.query_edge,
            key_wanted: derived.key_wanted,
            changes: derived.changes,
            affects: derived.affects,
            update_edge: derived.update_edge,
            sole_key: derived.sole_key,
            copy_key: derived.copy_key,
            spells_value: derived.spells_value,
            never_overwrites: derived.never_overwrites,
            ..Relations::default()
        });
        Self { subjects: subjects.to_vec(), rows, findings, graphs: OnceLock::new() }
    }

    pub fn graphs(&self) -> &Graphs {
        self.graphs.get_or_init(|| self.rows.as_ref().map(Graphs::new).unwrap_or_default())
    }

    /// Infers the chains of `subjects`, in as few runs as bound the memory. Only a subject that
    /// uses up the budget alone is given up.
    pub fn infer(
        session: &Session,
        subjects: &[Subject],
        widening: &Widening,
        universe: &mut Universe,
    ) -> Result<Vec<Self>> {
        let mut pending = weight::pieces(session, subjects, universe.bound, universe);
        pending.reverse();
        let mut summaries = Vec::new();
        while let Some(piece) = pending.pop() {
            let mark = universe.mark();
            let facts = session.facts(piece, widening, universe);
            let derived =
                session.run(facts, &session.stages(piece), session.edge_budget(), universe)?;
            if derived.is_none() {
                universe.forget_since(mark);
            }
            if derived.is_none() && piece.len() > 1 {
                let (first, second) = piece.split_at(piece.len() / 2);
                pending.extend([second, first]);
            } else {
                summaries.push(Self::new(session, piece, derived, universe));
            }
        }
        Ok(summaries)
    }
}
