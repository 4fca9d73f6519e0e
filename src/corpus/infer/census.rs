//! Counts what each context holds, while documents stream by.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::contexts::{self, Contexts};
use super::tally::{Child, Context, DOCUMENT, Tally};
use super::write;
use crate::corpus::scan::{NameId, Names, Position, StartTag, Visitor, exceeded};
use crate::source::Result;

/// The pairs of a context with a child, an attribute or two neighbours.
const MOST_PAIRS: usize = 1_000_000;

#[derive(Default)]
pub(in crate::corpus) struct Census {
    contexts: Contexts,
    /// Of the documents that were read to their end, and of the one at hand.
    total: Tally,
    current: Tally,
    open: Vec<Open>,
    /// The names of the children so far, by the depth of their parent, as a set and as a stack.
    seen: FxHashSet<(usize, NameId)>,
    seen_in_order: Vec<NameId>,
}

struct Open {
    context: Context,
    last_child: Option<NameId>,
    has_words: bool,
    /// Where its own part of `seen_in_order` starts.
    first_seen: usize,
}

impl Census {
    /// The schema, unless no document was read.
    pub fn relax_ng(&self, names: &Names) -> Option<String> {
        let types = contexts::types(&self.contexts, &self.total, names);
        (!types.roots.is_empty()).then(|| write::grammar(&types))
    }
}

impl Visitor for Census {
    fn start(&mut self, tag: &StartTag<'_>, _: &Names) -> Result<()> {
        let (name, depth, tally) = (tag.name, self.open.len(), &mut self.current);
        let (parent, before) = match self.open.last_mut() {
            Some(open) => (open.context, open.last_child.replace(name)),
            None => (DOCUMENT, None),
        };
        let child = tally.children.entry((parent, name)).or_insert_with(|| Child {
            context: self.contexts.below(parent, name),
            parents: 0,
            repeats: false,
        });
        if before != Some(name) && self.seen.insert((depth, name)) {
            self.seen_in_order.push(name);
            child.parents += 1;
        } else {
            child.repeats = true;
        }
        let context = child.context;
        if let Some(before) = before.filter(|&before| before != name) {
            tally.neighbours.insert((parent, before, name));
        }
        *tally.elements.entry(context).or_default() += 1;
        for &(attribute, is_default) in tag.attributes {
            // Not every parser applies a default, so the attribute may be there or not.
            *tally.attributes.entry((context, attribute)).or_default() += u64::from(!is_default);
        }
        let first_seen = self.seen_in_order.len();
        self.open.push(Open { context, last_child: None, has_words: false, first_seen });
        if tally.size().max(self.total.size()) > MOST_PAIRS {
            return Err(exceeded("pairs of names that go together", MOST_PAIRS));
        }
        Ok(())
    }

    fn text(&mut self, is_whitespace: bool, _: Position) {
        if let Some(open) = self.open.last_mut() {
            open.has_words |= !is_whitespace;
        }
    }

    fn end(&mut self) {
        let depth = self.open.len();
        let Some(open) = self.open.pop() else { return };
        if open.has_words {
            self.current.with_text.insert(open.context);
        }
        for name in self.seen_in_order.drain(open.first_seen..) {
            self.seen.remove(&(depth, name));
        }
    }

    fn finish(&mut self, document: Option<&Path>) {
        let current = std::mem::take(&mut self.current);
        if document.is_some() {
            self.total.add(&current, &|context| context);
        }
        self.open.clear();
        self.seen.clear();
        self.seen_in_order.clear();
    }
}
