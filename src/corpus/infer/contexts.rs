//! Which elements of one name get types of their own.
//!
//! An element's context is its path from the root, since what differs by place wins proofs. Three
//! things are folded: recursion, inline markup within one run of prose, and types that come out
//! equal. Where that leaves too many to read, only the parent counts, or else only the name.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::model::{self, Types};
use super::tally::{Context, DOCUMENT, Tally};
use crate::corpus::scan::{NameId, Names};
use crate::sorting::Order;

/// The paths that are kept apart while reading, which bounds the memory.
const MOST_PATHS: usize = 50_000;
/// The types that a schema may have beyond one for each name.
const MOST_NAMESAKES: usize = 1_000;

/// The contexts after [`DOCUMENT`], each after its parent.
#[derive(Default)]
pub(super) struct Contexts {
    /// Name and parent.
    paths: Vec<(NameId, Context)>,
    below: FxHashMap<(Context, NameId), Context>,
    /// Those made after [`MOST_PATHS`] was reached.
    by_name: FxHashMap<NameId, Context>,
}

impl Contexts {
    pub fn below(&mut self, parent: Context, name: NameId) -> Context {
        if let Some(&known) = self.below.get(&(parent, name)) {
            return known;
        }
        let new = self.paths.len() + 1;
        let context = if new > MOST_PATHS {
            *self.by_name.entry(name).or_insert(new)
        } else {
            // One namesake inside another may be something else. A third is recursion.
            let mut namesakes = self.namesakes_from(parent, name);
            namesakes.next().filter(|_| namesakes.next().is_some()).unwrap_or(new)
        };
        if context == new {
            self.paths.push((name, parent));
        }
        self.below.insert((parent, name), context);
        context
    }

    fn path(&self, context: Context) -> Option<(NameId, Context)> {
        self.paths.get(context.checked_sub(1)?).copied()
    }

    /// The contexts of this name at or above `start`, nearest first.
    fn namesakes_from(&self, start: Context, name: NameId) -> impl Iterator<Item = Context> {
        let above = std::iter::successors(Some(start), |&context| Some(self.path(context)?.1));
        above.filter(move |&context| self.path(context).is_some_and(|path| path.0 == name))
    }
}

pub(super) fn types(contexts: &Contexts, tally: &Tally, names: &Names) -> Types {
    let mut classes = Classes::new(contexts, tally);
    let types = |classes: &Classes| {
        let mut merged = Tally::default();
        merged.add(tally, &|context| classes.find(context));
        model::types(&merged, names)
    };
    let name = |context| contexts.path(context).map(|path| path.0);
    let edges =
        || tally.children.iter().map(|(&(parent, name), child)| (parent, name, child.context));
    if contexts.by_name.is_empty() {
        classes.fold_recursion_and_prose(contexts, tally);
        let by_path = types(&classes);
        if by_path.namesakes() <= MOST_NAMESAKES {
            return by_path;
        }
        classes.join_by(edges().map(|(parent, own, child)| ((name(parent), own), child)).collect());
        let by_parent = types(&classes);
        if by_parent.namesakes() <= MOST_NAMESAKES {
            return by_parent;
        }
    }
    classes.join_by(edges().map(|(_, own, child)| ((None, own), child)).collect());
    types(&classes)
}

/// Contexts that are taken as one. Their children of one name are then one too.
struct Classes {
    leaders: Vec<Context>,
    sizes: Vec<usize>,
    /// By leader.
    children: Vec<BTreeMap<NameId, Context>>,
}

impl Classes {
    fn new(contexts: &Contexts, tally: &Tally) -> Self {
        let count = contexts.paths.len() + 1;
        let mut children = vec![BTreeMap::new(); count];
        for (&(parent, name), child) in &tally.children {
            children[parent].insert(name, child.context);
        }
        Self { leaders: (0..count).collect(), sizes: vec![1; count], children }
    }

    fn find(&self, mut context: Context) -> Context {
        while self.leaders[context] != context {
            context = self.leaders[context];
        }
        context
    }

    fn join(&mut self, one: Context, other: Context) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let mut pair = [self.find(one), self.find(other)];
            pair.order_by_key(|&leader| self.sizes[leader]);
            let [small, large] = pair;
            if small != large {
                self.leaders[small] = large;
                self.sizes[large] += self.sizes[small];
                for (name, child) in std::mem::take(&mut self.children[small]) {
                    pending.push((child, *self.children[large].entry(name).or_insert(child)));
                }
            }
        }
    }

    /// Joins the contexts that have the same key.
    fn join_by(&mut self, keyed: Vec<((Option<NameId>, NameId), Context)>) {
        let mut first = FxHashMap::default();
        for (key, context) in keyed {
            self.join(context, *first.entry(key).or_insert(context));
        }
    }

    fn fold_recursion_and_prose(&mut self, contexts: &Contexts, tally: &Tally) {
        // For each context, the outermost of the unbroken line of mixed elements above it.
        let mut prose = vec![None; self.leaders.len()];
        let (mut inline, mut pairs) = (FxHashMap::default(), Vec::new());
        for (context, &(name, parent)) in (DOCUMENT + 1..).zip(&contexts.paths) {
            if !tally.elements.contains_key(&context) {
                continue;
            }
            if tally.with_text.contains(&parent) {
                let run = prose[parent].unwrap_or(parent);
                prose[context] = Some(run);
                pairs.push((context, *inline.entry((run, name)).or_insert(context)));
            }
            let shares_a_child = |&outer: &Context| {
                self.children[context].keys().any(|name| self.children[outer].contains_key(name))
            };
            let outer = contexts.namesakes_from(parent, name).find(shares_a_child);
            pairs.extend(outer.map(|outer| (context, outer)));
        }
        pairs.into_iter().for_each(|(one, other)| self.join(one, other));
    }
}
