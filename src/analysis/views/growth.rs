//! A schema that grows by what updates add to it.
//!
//! For one verdict, a renamed node keeps its type. For good, it gets a twin of that type with the
//! new name, which holds what the old one holds and stands wherever that stands.

use rustc_hash::FxHashMap;

use crate::core::{Kind, Name};
use crate::domain::{Effect, FixedType, Rank, SchemaTypes, Type, Universe};
use crate::inference::Widening;
use crate::schema::{self, NameClass};
use crate::storage::Relations;

/// With more new types than this, a schema is given up for trees of any shape.
const MOST_NEW_TYPES: usize = 1024;

/// The types that updates have added, so that a repeated update adds no more.
#[derive(Clone, Default)]
pub(super) struct Growth {
    /// By the schema's type that each is a twin of, if any, and by kind and names.
    added: FxHashMap<(Option<Type>, Kind, NameClass), Type>,
    originals: FxHashMap<Type, Type>,
}

/// The types of attribute that an update may have put twice on one element.
pub(super) fn doubled_attributes(rows: &Relations, universe: &Universe) -> Vec<Type> {
    let is_in_old_element = |state| {
        let mut edges = rows.update_edge.iter().filter(|edge| edge.2 == state);
        edges.any(|edge| universe.inserted_from(edge.0).is_none())
    };
    let doubles = rows.changes.iter().filter(|&&(_, site, state, effect)| {
        matches!(effect, Effect::Added | Effect::Renamed)
            && universe.kind(universe.parts(state).node) == Kind::Attribute
            && !rows.never_overwrites.contains(&(site,))
            && is_in_old_element(state)
    });
    doubles.map(|row| universe.parts(row.2).node).collect()
}

/// Whether an engine may move a new element into a namespace, of which no note speaks.
pub(super) fn adopts(widening: &Widening, universe: &Universe) -> bool {
    let mut added = Relations::default();
    widening.feed(&mut added);
    added.added_name.iter().any(|&(_, name)| !universe.symbols.pattern(name).is_exact())
}

/// Whether widening `old` to `new` has changed nothing.
pub(super) fn is_same(new: &SchemaTypes, old: &SchemaTypes) -> bool {
    new.children == old.children && new.has_default_namespace == old.has_default_namespace
}

fn names_of(name: Name, universe: &Universe) -> NameClass {
    let pattern = universe.symbols.pattern(name);
    match (pattern.namespace.clone(), pattern.local.clone()) {
        (Some(namespace), Some(local)) => NameClass::Exact(schema::Name::new(namespace, local)),
        (None, Some(local)) => NameClass::Spelt(local),
        (_, None) => NameClass::any(),
    }
}

struct Growing<'a> {
    growth: &'a mut Growth,
    universe: &'a Universe,
    all: SchemaTypes,
    ranks: FxHashMap<(Type, Type), (Rank, Rank)>,
}

impl Growth {
    /// The schema of `universe` with all that the update of `rows` and `widening` adds. There is
    /// none if that takes too many types.
    pub fn widen(
        &mut self,
        rows: &Relations,
        widening: &Widening,
        universe: &Universe,
    ) -> Option<SchemaTypes> {
        let mut all = SchemaTypes::clone(&universe.schema);
        all.has_default_namespace |= rows.changes.iter().any(|&(_, _, state, _)| {
            let is_built =
                universe.inserted_from(state).is_some_and(|it| universe.is_built_qualified(it));
            is_built && universe.is_unqualified(universe.parts(state).node)
        });
        let mut growing = Growing { growth: self, universe, all, ranks: FxHashMap::default() };
        for &(parent, child, first, last) in &universe.schema.children {
            growing.allow(parent, child, (first, last));
        }
        let mut added = Relations::default();
        widening.feed(&mut added);
        for (parent, child, first, last) in added.added_child {
            // A document of no known type would have no address.
            if universe.made(child).is_some_and(|made| made.kind == Kind::Document) {
                return None;
            }
            let is_attribute = universe.kind(child) == Kind::Attribute;
            let (parent, child) = (growing.lasting(parent), growing.lasting(child));
            let ranks = if is_attribute { (Rank::LOWEST, Rank::LOWEST) } else { (first, last) };
            growing.allow(parent, child, ranks);
        }
        for node in doubled_attributes(rows, universe) {
            // `once.rs` takes an attribute that has a rank for one that may occur twice.
            let node = growing.lasting(node);
            let rows = growing.ranks.iter_mut().filter(|((_, child), _)| *child == node);
            rows.for_each(|(_, (_, last))| *last = Rank::new([1, 1]));
        }
        for (node, name) in added.added_name {
            let node = growing.lasting(node);
            growing.rename(node, names_of(name, universe));
        }
        let Growing { mut all, ranks, .. } = growing;
        // Rows that were there keep their order, so that an unchanged schema is an equal one.
        all.children
            .retain(|&(parent, child, first, last)| ranks[&(parent, child)] == (first, last));
        let kept: rustc_hash::FxHashSet<_> =
            all.children.iter().map(|row| (row.0, row.1)).collect();
        let rows = ranks.into_iter().filter(|(pair, _)| !kept.contains(pair));
        all.children
            .extend(rows.map(|((parent, child), (first, last))| (parent, child, first, last)));
        (self.added.len() <= MOST_NEW_TYPES).then_some(all)
    }
}

impl Growing<'_> {
    fn allow(&mut self, parent: Type, child: Type, (first, last): (Rank, Rank)) {
        let known = self.ranks.entry((parent, child)).or_insert((first, last));
        *known = (known.0.combine(first, Ord::min), known.1.combine(last, Ord::max));
        self.all.types[parent.0 as usize].holds_text |= child == Type::TEXT;
    }

    /// The type that `node` has from now on. One that a run has made would mean nothing to the next.
    fn lasting(&mut self, node: Type) -> Type {
        let Some(&made) = self.universe.made(node) else { return node };
        if !matches!(made.kind, Kind::Element | Kind::Attribute) {
            return Type::NAMESPACE;
        }
        let lasting = self.type_for(None, made.kind, names_of(made.name, self.universe));
        if made.kind == Kind::Element {
            for anywhere in [Type::TEXT, Type::COMMENT, Type::INSTRUCTION] {
                self.allow(lasting, anywhere, (Rank::LOWEST, Rank::LOWEST));
            }
        }
        lasting
    }

    fn type_for(&mut self, original: Option<Type>, kind: Kind, names: NameClass) -> Type {
        let all = &mut self.all;
        *self.growth.added.entry((original, kind, names.clone())).or_insert_with(|| {
            all.has_default_namespace |= matches!(names, NameClass::Spelt(_));
            let at = if kind == Kind::Attribute { "@" } else { "" };
            let highest_rank =
                original.map_or(Rank::LOWEST, |it| all.types[it.0 as usize].highest_rank);
            all.types.push(FixedType {
                kind,
                label: format!("{at}{}", names.label()).into(),
                names: Some(names),
                element: None,
                highest_rank,
                holds_text: false,
                place: None,
            });
            all.spread.types += usize::from(kind == Kind::Element);
            Type(all.types.len() as u32 - 1)
        })
    }

    fn rename(&mut self, node: Type, names: NameClass) {
        let old = &self.all.types[node.0 as usize];
        if old.names.as_ref().is_some_and(|own| *own == names || *own == NameClass::any()) {
            return;
        }
        let original = self.growth.originals.get(&node).copied().unwrap_or(node);
        let twin = self.type_for(Some(original), old.kind, names);
        self.growth.originals.insert(twin, original);
        let below = self.ranks.iter().filter(|((parent, _), _)| *parent == node);
        for (child, ranks) in below.map(|(pair, &ranks)| (pair.1, ranks)).collect::<Vec<_>>() {
            self.allow(twin, child, ranks);
        }
        let above = self.ranks.iter().filter(|((_, child), _)| *child == node);
        for (parent, ranks) in above.map(|(pair, &ranks)| (pair.0, ranks)).collect::<Vec<_>>() {
            self.allow(parent, twin, ranks);
        }
    }
}
