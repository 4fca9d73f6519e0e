//! From a tally to element types, each with the order of its children and how often they occur.
//!
//! Names that were seen in both orders form a group without one. The groups are set in layers, each
//! after all that were seen before it. Two of one layer never met, so they are a choice.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::tally::{Child, Context, DOCUMENT, Tally};
use crate::corpus::scan::{NameId, Names};
use crate::schema::Name;
use crate::sorting::Order;

/// How deep two types are compared before they are taken to differ.
const MOST_ROUNDS: usize = 100;

pub(super) struct Types {
    pub all: Vec<ElementType>,
    pub roots: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct ElementType {
    pub model: Model,
    /// The type of each member of its layers, in their order.
    pub children: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Model {
    pub name: Name,
    /// Each with whether it may be missing.
    pub attributes: Vec<(Name, bool)>,
    pub has_text: bool,
    pub layers: Vec<Layer>,
}

/// One of some groups, whose members come in any order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Layer {
    pub groups: Vec<Vec<Member>>,
    pub is_optional: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Member {
    name: NameId,
    pub is_optional: bool,
    pub repeats: bool,
}

impl Types {
    /// How many there are beyond one for each name.
    pub fn namesakes(&self) -> usize {
        self.all.len() - self.all.iter().map(|it| &it.model.name).unique().count()
    }
}

/// The part of a tally that is about one context.
#[derive(Default)]
struct Seen<'a> {
    name: Option<&'a Name>,
    children: BTreeMap<&'a Name, (NameId, Child)>,
    attributes: BTreeMap<&'a Name, u64>,
    neighbours: Vec<(NameId, NameId)>,
}

pub(super) fn types(tally: &Tally, names: &Names) -> Types {
    let mut seen = BTreeMap::<Context, Seen<'_>>::new();
    for (&(parent, name), &child) in &tally.children {
        seen.entry(parent).or_default().children.insert(names.get(name), (name, child));
        seen.entry(child.context).or_default().name = Some(names.get(name));
    }
    for (&(context, name), &count) in &tally.attributes {
        seen.entry(context).or_default().attributes.insert(names.get(name), count);
    }
    for &(context, before, after) in &tally.neighbours {
        seen.entry(context).or_default().neighbours.push((before, after));
    }
    let roots = seen.remove(&DOCUMENT).unwrap_or_default().children;
    let numbers: FxHashMap<Context, usize> = seen.keys().copied().zip(0..).collect();
    let all = seen.iter().filter_map(|(&context, own)| {
        let count = tally.elements[&context];
        let attributes = own.attributes.iter().map(|(&name, &with)| (name.clone(), with < count));
        let layers = layers(own, count);
        let members = layers.iter().flat_map(|layer| layer.groups.iter().flatten());
        let children =
            members.map(|it| numbers[&tally.children[&(context, it.name)].context]).collect();
        let (name, has_text) = (own.name?.clone(), tally.with_text.contains(&context));
        Some(ElementType {
            model: Model { name, attributes: attributes.collect(), has_text, layers },
            children,
        })
    });
    let roots = roots.values().map(|(_, root)| numbers[&root.context]).collect();
    without_equals(Types { all: all.collect(), roots })
}

fn layers(seen: &Seen<'_>, elements: u64) -> Vec<Layer> {
    let mut graph = DiGraph::<(NameId, Child), ()>::new();
    let nodes: FxHashMap<NameId, NodeIndex> =
        seen.children.values().map(|&child| (child.0, graph.add_node(child))).collect();
    for (before, after) in &seen.neighbours {
        graph.add_edge(nodes[before], nodes[after], ());
    }
    let (mut depths, mut layers) = (vec![0; nodes.len()], Vec::<Vec<Vec<NodeIndex>>>::new());
    for mut group in kosaraju_scc(&graph).into_iter().rev() {
        let depth = group.iter().map(|node| depths[node.index()]).max().unwrap_or_default();
        for later in group.iter().flat_map(|&node| graph.neighbors(node)) {
            depths[later.index()] = depths[later.index()].max(depth + 1);
        }
        layers.resize(layers.len().max(depth + 1), Vec::new());
        group.order();
        layers[depth].push(group);
    }
    let layer = |mut groups: Vec<Vec<NodeIndex>>| {
        groups.order();
        // A group of several is optional by its members, and a single child by its layer.
        let is_all_single = groups.iter().all(|group| group.len() == 1);
        let parents: u64 = groups.iter().map(|group| graph[group[0]].1.parents).sum();
        let member = |group: &[NodeIndex], node: NodeIndex| {
            let (name, Child { parents, repeats, .. }) = graph[node];
            Member { name, is_optional: group.len() > 1 && parents < elements, repeats }
        };
        let members = |group: &Vec<_>| group.iter().map(|&node| member(group, node)).collect();
        Layer {
            is_optional: is_all_single && parents < elements,
            groups: groups.iter().map(members).collect(),
        }
    };
    layers.into_iter().map(layer).collect()
}

/// Makes one of the types that have equal models all the way down.
fn without_equals(types: Types) -> Types {
    let mut numbers = FxHashMap::default();
    let mut number = |model| {
        let next = numbers.len();
        *numbers.entry(model).or_insert(next)
    };
    let mut classes = types.all.iter().map(|it| number(&it.model)).collect_vec();
    for _ in 0..MOST_ROUNDS {
        let (mut numbers, mut all) = (FxHashMap::default(), Vec::new());
        let refined = types.all.iter().zip(&classes).map(|(element, &class)| {
            let children = element.children.iter().map(|&child| classes[child]).collect_vec();
            *numbers.entry((class, children)).or_insert_with_key(|(_, children)| {
                all.push((element, children.clone()));
                all.len() - 1
            })
        });
        let refined = refined.collect_vec();
        if refined == classes {
            let all = all
                .into_iter()
                .map(|(it, children)| ElementType { model: it.model.clone(), children });
            return Types {
                all: all.collect(),
                roots: types.roots.iter().map(|&root| classes[root]).collect(),
            };
        }
        classes = refined;
    }
    types
}
