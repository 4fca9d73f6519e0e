//! Where a schema lets in elements that it does not list.
//!
//! Under a `lax` wildcard, and in `anyType`, an element with a global declaration follows it. Any
//! other is of `anyType` again, or of the type that its `xsi:type` names. A `strict` wildcard takes
//! such elements too: by `xsi:type`, or from a schema that the document brings.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::definition::Type;
use super::reader::{Doubt, Reader};
use super::schema_element::{Item, Kind};
use crate::schema::{
    ElementType, Name, NameClass, Namespaces, OpeningKind, ParticleId, TypeId, Wildcard,
};
use crate::source::Result;

const FOREIGN: Doubt = Some("it must be declared or typed by another schema");
const NEEDS_TYPE: Doubt = Some("it needs an `xsi:type` above it");

impl Reader {
    /// An `any`.
    pub fn wildcard(&mut self, item: &Item) -> Result<ParticleId> {
        let (namespaces, doubt) = (item.namespaces(), item.wildcard_doubt());
        if namespaces.is_empty() {
            return Ok(ParticleId::NEVER);
        }
        let is_skip = item.get("processContents") == Some("skip");
        let particle = if is_skip || self.skips_all {
            let id = self.unchecked_type(Wildcard::of(namespaces).into(), doubt);
            self.builder.particles.element(id)
        } else {
            self.lax(namespaces, doubt, item.get("notQName").is_some())?
        };
        let kind = if is_skip { OpeningKind::Skip } else { OpeningKind::Lax };
        self.openings.add(kind, &item.place, particle);
        Ok(particle)
    }

    /// What `anyType` gives to a type that extends it.
    pub fn untyped_content(&mut self) -> Result<ParticleId> {
        if self.skips_all {
            return Ok(self.builder.any_content());
        }
        let element = self.lax(Namespaces::any(), None, false)?;
        Ok(self.builder.mixed(element))
    }

    /// The type of an element that `item` declares to be of `anyType`.
    pub fn untyped(&mut self, name: &Name, item: &Item, doubt: Doubt) -> TypeId {
        let name = NameClass::Exact(name.clone());
        let id = match self.skips_all {
            true => self.unchecked_type(name, doubt),
            false => self.lax_type(name, doubt),
        };
        self.open_whole(id, OpeningKind::Untyped, item)
    }

    /// The type of an element whose abstract type has nothing derived from it here.
    pub fn foreign_typed(&mut self, name: &Name, item: &Item) -> TypeId {
        let id = self.unchecked_type(NameClass::Exact(name.clone()), FOREIGN);
        self.open_whole(id, OpeningKind::Abstract, item)
    }

    /// What documents may put in the place of an abstract `head` that has no member here.
    pub fn foreign_member(&mut self, head: &Item, declared: &Type) -> TypeId {
        let name = self.undeclared(Namespaces::any());
        let id = match declared {
            Type::Complex(of) if of.child(&["simpleContent"]).is_none() => {
                self.unchecked_type(name, FOREIGN)
            }
            Type::Any => self.unchecked_type(name, FOREIGN),
            _ => {
                let id = self.builder.declare_open(name, FOREIGN);
                self.builder.element(id).content = ParticleId::TEXT;
                id
            }
        };
        let particle = self.builder.particles.element(id);
        self.openings.add(OpeningKind::Abstract, &head.place, particle);
        id
    }

    /// Reads the types that only an `xsi:type` on an undeclared element can bring.
    pub fn read_named_types(&mut self) -> Result<()> {
        self.lax(Namespaces::any(), None, false)?;
        for (_, item) in Rc::clone(&self.components).of_kind(Kind::Type) {
            if item.name == "complexType" && !item.flag("abstract") {
                self.definition(&Type::Complex(item.clone()))?;
            }
        }
        Ok(())
    }

    /// Gives `anyType` its content, once every other type is complete.
    ///
    /// Of what an `xsi:type` brings, most is covered by the type of undeclared elements. Two things
    /// are not: a local element with a global one's name, and an element that may hold anything.
    pub fn complete_lax_types(&mut self) -> Result<()> {
        let global: FxHashSet<TypeId> = self.builder.roots.iter().copied().collect();
        let is_namesake = |&id: &TypeId| match &self.builder.types[id.index()].name {
            NameClass::Exact(name) => self.components.get(Kind::Element, name).is_some(),
            _ => false,
        };
        let namesakes = (0..self.builder.types.len()).map(TypeId::new).filter(is_namesake);
        let others = namesakes.chain(self.unchecked.iter().copied());
        let others = others.filter(|id| !global.contains(id)).unique().collect_vec();
        let first_copy = self.builder.types.len();
        let copies = (first_copy..).take(others.len()).map(TypeId::new).collect_vec();

        let children =
            vec![self.lax(Namespaces::any(), None, false)?, self.builder.one_of(&copies)];
        let child = self.builder.particles.choice(children);
        let content = self.builder.mixed(child);
        for id in self.lax_types.values() {
            let element = &mut self.builder.types[id.index()];
            element.content = content;
            element.openings.cover(content);
        }
        for id in others {
            let original = self.builder.element(id).clone();
            self.builder.types.push(ElementType { unknown_validity: NEEDS_TYPE, ..original });
        }
        self.builder.check_size()
    }

    /// One element in `namespaces`: a global one, or else one that is not declared.
    fn lax(
        &mut self,
        namespaces: Namespaces,
        doubt: Doubt,
        may_exclude: bool,
    ) -> Result<ParticleId> {
        let key = (namespaces, doubt);
        if let Some(&particle) = self.lax_particles.get(&key) {
            return Ok(particle);
        }
        let mut types = vec![self.lax_type(self.undeclared(key.0.clone()), doubt)];
        for (name, item) in Rc::clone(&self.components).of_kind(Kind::Element) {
            if key.0.contains(&name.namespace) {
                types.extend(self.element_types(name, item, doubt.filter(|_| may_exclude))?);
            }
        }
        let particle = self.builder.one_of(&types);
        self.lax_particles.insert(key, particle);
        Ok(particle)
    }

    /// The names in `namespaces` that have no global declaration.
    fn undeclared(&self, namespaces: Namespaces) -> NameClass {
        let declared = self.components.of_kind(Kind::Element).map(|(name, _)| name);
        let except = declared.filter(|it| namespaces.contains(&it.namespace)).cloned().collect();
        Wildcard { namespaces, except }.into()
    }

    fn lax_type(&mut self, name: NameClass, doubt: Doubt) -> TypeId {
        let entry = self.lax_types.entry((name.clone(), doubt));
        *entry.or_insert_with(|| self.builder.declare_open(name, doubt))
    }

    fn unchecked_type(&mut self, name: NameClass, doubt: Doubt) -> TypeId {
        let id = self.builder.anything(name, doubt);
        self.unchecked.push(id);
        id
    }

    fn open_whole(&mut self, id: TypeId, kind: OpeningKind, item: &Item) -> TypeId {
        let element = self.builder.element(id);
        element.openings.add(kind, &item.place, element.content);
        id
    }
}
