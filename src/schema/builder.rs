//! A schema while a reader puts it together.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::content::{ParticleId, Particles};
use super::limits;
use super::model::{Attribute, ElementType, Model, Presence, Schema, TypeId};
use super::name::NameClass;
use super::value::ValueType;
use crate::source::{Diagnostic, Result};

const MAX_WARNINGS: usize = 20;

#[derive(Default)]
pub(super) struct Builder {
    pub types: Vec<ElementType>,
    pub particles: Particles,
    pub roots: Vec<TypeId>,
    /// The root that a DOCTYPE names, which the user may overrule.
    pub default_root: Option<TypeId>,
    pub unparsed_entities: Vec<Arc<str>>,
    warnings: Vec<Diagnostic>,
    unconstrained: FxHashMap<(NameClass, Option<&'static str>), TypeId>,
}

impl Builder {
    /// Allows every document.
    pub fn any() -> Self {
        let mut builder = Self::default();
        builder.roots = vec![builder.anything(NameClass::any(), None)];
        builder
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(warning);
        }
    }

    pub fn check_size(&self) -> Result<()> {
        if self.types.len() > limits::TYPES {
            return Err(limits::exceeded("element types", limits::TYPES));
        }
        Ok(())
    }

    /// A new type, whose content and attributes are filled in later so that it can be recursive.
    pub fn declare(&mut self, name: NameClass) -> TypeId {
        self.types.push(ElementType::new(name, ParticleId::NEVER));
        TypeId::new(self.types.len() - 1)
    }

    pub fn element(&mut self, id: TypeId) -> &mut ElementType {
        &mut self.types[id.index()]
    }

    /// The type with these names, any attributes and any content.
    pub fn anything(&mut self, name: NameClass, unknown_validity: Option<&'static str>) -> TypeId {
        let key = (name, unknown_validity);
        if let Some(&id) = self.unconstrained.get(&key) {
            return id;
        }
        let id = self.declare(key.0.clone());
        self.unconstrained.insert(key, id);
        let content = self.any_content();
        let attribute = Attribute::new(NameClass::any(), Presence::Optional, ValueType::string());
        let element = self.element(id);
        element.content = content;
        element.attributes = [attribute].into();
        element.unknown_validity = unknown_validity;
        id
    }

    /// Any text and any elements.
    pub fn any_content(&mut self) -> ParticleId {
        let child = self.anything(NameClass::any(), None);
        let child = self.particles.element(child);
        let item = self.particles.choice(vec![ParticleId::TEXT, child]);
        self.particles.repeat(item, 0, None)
    }

    pub fn finish(self) -> Schema {
        let Self { types, particles, roots, unparsed_entities, warnings, .. } = self;
        let children = types.iter().map(|_| OnceLock::new()).collect();
        Schema(Arc::new(Model { types, particles, roots, unparsed_entities, warnings, children }))
    }
}
