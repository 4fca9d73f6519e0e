//! For a pair without a conflict: where the chains that come closest go different ways.

use std::cmp::Reverse;
use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::trace::Trace;
use crate::core::{Expr, Role};
use crate::domain::{Effect, State};
use crate::explain::{Chain, chain_steps};
use crate::sorting::Ordered;
use crate::source::Location;
use crate::storage::Relations;

const MOST_PARTINGS: usize = 3;

/// A chain of the query and one of the update, with the start that they share.
pub(crate) struct Parting {
    pub common: Chain,
    pub query: Branch<Role>,
    pub update: Branch<Effect>,
}

/// A chain that is read or changed.
pub(crate) struct Branch<How> {
    pub chain: Chain,
    /// Its first step after the common ones, unless it ends with them.
    pub next: Option<String>,
    pub how: How,
    pub location: Location,
}

/// For each state at or above one that is read or changed, the way down to the nearest.
struct Ways<How> {
    down: FxHashMap<State, (Option<State>, Expr, How)>,
    children: FxHashMap<State, Vec<State>>,
}

impl<How: Copy> Ways<How> {
    /// The ends that are `is_incidental` are gone to only where no other can be reached.
    fn new(
        ends: impl Iterator<Item = (Expr, State, How)>,
        is_incidental: impl Fn(How) -> bool,
        parents: &FxHashMap<State, Vec<State>>,
    ) -> Self {
        let mut ways = Self { down: FxHashMap::default(), children: FxHashMap::default() };
        let (incidental, main): (Vec<_>, Vec<_>) = ends.partition(|end| is_incidental(end.2));
        for ends in [main, incidental] {
            let mut pending: VecDeque<_> =
                ends.into_iter().map(|(site, state, how)| (state, (None, site, how))).collect();
            while let Some((state, way @ (_, site, how))) = pending.pop_front() {
                if ways.down.contains_key(&state) {
                    continue;
                }
                ways.down.insert(state, way);
                for &parent in parents.get(&state).into_iter().flatten() {
                    ways.children.entry(parent).or_default().push(state);
                    pending.push_back((parent, (Some(state), site, how)));
                }
            }
        }
        ways
    }

    fn below(&self, state: State) -> impl Iterator<Item = State> + Clone {
        self.children.get(&state).into_iter().flatten().copied()
    }
}

pub(super) fn parents(derived: &Relations) -> FxHashMap<State, Vec<State>> {
    derived.edges().into_group_map().into_iter().collect()
}

/// Two states with a chain in common, and the meeting above them on the shortest such chain.
struct Meeting {
    states: (State, State),
    above: Option<usize>,
    depth: usize,
    /// Whether the two have a longer chain in common.
    goes_on: bool,
}

impl Trace {
    /// The partings with the longest common chains. There are none if the query and the update
    /// have no tree in common.
    pub(super) fn closest_chains(&self) -> Vec<Parting> {
        let derived = self.derivation.relations();
        let parents = parents(derived);
        let query = self.derivation.subjects.first();
        let observed = derived.observes.iter().filter(|row| Some(&row.0) == query);
        let observed = observed.map(|&(_, site, state, role)| (site, state, role));
        let read = Ways::new(observed, |role| matches!(role, Role::Name | Role::Reach), &parents);
        let update = self.derivation.subjects.last();
        let changes = derived.changes.iter().filter(|row| Some(&row.0) == update);
        let changes = changes.map(|&(_, site, state, effect)| (site, state, effect));
        let is_side_effect = |how| matches!(how, Effect::Merged | Effect::Filled | Effect::Rebound);
        let changed = Ways::new(changes, is_side_effect, &parents);

        let meetings = self.meetings(&read, &changed);
        let ranked =
            meetings.iter().ordered_by_key(|at| (at.goes_on, Reverse(at.depth))).collect_vec();
        let last = ranked.iter().take_while(|at| at.goes_on == ranked[0].goes_on);
        let parting = |&last: &&Meeting| {
            let upwards = std::iter::successors(Some(last), |at| Some(&meetings[at.above?]));
            let (left, right): (Vec<_>, Vec<_>) =
                upwards.collect_vec().into_iter().rev().map(|at| at.states).unzip();
            let mut update = self.branch(&right, &changed)?;
            update.chain = Chain::of_update(update.chain.steps);
            Some(Parting { common: self.chain(&left), query: self.branch(&left, &read)?, update })
        };
        last.filter_map(parting).unique_by(|at| at.common.to_string()).take(MOST_PARTINGS).collect()
    }

    fn meetings(&self, read: &Ways<Role>, changed: &Ways<Effect>) -> Vec<Meeting> {
        let universe = &self.derivation.universe;
        let shared = |root: &State| read.down.contains_key(root) && changed.down.contains_key(root);
        let at_root =
            |root| Meeting { states: (root, root), above: None, depth: 0, goes_on: false };
        let mut meetings = State::ROOTS.into_iter().filter(shared).map(at_root).collect_vec();
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&Meeting { states: (left, right), depth, .. }) = meetings.get(next) {
            let by_type =
                changed.below(right).into_group_map_by(|&state| universe.parts(state).node);
            for left in read.below(left) {
                let parts = universe.parts(left);
                for &right in by_type.get(&parts.node).into_iter().flatten() {
                    if universe.symbols.may_equal(parts.name, universe.parts(right).name) {
                        meetings[next].goes_on = true;
                        let (states, above, depth) = ((left, right), Some(next), depth + 1);
                        let meeting = Meeting { states, above, depth, goes_on: false };
                        meetings.extend(seen.insert(states).then_some(meeting));
                    }
                }
            }
            next += 1;
        }
        meetings
    }

    fn branch<How: Copy>(&self, common: &[State], ways: &Ways<How>) -> Option<Branch<How>> {
        let &(next, site, how) = ways.down.get(common.last()?)?;
        let rest = std::iter::successors(next, |state| ways.down.get(state)?.0);
        Some(Branch {
            chain: self.chain(&common.iter().copied().chain(rest).collect_vec()),
            next: next.map(|state| self.chain(&[state]).to_string()),
            how,
            location: self.labels.location(site)?.clone(),
        })
    }

    fn chain(&self, states: &[State]) -> Chain {
        Chain { steps: chain_steps(states, &self.derivation.universe), unchanged: None }
    }
}
