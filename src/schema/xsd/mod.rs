//! XML Schema 1.0 and 1.1.

mod attributes;
mod complex;
mod components;
mod derivation;
mod elements;
mod item;
mod simple;

use std::rc::Rc;
use std::sync::Arc;

use complex::Definition;
use components::Components;
use derivation::Derivations;
use elements::{Shape, Signature, Typing, Variant};
use item::{Item, ItemId, Kind};
use rustc_hash::FxHashMap;
use simple::Type;

use super::builder::Builder;
use super::files::Files;
use super::limits::{Budget, Recursive};
use super::xml::Node;
use super::{Name, ParticleId, TypeId, ValueType};
use crate::source::{Diagnostic, Result};

pub(super) const NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";

/// What items mean. An item that is being read has `None`.
type Memo<T> = FxHashMap<ItemId, Option<T>>;

struct Reader<'a> {
    components: &'a Components,
    derivations: Derivations,
    /// The direct members of each head's group.
    substitution_groups: FxHashMap<Name, Vec<(Name, Item)>>,
    builder: Builder,
    budget: Budget,
    signatures: FxHashMap<Signature, Vec<TypeId>>,
    shapes: FxHashMap<Typing, Vec<Rc<Shape>>>,
    pending: Vec<Variant>,
    definitions: Memo<Rc<Definition>>,
    values: Memo<Arc<ValueType>>,
    /// Model groups, and substitution groups by their heads.
    groups: Memo<ParticleId>,
    inherited_types: Memo<Type>,
}

pub(super) fn read(root: &Rc<Node>, files: &mut Files) -> Result<Builder> {
    let components = &Components::gather(root, files)?;
    let (derivations, substitution_groups, builder, budget, signatures, pending) = <_>::default();
    let (shapes, definitions, values, groups, inherited_types) = <_>::default();
    let mut reader = Reader {
        components,
        derivations,
        substitution_groups,
        builder,
        budget,
        signatures,
        shapes,
        pending,
        definitions,
        values,
        groups,
        inherited_types,
    };
    reader.index_derivations()?;
    for (name, item) in components.of_kind(Kind::Element) {
        for head in item.references("substitutionGroup")? {
            reader.substitution_groups.entry(head).or_default().push((name.clone(), item.clone()));
        }
    }
    for (name, item) in components.of_kind(Kind::Element) {
        let types = reader.nested(&item.place, |this| this.element_types(name, item, None))?;
        reader.builder.roots.extend(types);
    }
    while let Some(variant) = reader.pending.pop() {
        reader.complete(variant)?;
    }
    if components.of_kind(Kind::Element).next().is_none() && !root.children.is_empty() {
        // Such a schema still validates documents: those whose root names its type by `xsi:type`.
        reader.builder = Builder::any();
        let warning = Diagnostic::new("this schema declares no element, so any document fits it");
        let help = "if it is a module, give the schema that includes it";
        reader.builder.warn(warning.at(root.place.clone()).with_help(help));
    }
    components.warnings.iter().for_each(|warning| reader.builder.warn(warning.clone()));
    Ok(reader.builder.merged())
}

impl Recursive for Reader<'_> {
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

impl Reader<'_> {
    /// Reads a definition the first time that it is used, and refuses one that needs itself.
    fn once<T: Clone>(
        &mut self,
        item: &Item,
        memo: fn(&mut Self) -> &mut Memo<T>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if let Some(known) = memo(self).get(&item.id()) {
            return known.clone().ok_or_else(|| item.error("this definition refers to itself"));
        }
        memo(self).insert(item.id(), None);
        let meaning = self.nested(&item.place, read)?;
        memo(self).insert(item.id(), Some(meaning.clone()));
        Ok(meaning)
    }
}
