//! The chains of one expression, shortest first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::outcome::{Chain, ChainStep};
use super::reasons;
use crate::core::{Kind, Name};
use crate::domain::{Class, State, Type, Universe};
use crate::source::Diagnostic;
use crate::storage::Relations;

/// The chains of a query or an update.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chains {
    /// Whether the expression is an update.
    pub is_update: bool,
    /// Its k by Table 3. A recursive function has none.
    pub k: Option<u32>,
    /// Its chains, in the classes that it has.
    pub groups: Vec<ChainGroup>,
    /// Where precision was lost, and which steps can never match.
    pub warnings: Vec<Diagnostic>,
}

/// The chains of one class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChainGroup {
    /// `return`, `used`, `value`, `name`, `namespaces` or `element` for a query, and for an update
    /// the name of an effect.
    pub class: &'static str,
    /// The shortest of them.
    pub chains: Vec<Chain>,
    /// Whether there are more.
    pub more: bool,
}

impl Class {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Return => "return",
            Self::Used => "used",
            Self::Value => "value",
            Self::Name => "name",
            Self::Namespaces => "namespaces",
            Self::Element => "element",
            Self::Added => "added",
            Self::Copied => "copied",
            Self::Removed => "removed",
            Self::Renamed => "renamed",
            Self::Revalued => "revalued",
            Self::Merged => "merged",
            Self::Anything => "anything",
        }
    }
}

pub(crate) fn groups(
    derived: &Relations,
    universe: &Universe,
    is_update: bool,
    limit: usize,
) -> Vec<ChainGroup> {
    let states = Graph::new(derived.edges());
    let by_class: BTreeMap<Class, Vec<State>> = derived
        .chain
        .iter()
        .map(|&(_, class, state)| (class, state))
        .into_group_map()
        .into_iter()
        .collect();
    let groups = by_class.into_iter().map(|(class, ends)| {
        let wanted = limit.saturating_add(1);
        let mut found = match class {
            Class::Element => element_chains(derived, universe, &ends, wanted),
            _ => {
                let is_shown = |state| {
                    state != State::DOCUMENT && (state != State::FILES || ends.contains(&state))
                };
                let label = |state| is_shown(state).then(|| reasons::step(state, universe));
                states.shortest(&State::ROOTS, &ends, wanted, label)
            }
        };
        let more = found.len() > limit;
        found.truncate(limit);
        let chain = |steps| {
            if is_update { Chain::of_update(steps) } else { Chain { steps, unchanged: None } }
        };
        ChainGroup { class: class.name(), chains: found.into_iter().map(chain).collect(), more }
    });
    groups.filter(|group| group.more || !group.chains.is_empty()).collect()
}

/// The chains inside the new nodes `tops`. Copies bring their elements and their real text.
fn element_chains(
    derived: &Relations,
    universe: &Universe,
    tops: &[State],
    wanted: usize,
) -> Vec<Vec<ChainStep>> {
    let constructors = derived
        .known_type
        .iter()
        .filter_map(|&(node,)| Some((universe.made(node)?.constructor?, node)));
    let built: FxHashMap<_, Type> = constructors.collect();
    let held = derived.holds.iter().filter_map(|&(expr, _, node)| Some((node, *built.get(&expr)?)));
    let is_shown = |parent: Type, node: Type| match universe.kind(node) {
        Kind::Text => !derived.element_only.contains(&(parent,)),
        kind => kind == Kind::Element,
    };
    let copied =
        derived.child.iter().filter(|row| is_shown(row.0, row.1)).map(|row| (row.1, row.0));
    let types = Graph::new(held.chain(copied));
    let tops: Vec<Type> = tops.iter().map(|&top| universe.parts(top).node).collect();
    let all: Vec<Type> = derived.known_type.iter().map(|row| row.0).collect();
    types.shortest(&tops, &all, wanted, |node| {
        Some(ChainStep {
            label: universe.label(node, Name::ANY),
            kind: Kind::Element,
            element: None,
            is_inserted: false,
        })
    })
}

struct Graph<N> {
    parents: FxHashMap<N, Vec<N>>,
    children: FxHashMap<N, Vec<N>>,
}

impl<N: Copy + Ord + Hash> Graph<N> {
    /// From pairs of a child and its parent.
    fn new(edges: impl Iterator<Item = (N, N)>) -> Self {
        let mut graph = Self { parents: FxHashMap::default(), children: FxHashMap::default() };
        for (child, parent) in edges {
            graph.parents.entry(child).or_default().push(parent);
            graph.children.entry(parent).or_default().push(child);
        }
        graph
    }

    fn distances_to(&self, ends: &[N]) -> FxHashMap<N, usize> {
        let mut distances: FxHashMap<N, usize> = ends.iter().map(|&end| (end, 0)).collect();
        let mut pending: VecDeque<N> = ends.iter().copied().collect();
        while let Some(node) = pending.pop_front() {
            let further = distances[&node] + 1;
            for &parent in self.parents.get(&node).into_iter().flatten() {
                distances.entry(parent).or_insert_with(|| {
                    pending.push_back(parent);
                    further
                });
            }
        }
        distances
    }

    /// The `wanted` shortest spellings of the ways from `roots` to `ends`, each once.
    ///
    /// A prefix is taken up in the order of its shortest completion, so none is extended in vain.
    fn shortest(
        &self,
        roots: &[N],
        ends: &[N],
        wanted: usize,
        label: impl Fn(N) -> Option<ChainStep>,
    ) -> Vec<Vec<ChainStep>> {
        let distances = self.distances_to(ends);
        let mut pending = BinaryHeap::new();
        let extend = |prefix: &[ChainStep], next: Vec<N>, pending: &mut BinaryHeap<_>| {
            let mut by_label = BTreeMap::<_, Vec<N>>::new();
            for node in next.into_iter().filter(|node| distances.contains_key(node)).unique() {
                by_label
                    .entry(label(node).map(|step| ChainStep { element: None, ..step }))
                    .or_default()
                    .push(node);
            }
            for (step, nodes) in by_label {
                let steps: Vec<ChainStep> = prefix.iter().cloned().chain(step).collect();
                let rest = nodes.iter().map(|node| distances[node]).min().unwrap_or(0);
                pending.push(Reverse((steps.len() + rest, steps, nodes)));
            }
        };
        extend(&[], roots.to_vec(), &mut pending);
        let mut found = Vec::new();
        while found.len() < wanted
            && let Some(Reverse((length, steps, nodes))) = pending.pop()
        {
            let next = nodes.iter().filter_map(|node| self.children.get(node)).flatten();
            extend(&steps, next.copied().collect(), &mut pending);
            if length == steps.len() {
                found.push(steps);
            }
        }
        found
    }
}
