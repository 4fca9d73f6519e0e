//! What was seen of the elements in each context.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::scan::NameId;

/// The elements of one name that stand in one sort of place.
pub(super) type Context = usize;
/// The context of the document node, whose children are the roots.
pub(super) const DOCUMENT: Context = 0;

/// How a child was seen in the elements of a context.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub context: Context,
    /// How many elements had it.
    pub parents: u64,
    /// Whether one had it more than once.
    pub repeats: bool,
}

#[derive(Default)]
pub(super) struct Tally {
    pub elements: FxHashMap<Context, u64>,
    /// Where there was more than whitespace.
    pub with_text: FxHashSet<Context>,
    pub children: FxHashMap<(Context, NameId), Child>,
    /// How many elements had the attribute written out.
    pub attributes: FxHashMap<(Context, NameId), u64>,
    /// A child, and one of another name that came right after it.
    pub neighbours: FxHashSet<(Context, NameId, NameId)>,
}

impl Tally {
    pub fn size(&self) -> usize {
        self.children.len() + self.attributes.len() + self.neighbours.len()
    }

    /// Adds `other`, with each of its contexts counted as the one that `merged` gives.
    pub fn add(&mut self, other: &Self, merged: &dyn Fn(Context) -> Context) {
        for (&context, count) in &other.elements {
            *self.elements.entry(merged(context)).or_default() += count;
        }
        self.with_text.extend(other.with_text.iter().map(|&context| merged(context)));
        for (&(parent, name), child) in &other.children {
            let unseen = Child { context: merged(child.context), parents: 0, repeats: false };
            let own = self.children.entry((merged(parent), name)).or_insert(unseen);
            own.parents += child.parents;
            own.repeats |= child.repeats;
        }
        for (&(context, name), count) in &other.attributes {
            *self.attributes.entry((merged(context), name)).or_default() += count;
        }
        self.neighbours.extend(other.neighbours.iter().map(|it| (merged(it.0), it.1, it.2)));
    }
}
