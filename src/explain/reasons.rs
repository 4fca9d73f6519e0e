//! From a row of `conflict` to two chains and two places that a user can read.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::outcome::{Chain, ChainStep, Conflict};
use crate::core::{Expr, Kind, Role};
use crate::domain::{Effect, Origin, State, Subject, Type, Universe};
use crate::lower::Lowered;
use crate::storage::Relations;

type Parents = FxHashMap<State, Vec<State>>;
type Row = (Subject, Subject, State, Role, State, Effect);

/// A summary's rows, as this module looks them up.
#[derive(Default)]
pub(crate) struct Graphs {
    parents: Parents,
    observes: FxHashMap<Subject, Vec<(Expr, State, Role)>>,
    changes: FxHashMap<Subject, Vec<(Expr, State, Effect)>>,
}

impl Graphs {
    pub fn new(rows: &Relations) -> Self {
        let mut graphs = Self::default();
        for &(parent, _, state) in rows.query_edge.iter().chain(&rows.update_edge) {
            graphs.parents.entry(state).or_default().push(parent);
        }
        for &(subject, site, state, role) in &rows.observes {
            graphs.observes.entry(subject).or_default().push((site, state, role));
        }
        for &(subject, site, state, effect) in &rows.changes {
            graphs.changes.entry(subject).or_default().push((site, state, effect));
        }
        graphs
    }

    fn parents(&self, state: State) -> &[State] {
        self.parents.get(&state).map_or(&[], Vec::as_slice)
    }

    /// For each state at or above one of `origins`, the way down to the nearest.
    fn ways_down<T: Copy>(&self, origins: impl Iterator<Item = (Expr, State, T)>) -> WaysDown<T> {
        let mut ways = FxHashMap::default();
        let mut pending = VecDeque::new();
        for (site, state, how) in origins {
            ways.entry(state).or_insert_with(|| {
                pending.push_back(state);
                (None, site, how)
            });
        }
        while let Some(state) = pending.pop_front() {
            let (_, site, how) = ways[&state];
            for &parent in self.parents(state) {
                ways.entry(parent).or_insert_with(|| {
                    pending.push_back(parent);
                    (Some(state), site, how)
                });
            }
        }
        ways
    }

    /// A shortest way from a root down to `state`.
    fn shortest(&self, state: State) -> Vec<State> {
        let ways = self.ways_down([(Expr(0), state, ())].into_iter());
        let root = State::ROOTS.into_iter().find(|root| ways.contains_key(root));
        std::iter::successors(root.or(Some(state)), |at| ways.get(at)?.0).collect()
    }
}

/// For each state, the next one down, and the site and the role or effect at the end of that way.
type WaysDown<T> = FxHashMap<State, (Option<State>, Expr, T)>;

/// One reason for each pair that a run found to conflict.
pub(crate) struct Reasons<'a> {
    universe: &'a Universe,
    queries: &'a Graphs,
    updates: &'a Graphs,
    /// When each overlap was derived, which is also the order of their shortest chains.
    order: FxHashMap<(State, State), usize>,
    chosen: FxHashMap<(Subject, Subject), (Preference, Row)>,
    read: FxHashMap<(Subject, Role), WaysDown<Role>>,
    changed: FxHashMap<(Subject, Effect), WaysDown<Effect>>,
    previous: FxHashMap<(State, State), Option<(State, State)>>,
}

/// The least is shown: what is read whole before what is only passed, and short chains first.
type Preference = (bool, usize, Role, Effect);

impl<'a> Reasons<'a> {
    pub fn new(
        derived: &Relations,
        queries: &'a Graphs,
        updates: &'a Graphs,
        universe: &'a Universe,
    ) -> Self {
        let overlaps = derived.overlap.iter().filter(|_| !derived.conflict.is_empty());
        let order: FxHashMap<(State, State), usize> = overlaps.copied().zip(0..).collect();
        let mut chosen = FxHashMap::<_, (Preference, Row)>::default();
        for &row @ (query, update, observed, role, changed, effect) in &derived.conflict {
            let found = order.get(&(observed, changed)).copied().unwrap_or(usize::MAX);
            let candidate = ((effect == Effect::Merged, found, role, effect), row);
            chosen
                .entry((query, update))
                .and_modify(|best| *best = candidate.min(*best))
                .or_insert(candidate);
        }
        let (read, changed, previous) = Default::default();
        Self { universe, queries, updates, order, chosen, read, changed, previous }
    }

    pub fn conflict(
        &mut self,
        (query, reader): (Subject, &Lowered),
        (update, writer): (Subject, &Lowered),
    ) -> Option<Conflict> {
        let &(_, (_, _, observed, role, changed, effect)) = self.chosen.get(&(query, update))?;
        let (mut read, mut written) = self.common_chain(observed, changed);
        let (queries, updates, universe) = (self.queries, self.updates, self.universe);

        let ways = self.read.entry((query, role)).or_insert_with(|| {
            let is_origin = |own| {
                own == role
                    || role == Role::Ancestor
                        && matches!(own, Role::Used | Role::Value | Role::Subtree)
            };
            let origins = queries.observes.get(&query).into_iter().flatten();
            queries.ways_down(origins.copied().filter(|&(_, _, own)| is_origin(own)))
        });
        let (query_location, role) = follow(ways, observed, &mut read, reader, role);

        let ways = self.changed.entry((update, effect)).or_insert_with(|| {
            let origins = updates.changes.get(&update).into_iter().flatten();
            updates.ways_down(
                origins.copied().filter(|&(_, state, own)| causes(own, state, effect, universe)),
            )
        });
        let (update_location, effect) = follow(ways, changed, &mut written, writer, effect);

        Some(Conflict {
            query_chain: Chain { steps: steps(&read, universe), unchanged: None },
            role,
            query_location,
            update_chain: Chain::of_update(steps(&written, universe)),
            effect,
            update_location,
            swapped: false,
            only_if: None,
            wildcard: None,
        })
    }

    /// The ways down to both states along one chain, or each one's shortest if rules other than
    /// the built-in ones let them conflict without one.
    fn common_chain(&mut self, observed: State, changed: State) -> (Vec<State>, Vec<State>) {
        let mut pairs = vec![(observed, changed)];
        while let Some(&pair) = pairs.last()
            && let Some(previous) = self.previous(pair)
        {
            pairs.push(previous);
        }
        match pairs.last() {
            Some(&(top, _)) if self.universe.parts(top).origin == Origin::Alone => {
                pairs.into_iter().rev().unzip()
            }
            _ => (self.queries.shortest(observed), self.updates.shortest(changed)),
        }
    }

    /// The first overlap from which `pair` follows.
    fn previous(&mut self, pair: (State, State)) -> Option<(State, State)> {
        *self.previous.entry(pair).or_insert_with(|| {
            let own = *self.order.get(&pair)?;
            let mut by_type = FxHashMap::<Type, Vec<State>>::default();
            for &parent in self.updates.parents(pair.1) {
                by_type.entry(self.universe.parts(parent).node).or_default().push(parent);
            }
            let candidates = self.queries.parents(pair.0).iter().flat_map(|&left| {
                by_type
                    .get(&self.universe.parts(left).node)
                    .into_iter()
                    .flatten()
                    .map(move |&right| (left, right))
            });
            let found = candidates.filter_map(|above| Some((*self.order.get(&above)?, above)));
            found.min().filter(|&(found, _)| found < own).map(|(_, above)| above)
        })
    }
}

/// Whether having `own` on `state` is shown as the cause of `effect` at or above it.
fn causes(own: Effect, state: State, effect: Effect, universe: &Universe) -> bool {
    let node = universe.parts(state).node;
    match effect {
        Effect::ChangeBelow => {
            matches!(own, Effect::Added | Effect::Removed | Effect::Renamed | Effect::Revalued)
        }
        Effect::TextBelow if universe.kind(node) == Kind::Text => own != Effect::Merged,
        Effect::TextBelow => {
            matches!(own, Effect::Removed | Effect::Copied)
                && universe.fixed(node).is_some_and(|fixed| fixed.holds_text)
        }
        _ => own == effect,
    }
}

/// Extends `path` from `state` down to where its role or effect comes from, and names that place.
fn follow<T: Copy>(
    ways: &WaysDown<T>,
    state: State,
    path: &mut Vec<State>,
    lowered: &Lowered,
    otherwise: T,
) -> (crate::source::Location, T) {
    let Some(&(next, site, how)) = ways.get(&state) else {
        return (lowered.whole.clone(), otherwise);
    };
    path.extend(std::iter::successors(next, |at| ways.get(at)?.0));
    (lowered.location(site), how)
}

pub(crate) fn step(state: State, universe: &Universe) -> ChainStep {
    let parts = universe.parts(state);
    ChainStep {
        label: universe.label(parts.node, parts.name),
        kind: universe.kind(parts.node),
        element: universe.fixed(parts.node).and_then(|fixed| fixed.element),
        is_inserted: matches!(parts.origin, Origin::Inserted(..)),
    }
}

pub(crate) fn steps(path: &[State], universe: &Universe) -> Vec<ChainStep> {
    path.iter()
        .filter(|&&state| state != State::DOCUMENT && (state != State::FILES || path.len() == 1))
        .map(|&state| step(state, universe))
        .collect()
}
