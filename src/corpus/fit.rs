//! Whether documents fit a schema in the sense of the promise: by what the rules are told of it.
//!
//! A name may have several types in one place, so each open element has all the *guesses* that are
//! still possible. A misfit is what would leave none. It is noted, and the guesses stay as they were.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::misfit::{Misfit, MisfitKind};
use super::scan::{NameId, Names, Position, StartTag, Visitor};
use crate::schema::{Child, Name, NameClass, Schema, TypeId};
use crate::source::Result;

/// The most kinds of misfit that are told apart.
const MOST_KINDS: usize = 10_000;

/// A type that an open element may have, given its children so far.
#[derive(Clone, Copy)]
struct Guess {
    id: TypeId,
    /// On each line of ranks, the highest `first` among those children, and that child's name.
    floor: [(u32, Option<NameId>); 2],
}

impl Guess {
    /// The earlier child that `child` cannot follow.
    fn obstacle(&self, child: &Child) -> Option<NameId> {
        (0..2)
            .find(|&line| self.floor[line].0 > child.last[line])
            .and_then(|line| self.floor[line].1)
    }

    fn after(mut self, child: &Child, name: NameId) -> Self {
        for (floor, first) in self.floor.iter_mut().zip(child.first) {
            *floor = if first > floor.0 { (first, Some(name)) } else { *floor };
        }
        self
    }

    /// Whether this allows all that `other` does.
    fn covers(&self, other: &Self) -> bool {
        self.id == other.id && (0..2).all(|line| self.floor[line].0 <= other.floor[line].0)
    }
}

struct Open {
    name: NameId,
    /// Where its guesses start. One that is itself a misfit has none, and is not looked into.
    first_guess: usize,
    /// Whether the text node at hand has been noted.
    has_noted_text: bool,
}

/// The kind, the element, the child or attribute, and the earlier sibling.
type Key = (MisfitKind, NameId, Option<NameId>, Option<NameId>);

/// Misfits in the order in which they were first seen, each with its count and its first place.
#[derive(Default)]
struct Log {
    entries: Vec<(Key, u64, PathBuf, Position)>,
    indices: FxHashMap<Key, usize>,
    unlisted: u64,
}

impl Log {
    fn add(&mut self, key: Key, count: u64, file: &Path, position: Position) {
        match self.indices.get(&key) {
            Some(&index) => self.entries[index].1 += count,
            None if self.entries.len() == MOST_KINDS => self.unlisted += count,
            None => {
                self.indices.insert(key, self.entries.len());
                self.entries.push((key, count, file.to_owned(), position));
            }
        }
    }

    fn note(&mut self, key: Key, position: Position) {
        self.add(key, 1, Path::new(""), position);
    }
}

pub(super) struct Fitting<'a> {
    schema: &'a Schema,
    has_default_namespace: bool,
    children: FxHashMap<(TypeId, NameId), Rc<[Child]>>,
    attributes: FxHashMap<(TypeId, NameId), bool>,
    open: Vec<Open>,
    /// Those of all open elements, the innermost last.
    guesses: Vec<Guess>,
    scratch: Vec<Guess>,
    /// Of the documents that were read to their end, and of the one at hand.
    total: Log,
    current: Log,
    pub misfitting_documents: usize,
}

impl<'a> Fitting<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let (children, attributes, open, guesses, scratch, total, current) = <_>::default();
        Self {
            schema,
            has_default_namespace: has_default_namespace(schema),
            children,
            attributes,
            open,
            guesses,
            scratch,
            total,
            current,
            misfitting_documents: 0,
        }
    }

    /// The kinds of misfit, and how many misfits were of further kinds.
    pub fn misfits(self, names: &Names) -> (Vec<Misfit>, u64) {
        let written = |name| names.get(name).to_string();
        let misfit = |((kind, element, name, after), count, file, position): (Key, _, _, _)| {
            let (name, after) = (name.map(written), after.map(written));
            Misfit { kind, element: written(element), name, after, count, file, position }
        };
        (self.total.entries.into_iter().map(misfit).collect(), self.total.unlisted)
    }

    /// Fills `scratch` with the types that a child of `parent` may have.
    fn guess_child(&mut self, parent: usize, tag: &StartTag<'_>, names: &Names) {
        let Open { name: element, first_guess, .. } = self.open[parent];
        let (schema, mut obstacle, mut out_of_order) = (self.schema, None, Vec::new());
        for guess in &self.guesses[first_guess..] {
            let children = self.children.entry((guess.id, tag.name)).or_insert_with(|| {
                let is_named = |it: &&Child| {
                    is_element(
                        &schema.element(it.id).name,
                        names.get(tag.name),
                        self.has_default_namespace,
                    )
                };
                schema.children(guess.id).iter().filter(is_named).copied().collect()
            });
            for child in children.iter() {
                match guess.obstacle(child) {
                    None => guess_too(&mut self.scratch, child.id),
                    Some(earlier) => {
                        obstacle = obstacle.or(Some(earlier));
                        guess_too(&mut out_of_order, child.id);
                    }
                }
            }
        }
        if self.scratch.is_empty() && first_guess < self.guesses.len() {
            let (kind, after) = match obstacle {
                None => (MisfitKind::Child, None),
                Some(earlier) if earlier == tag.name => (MisfitKind::Repeated, None),
                earlier => (MisfitKind::Order, earlier),
            };
            self.current.note((kind, element, Some(tag.name), after), tag.position);
            self.scratch = out_of_order;
        }
    }
}

impl Visitor for Fitting<'_> {
    fn start(&mut self, tag: &StartTag<'_>, names: &Names) -> Result<()> {
        let schema = self.schema;
        self.scratch.clear();
        if let Some(parent) = self.open.len().checked_sub(1) {
            self.open[parent].has_noted_text = false;
            self.guess_child(parent, tag, names);
        } else {
            let is_named = |id: &&TypeId| {
                is_element(
                    &schema.element(**id).name,
                    names.get(tag.name),
                    self.has_default_namespace,
                )
            };
            schema.roots().iter().filter(is_named).for_each(|&id| guess_too(&mut self.scratch, id));
            if self.scratch.is_empty() {
                self.current.note((MisfitKind::Root, tag.name, None, None), tag.position);
            }
        }
        let first_guess = self.guesses.len();
        self.guesses.append(&mut self.scratch);
        for &(attribute, _) in tag.attributes {
            let allows = &mut |id| {
                *self.attributes.entry((id, attribute)).or_insert_with(|| {
                    schema
                        .element(id)
                        .attributes
                        .iter()
                        .any(|it| has_name(&it.name, names.get(attribute)))
                })
            };
            if !narrow(&mut self.guesses, first_guess, allows) {
                self.current
                    .note((MisfitKind::Attribute, tag.name, Some(attribute), None), tag.position);
            }
        }
        self.open.push(Open { name: tag.name, first_guess, has_noted_text: false });
        Ok(())
    }

    fn text(&mut self, is_whitespace: bool, position: Position) {
        let (schema, Some(open)) = (self.schema, self.open.last_mut()) else { return };
        let allows = &mut |id| {
            schema.allows_text(id) || is_whitespace && schema.element(id).allows_whitespace
        };
        if !narrow(&mut self.guesses, open.first_guess, allows) && !open.has_noted_text {
            open.has_noted_text = true;
            let kind = if is_whitespace { MisfitKind::Whitespace } else { MisfitKind::Text };
            self.current.note((kind, open.name, None, None), position);
        }
    }

    /// The parent keeps the guesses under which this child has one of the types that it may have.
    fn end(&mut self) {
        let Some(Open { name, first_guess, .. }) = self.open.pop() else { return };
        let of_parent = self.open.last().map_or(first_guess, |parent| parent.first_guess);
        let (parents, own) = self.guesses[of_parent..].split_at(first_guess - of_parent);
        self.scratch.clear();
        for guess in parents {
            for child in self.children.get(&(guess.id, name)).into_iter().flat_map(|it| it.iter()) {
                let next = guess.after(child, name);
                if guess.obstacle(child).is_none()
                    && own.iter().any(|own| own.id == child.id)
                    && !self.scratch.iter().any(|known| known.covers(&next))
                {
                    self.scratch.retain(|known| !next.covers(known));
                    self.scratch.push(next);
                }
            }
        }
        self.guesses.truncate(if self.scratch.is_empty() { first_guess } else { of_parent });
        self.guesses.append(&mut self.scratch);
    }

    fn finish(&mut self, document: Option<&Path>) {
        let current = std::mem::take(&mut self.current);
        if let Some(file) = document.filter(|_| !current.entries.is_empty()) {
            self.misfitting_documents += 1;
            self.total.unlisted += current.unlisted;
            for (key, count, _, position) in current.entries {
                self.total.add(key, count, file, position);
            }
        }
        self.open.clear();
        self.guesses.clear();
    }
}

fn has_name(class: &NameClass, name: &Name) -> bool {
    class.may_match(Some(&name.namespace), Some(&name.local))
}

/// A DTD's element without a prefix is in no namespace, unless the DTD allows a default one.
fn is_element(class: &NameClass, name: &Name, has_default_namespace: bool) -> bool {
    let is_unprefixed = matches!(class, NameClass::Spelt(spelt) if !spelt.contains(':'));
    has_name(class, name) && (!is_unprefixed || has_default_namespace || name.namespace.is_empty())
}

/// Whether some element that a document can have may carry `xmlns`.
fn has_default_namespace(schema: &Schema) -> bool {
    let (mut pending, mut seen) = (schema.roots().to_vec(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            let mut declared = schema.element(id).namespace_declarations.iter();
            if declared.any(|attribute| &*attribute.name.label() == "xmlns") {
                return true;
            }
            pending.extend(schema.children(id).iter().map(|child| child.id));
        }
    }
    false
}

fn guess_too(guesses: &mut Vec<Guess>, id: TypeId) {
    if guesses.iter().all(|known| known.id != id) {
        guesses.push(Guess { id, floor: [(0, None); 2] });
    }
}

/// Keeps those from `first` on that `allows`. Fails, and keeps all, if that would leave none.
fn narrow(guesses: &mut Vec<Guess>, first: usize, allows: &mut dyn FnMut(TypeId) -> bool) -> bool {
    let mut kept = first;
    for index in first..guesses.len() {
        if allows(guesses[index].id) {
            guesses.swap(kept, index);
            kept += 1;
        }
    }
    let fits = kept > first || guesses.len() == first;
    guesses.truncate(if fits { kept } else { guesses.len() });
    fits
}
