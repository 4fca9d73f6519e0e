//! A schema as the rules see it: a type for every kind of item, and the facts about their children.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ids::{Rank, Type};
use super::stores::{Place, Store};
use crate::core::{Kind, Spread, Stored};
use crate::schema::{Child, NameClass, Schema, TypeId};

#[derive(Clone)]
pub(crate) struct FixedType {
    pub kind: Kind,
    /// `None` for what has no name.
    pub names: Option<NameClass>,
    pub label: Arc<str>,
    pub element: Option<TypeId>,
    pub highest_rank: Rank,
    pub holds_text: bool,
    /// Where its nodes are kept, if they are children of the root of all stores.
    pub place: Option<Place>,
}

#[derive(Clone)]
pub(crate) struct SchemaTypes {
    pub types: Vec<FixedType>,
    pub children: Vec<(Type, Type, Rank, Rank)>,
    pub element_only: Vec<(Type,)>,
    pub spread: Spread,
    /// Whether a DTD lets some element declare a default namespace.
    pub has_default_namespace: bool,
}

/// The types of every analysis, in the order of the constants of [`Type`].
const BASIC: [(Kind, &str); 14] = [
    (Kind::Document, "/"),
    (Kind::Text, "S"),
    (Kind::Comment, "comment()"),
    (Kind::Instruction, "processing-instruction()"),
    (Kind::Atomic, "S"),
    (Kind::Atomic, "S"),
    (Kind::Function, "function()"),
    (Kind::Pending, "update"),
    (Kind::Gap, "gap"),
    (Kind::Document, "files()"),
    (Kind::Namespace, "namespace-node()"),
    (Kind::Document, "doc()"),
    (Kind::Element, "*"),
    (Kind::Attribute, "@*"),
];

impl SchemaTypes {
    /// Just the basic types, and trees of any shape.
    pub fn basic() -> Self {
        let types = BASIC.map(|(kind, label)| FixedType {
            kind,
            names: matches!(kind, Kind::Element | Kind::Attribute | Kind::Instruction)
                .then(NameClass::any),
            label: label.into(),
            element: None,
            highest_rank: Rank::LOWEST,
            holds_text: kind == Kind::Element,
            place: None,
        });
        let anywhere = [Type::FOREIGN_ELEMENT, Type::TEXT, Type::COMMENT, Type::INSTRUCTION];
        let parents = [Type::FOREIGN_DOCUMENT, Type::FOREIGN_ELEMENT].into_iter();
        let pairs = parents
            .cartesian_product(anywhere)
            .chain([(Type::FOREIGN_ELEMENT, Type::FOREIGN_ATTRIBUTE)]);
        Self {
            types: types.into(),
            children: pairs
                .map(|(parent, child)| (parent, child, Rank::LOWEST, Rank::LOWEST))
                .collect(),
            element_only: Vec::new(),
            spread: Spread { types: 1, children: 4, namesakes: 1 },
            has_default_namespace: false,
        }
    }

    /// The part of `schema` that can be reached from its roots.
    pub fn new(schema: &Schema) -> Self {
        let mut all = Self::basic();
        all.add_schema(schema, Type::DOCUMENT);
        all
    }

    /// Adds what can be stored: the documents of `stores`, any others, folders and cells.
    pub fn with_stores(mut self, stores: &[Store<'_>]) -> Self {
        for place in Place::all(stores) {
            let node = self.add_type(Kind::Document, &NameClass::any(), "doc(*)".into(), None);
            self.children.push((Type::FILES, node, Rank::LOWEST, Rank::LOWEST));
            match (place.kind, place.store.and_then(|index| stores[index].schema)) {
                (Stored::Folder, _) => {}
                (Stored::Fitting, _) => self.add_children_of(Type::DOCUMENT, node),
                (_, Some(schema)) => {
                    let first = self.types.len();
                    self.add_schema(schema, node);
                    // Only the analyzer's own schema has documents made for it.
                    self.types[first..].iter_mut().for_each(|known| known.element = None);
                }
                (_, None) => self.add_children_of(Type::FOREIGN_DOCUMENT, node),
            }
            self.types[node.0 as usize].place = Some(place);
        }
        self
    }

    fn add_children_of(&mut self, model: Type, node: Type) {
        let rows = self.children.iter().filter(|row| row.0 == model);
        let rows = rows.map(|&(_, child, first, last)| (node, child, first, last)).collect_vec();
        self.children.extend(rows);
        self.types[node.0 as usize].highest_rank = self.types[model.0 as usize].highest_rank;
    }

    fn add_schema(&mut self, schema: &Schema, document: Type) {
        let first = self.types.len();
        let mut numbers = vec![None; schema.type_ids().len()];
        let mut attributes = FxHashMap::<&NameClass, Type>::default();
        // Each root may be the document's one element.
        let roots: Vec<Child> =
            schema.roots().iter().map(|&id| Child { id, first: [1; 2], last: [0; 2] }).collect();
        self.add_children(schema, document, &roots, false, &mut numbers);
        let mut next = first;
        while let Some(known) = self.types.get(next) {
            let parent = Type(next as u32);
            next += 1;
            let Some(id) = known.element else { continue };
            let element = schema.element(id);
            let has_text = element.allows_whitespace || schema.allows_text(id);
            self.add_children(schema, parent, schema.children(id), has_text, &mut numbers);
            if has_text && !schema.allows_text(id) {
                self.element_only.push((parent,));
            }
            let mut declared = element.namespace_declarations.iter();
            self.has_default_namespace |= declared.any(|it| &*it.name.label() == "xmlns");
            let mut own: Vec<Type> = Vec::with_capacity(element.attributes.len());
            for attribute in element.attributes.iter() {
                own.push(*attributes.entry(&attribute.name).or_insert_with(|| {
                    let label = format!("@{}", attribute.name.label()).into();
                    self.add_type(Kind::Attribute, &attribute.name, label, None)
                }));
            }
            own.sort_unstable();
            self.children.extend(
                own.into_iter()
                    .dedup()
                    .map(|attribute| (parent, attribute, Rank::LOWEST, Rank::LOWEST)),
            );
            let width = schema.children(id).len().max(element.attributes.len()) + 3;
            self.spread.children = self.spread.children.max(width);
            self.spread.types += 1;
        }
        self.spread.namesakes = self.spread.namesakes.max(self.most_namesakes(schema, first));
    }

    fn add_type(
        &mut self,
        kind: Kind,
        names: &NameClass,
        label: Arc<str>,
        element: Option<TypeId>,
    ) -> Type {
        self.types.push(FixedType {
            kind,
            names: Some(names.clone()),
            label,
            element,
            highest_rank: Rank::LOWEST,
            holds_text: false,
            place: None,
        });
        Type(self.types.len() as u32 - 1)
    }

    fn add_children(
        &mut self,
        schema: &Schema,
        parent: Type,
        children: &[Child],
        has_text: bool,
        numbers: &mut [Option<Type>],
    ) {
        let steps = [0, 1].map(|line| rank_steps(children, line));
        let rank = |old: [u32; 2]| {
            Rank::new([0, 1].map(|line| steps[line].partition_point(|&step| step <= old[line])))
        };
        for child in children {
            let node = *numbers[child.id.index()].get_or_insert_with(|| {
                let element = schema.element(child.id);
                self.add_type(
                    Kind::Element,
                    &element.name,
                    Arc::clone(&element.label),
                    Some(child.id),
                )
            });
            self.children.push((parent, node, rank(child.first), rank(child.last)));
        }
        let highest = Rank::new([steps[0].len(), steps[1].len()]);
        let anywhere =
            [Type::COMMENT, Type::INSTRUCTION].into_iter().chain(has_text.then_some(Type::TEXT));
        self.children.extend(anywhere.map(|node| (parent, node, Rank::LOWEST, highest)));
        self.types[parent.0 as usize].highest_rank = highest;
        self.types[parent.0 as usize].holds_text = has_text;
    }

    fn most_namesakes(&self, schema: &Schema, first: usize) -> usize {
        let elements = || self.types[first..].iter().filter_map(|known| known.element);
        let local = |id: TypeId| schema.element(id).name.local();
        if elements().map(local).all_unique() {
            return 1 + usize::from(
                self.spread.types > 2 && elements().any(|id| local(id).is_none()),
            );
        }
        let most = elements().filter_map(|parent| {
            let counts = schema.children(parent).iter().map(|child| local(child.id)).counts();
            let named =
                counts.iter().filter(|(name, _)| name.is_some()).map(|(_, &count)| count).max();
            Some(named.unwrap_or(0) + counts.get(&None).unwrap_or(&0)).filter(|&count| count > 0)
        });
        most.max().unwrap_or(1)
    }
}

/// The old ranks at which a new one starts, for the fewest ranks that give the same order.
///
/// Only how a `first` compares with a `last` matters. With no more ranks than that takes, a node
/// inserted where the schema allows it gets the very ranks that its type has.
fn rank_steps(children: &[Child], line: usize) -> Vec<u32> {
    let marks =
        children.iter().flat_map(|child| [(child.first[line], false), (child.last[line], true)]);
    let marks = marks.dedup().sorted_unstable().dedup();
    marks
        .tuple_windows()
        .filter(|&((_, was_last), (_, is_last))| was_last && !is_last)
        .map(|(_, (rank, _))| rank)
        .collect()
}
