//! Cutting a batch into pieces that bound the memory of one run.

use super::session::Session;
use super::settings::Policy;
use crate::core::{Axis, Kind, Name, Op};
use crate::domain::{Bound, Subject, Universe};

/// About how many edges one piece may have.
const PIECE: usize = 400_000;

/// A rough guess at how many edges the chains of `subject` have.
fn weight(session: &Session, subject: Subject, bound: Bound, universe: &Universe) -> usize {
    let whole_schema = universe.schema.children.len().saturating_mul(match bound {
        Bound::None => 1,
        Bound::At { k, types } if session.settings.policy == Policy::Dag => {
            k.saturating_mul(types) as usize / 4 + 1
        }
        Bound::At { .. } => 100,
    });
    let weights = session.member(subject).lowered.exprs.iter().map(|&expr| {
        match session.core.node(expr).op {
            // All subjects share the descendants of the root.
            Op::Step { context, .. } if matches!(session.core.node(context).op, Op::Root(_)) => {
                whole_schema / 8
            }
            Op::Step { axis: Axis::Descendant | Axis::DescendantOrSelf, .. }
            | Op::SplitByAncestor { .. } => whole_schema,
            Op::Step { test, .. } => match universe.symbols.test_parts(test) {
                (kinds, Name::ANY) if kinds.contains(Kind::Element) => whole_schema / 4,
                _ => 10,
            },
            _ => 10,
        }
    });
    // However small they are, texts that open many stores have many conflicts with each other.
    let is_database = session.settings.outside.dialect.meaning().is_database;
    weights.fold(if is_database { PIECE / 24 } else { 0 }, usize::saturating_add)
}

pub(crate) fn pieces<'a>(
    session: &Session,
    subjects: &'a [Subject],
    bound: Bound,
    universe: &Universe,
) -> Vec<&'a [Subject]> {
    let mut total = subjects.first().map_or(0, |&first| weight(session, first, bound, universe));
    // What one subject adds to the schema for itself, no other may see.
    let may_share = |subject| session.member(subject).own_widening.is_empty();
    let fits = |&last: &Subject, &next: &Subject| {
        let added = weight(session, next, bound, universe);
        let fits = total.saturating_add(added) <= PIECE && may_share(last) && may_share(next);
        total = if fits { total + added } else { added };
        fits
    };
    subjects.chunk_by(fits).collect()
}
