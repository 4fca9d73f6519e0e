//! The chains of one expression as a graph, like the paper's Figure 2.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::parting::parents;
use super::wording;
use crate::analysis::{Analyzer, Derivation};
use crate::domain::{Class, State};
use crate::explain::Chains;
use crate::sorting::Ordered;
use crate::source::Result;
use crate::syntax::Expression;

/// Each way down from a root to a node with classes is a chain of those classes.
#[derive(Default)]
pub(crate) struct Drawing {
    pub nodes: Vec<Node>,
    /// From parent to child.
    pub edges: BTreeSet<(usize, usize)>,
}

pub(crate) struct Node {
    pub label: Arc<str>,
    pub classes: BTreeSet<&'static str>,
}

impl Drawing {
    /// Draws all chains of `expression`, but of its element chains only those that are `listed`.
    pub fn new(analyzer: &Analyzer, expression: &Expression, listed: &Chains) -> Result<Self> {
        let derivation = Derivation::of_expression(&analyzer.settings, expression)?.0.complete()?;
        let (derived, labels) = (derivation.relations(), derivation.labels());
        let ends = derived.chain.iter().filter(|row| row.1 != Class::Element);
        let parents = parents(derived);
        let above = |state: &State| parents.get(state).into_iter().flatten().copied();

        let mut states = BTreeSet::new();
        let mut pending = ends.clone().map(|row| row.2).collect_vec();
        while let Some(state) = pending.pop() {
            if states.insert(state) {
                pending.extend(above(&state));
            }
        }
        let step = |state| wording::step(state, &derivation.universe, |expr| labels[expr].into());
        let states =
            states.into_iter().ordered_by_key(|&state| (labels[state].len(), &labels[state]));
        let states = states.map(|state| (state, step(state).unwrap_or("/".into()))).collect_vec();
        let nodes = merged(&states, &parents);

        let mut drawing = Self::default();
        for (state, label) in states {
            if nodes[&state] == drawing.nodes.len() {
                drawing.nodes.push(Node { label, classes: BTreeSet::new() });
            }
            drawing.edges.extend(above(&state).map(|parent| (nodes[&parent], nodes[&state])));
        }
        for (_, class, state) in ends {
            drawing.nodes[nodes[state]].classes.insert(class.name());
        }
        // As in the paper, element chains are a component of their own.
        drawing.add_chains(listed, |class| class == Class::Element.name());
        Ok(drawing)
    }

    /// Draws just the chains that are `listed`.
    pub fn of_listed(listed: &Chains) -> Self {
        let mut drawing = Self::default();
        drawing.add_chains(listed, |class| class != Class::Element.name());
        drawing.add_chains(listed, |class| class == Class::Element.name());
        drawing
    }

    /// Adds a component of its own, with the chains of some classes.
    fn add_chains(&mut self, listed: &Chains, is_wanted: fn(&str) -> bool) {
        let mut known = BTreeMap::new();
        for group in listed.groups.iter().filter(|group| is_wanted(group.class)) {
            for chain in &group.chains {
                let mut parent = None;
                for label in chain.labels() {
                    let node = *known.entry((parent, label)).or_insert_with(|| {
                        self.nodes.push(Node { label: label.into(), classes: BTreeSet::new() });
                        self.nodes.len() - 1
                    });
                    self.edges.extend(parent.replace(node).map(|parent| (parent, node)));
                }
                parent.into_iter().for_each(|end| _ = self.nodes[end].classes.insert(group.class));
            }
        }
    }
}

/// A number for each state, in their order. States that look alike all the way up share one.
fn merged(
    states: &[(State, Arc<str>)],
    parents: &FxHashMap<State, Vec<State>>,
) -> FxHashMap<State, usize> {
    let mut numbers: FxHashMap<State, usize> = states.iter().map(|row| (row.0, 0)).collect();
    loop {
        let mut looks = FxHashMap::default();
        let number = |(state, label): &(State, Arc<str>)| {
            let above = parents.get(state).into_iter().flatten().map(|parent| numbers[parent]);
            let next = looks.len();
            (
                *state,
                *looks.entry((Arc::clone(label), above.collect::<BTreeSet<_>>())).or_insert(next),
            )
        };
        let finer: FxHashMap<State, usize> = states.iter().map(number).collect();
        if finer == numbers {
            return numbers;
        }
        numbers = finer;
    }
}
