//! What is known so far of the meaning of a schema's components.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::components::Components;
use super::definition::{Definition, Type};
use super::schema_element::{Item, ItemId};
use super::shape::{Derivations, Shape, Signature, Typing, Variant};
use crate::schema::builder::Builder;
use crate::schema::limits::{Budget, Recursive};
use crate::schema::opening::Openings;
use crate::schema::{Name, NameClass, Namespaces, ParticleId, TypeId, ValueType};
use crate::source::Result;

/// What items mean. An item that is being read has `None`.
type Memo<T> = FxHashMap<ItemId, Option<T>>;
/// Why a node that follows the model may yet be invalid.
pub(super) type Doubt = Option<&'static str>;

#[derive(Default)]
pub(super) struct Reader {
    pub components: Rc<Components>,
    pub derivations: Derivations,
    /// The direct members of each head's group.
    pub substitution_groups: FxHashMap<Name, Vec<(Name, Item)>>,
    pub builder: Builder,
    pub budget: Budget,
    pub signatures: FxHashMap<Signature, Vec<TypeId>>,
    pub shapes: FxHashMap<Typing, Vec<Rc<Shape>>>,
    pub pending: Vec<Variant>,
    pub definitions: Memo<Rc<Definition>>,
    pub values: Memo<Arc<ValueType>>,
    /// Model groups, and substitution groups by their heads.
    pub groups: Memo<(ParticleId, Openings)>,
    pub inherited_types: Memo<Type>,
    /// Those of the content model at hand.
    pub openings: Openings,
    /// Whether `lax` and `strict` are read as `skip`, which allows more and costs less.
    pub skips_all: bool,
    pub lax_particles: FxHashMap<(Namespaces, Doubt), ParticleId>,
    /// The types of `anyType`, whose content can be given only once all other types are known.
    pub lax_types: FxHashMap<(NameClass, Doubt), TypeId>,
    /// The types in whose content no declaration counts.
    pub unchecked: Vec<TypeId>,
}

impl Recursive for Reader {
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

impl Reader {
    /// Reads a definition the first time that it is used, and refuses one that needs itself.
    pub fn once<T: Clone>(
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

    /// [`Self::once`] for a part that several content models may have.
    pub fn shared(
        &mut self,
        item: &Item,
        read: impl FnOnce(&mut Self) -> Result<ParticleId>,
    ) -> Result<ParticleId> {
        let (particle, openings) =
            self.once(item, |this| &mut this.groups, |this| this.with_openings(read))?;
        self.openings.add_all(&openings);
        Ok(particle)
    }

    /// What `read` gives, and the wildcards that it meets.
    pub fn with_openings<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Openings)> {
        let outer = std::mem::take(&mut self.openings);
        let meaning = read(self)?;
        Ok((meaning, std::mem::replace(&mut self.openings, outer)))
    }
}
