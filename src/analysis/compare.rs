//! Deciding pairs whose subjects share a schema and a bound.

use itertools::Itertools;

use super::summary::Summary;
use crate::domain::{Subject, Universe};
use crate::explain::{Conflict, Outcome, Reason, Reasons, Verdict, conditions, notes, wildcard};
use crate::inference::{Session, Stage, Widening};
use crate::source::Result;
use crate::storage::Relations;

pub(crate) type Pair = (Subject, Subject);

/// Queries, or updates, whose chains have been inferred.
#[derive(Clone, Copy)]
pub(crate) struct Inferred<'a> {
    pub session: &'a Session,
    pub summary: &'a Summary,
}

/// Decides `pairs` from summaries of their subjects. If that uses up the budget, there is a result
/// only where the summaries hold one pair `alone`.
pub(crate) fn compare(
    queries: Inferred<'_>,
    updates: Inferred<'_>,
    pairs: &[Pair],
    alone: bool,
    widening: &Widening,
    universe: &mut Universe,
) -> Result<Option<Vec<(Pair, Outcome)>>> {
    let derived = conflicts(queries, updates, pairs, widening, universe)?;
    let was_given_up = queries.summary.rows.is_none() || updates.summary.rows.is_none();
    let is_final = derived.is_some() || alone || was_given_up;
    Ok(is_final.then(|| outcomes(queries, updates, pairs, derived.as_ref(), universe)))
}

/// The rows of `overlap` and `conflict` for `pairs`, unless a budget was used up.
pub(crate) fn conflicts(
    queries: Inferred<'_>,
    updates: Inferred<'_>,
    pairs: &[Pair],
    widening: &Widening,
    universe: &mut Universe,
) -> Result<Option<Relations>> {
    let (Some(read), Some(changed)) = (&queries.summary.rows, &updates.summary.rows) else {
        return Ok(None);
    };
    let mut facts = Relations::default();
    facts.depends.clone_from(&read.depends);
    facts.only_tested.clone_from(&read.only_tested);
    facts.query_edge.clone_from(&read.query_edge);
    facts.affects.clone_from(&changed.affects);
    facts.update_edge.clone_from(&changed.update_edge);
    if !read.key_wanted.is_empty() {
        facts.changes.clone_from(&changed.changes);
        facts.sole_key.clone_from(&changed.sole_key);
        facts.copy_key.clone_from(&changed.copy_key);
        facts.spells_value.clone_from(&changed.spells_value);
        facts.never_overwrites.clone_from(&changed.never_overwrites);
    }
    facts.pair = pairs.to_vec();
    widening.feed(&mut facts);
    let session = updates.session;
    session.run(facts, &[Stage::Conflicts], session.comparison_budget(), universe)
}

/// Decides `pairs` in one run, from the expressions themselves, where any rule can see any relation.
pub(crate) fn infer_and_compare(
    session: &Session,
    pairs: &[Pair],
    widening: &Widening,
    universe: &mut Universe,
) -> Result<Option<Vec<(Pair, Outcome)>>> {
    let subjects: Vec<Subject> =
        pairs.iter().flat_map(|&(query, update)| [query, update]).unique().collect();
    let mut facts = session.facts(&subjects, widening, universe);
    facts.pair = pairs.to_vec();
    let mut derived = session.run(facts, Stage::ALL, session.joint_budget(), universe)?;
    if derived.is_none() && pairs.len() > 1 {
        return Ok(None);
    }
    let conflicts = derived.as_mut().map(|derived| Relations {
        overlap: std::mem::take(&mut derived.overlap),
        conflict: std::mem::take(&mut derived.conflict),
        ..Relations::default()
    });
    let summary = Summary::new(session, &subjects, derived, universe);
    let both = Inferred { session, summary: &summary };
    Ok(Some(outcomes(both, both, pairs, conflicts.as_ref(), universe)))
}

/// Without `derived`, a budget was used up.
fn outcomes(
    queries: Inferred<'_>,
    updates: Inferred<'_>,
    pairs: &[Pair],
    derived: Option<&Relations>,
    universe: &Universe,
) -> Vec<(Pair, Outcome)> {
    let mut reasons = derived.map(|derived| {
        Reasons::new(derived, queries.summary.graphs(), updates.summary.graphs(), universe)
    });
    // Below the k that a proof needs, there may be more conflicts, under other equalities. Other
    // rules may find more in ways that `conflict_if` does not follow, so their rows are not kept.
    let is_complete = queries.session.settings.k.is_none();
    let mut conditions = derived
        .filter(|_| is_complete)
        .map(|derived| conditions(derived, universe))
        .unwrap_or_default();
    let outcome = |&pair @ (query, update): &Pair| {
        let (reader, writer) =
            (&queries.session.member(query).lowered, &updates.session.member(update).lowered);
        let (read, changed) =
            (&queries.summary.findings[&query], &updates.summary.findings[&update]);
        let mut warnings = [&read.warnings[..], &changed.warnings].concat();
        let reason = match &mut reasons {
            Some(reasons) => reasons
                .conflict((query, reader), (update, writer))
                .map(|conflict| {
                    let wildcard = wildcard(&conflict, &queries.session.settings.schema);
                    Box::new(Conflict { only_if: conditions.remove(&pair), wildcard, ..conflict })
                })
                .map(Reason::Conflict),
            None => {
                if queries.summary.rows.is_some() && updates.summary.rows.is_some() {
                    warnings.push(notes::over_budget(queries.session).at(reader.whole.clone()));
                }
                Some(Reason::Budget)
            }
        };
        let verdict = if reason.is_some() { Verdict::MayConflict } else { Verdict::Independent };
        (
            pair,
            Outcome {
                verdict,
                reason,
                warnings,
                leaves_schema: changed.leaves_schema.clone(),
                k: None,
            },
        )
    };
    pairs.iter().map(outcome).collect()
}
