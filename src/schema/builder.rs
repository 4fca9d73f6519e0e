//! A schema while a reader puts it together.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::content::{ParticleId, Particles};
use super::limits;
use super::model::{Attribute, ElementType, Model, Presence, Schema};
use super::name::NameClass;
use super::order;
use super::type_id::TypeId;
use super::value_type::ValueType;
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
    pub warnings: Vec<Diagnostic>,
    /// Whether it comes from no file, and has no chosen root.
    pub is_any: bool,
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
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn check_size(&self) -> Result<()> {
        if self.types.len() > limits::TYPES {
            return Err(limits::exceeded("element types", limits::TYPES));
        }
        Ok(())
    }

    /// Listing children takes time, so they are counted only where there can be too many.
    pub fn check_pairs(&self, limit: usize) -> Result<()> {
        let (mut pairs, mut widths) = (0, FxHashMap::default());
        if self.types.len().saturating_mul(self.types.len()) > limit {
            for ElementType { content, .. } in &self.types {
                let width = || order::children(&self.particles, *content).len();
                pairs += *widths.entry(content).or_insert_with(width);
                if pairs > limit {
                    return Err(limits::exceeded("parent-child pairs", limit));
                }
            }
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
        let id = self.declare_open(key.0.clone(), unknown_validity);
        self.unconstrained.insert(key, id);
        self.element(id).content = self.any_content();
        id
    }

    /// Like [`Self::declare`], for a type with any attributes.
    pub fn declare_open(&mut self, name: NameClass, doubt: Option<&'static str>) -> TypeId {
        let id = self.declare(name);
        let attribute = Attribute::new(NameClass::any(), Presence::Optional, ValueType::string());
        let element = self.element(id);
        (element.attributes, element.unknown_validity) = ([attribute].into(), doubt);
        id
    }

    /// Any one of these.
    pub fn one_of(&mut self, types: &[TypeId]) -> ParticleId {
        let parts = types.iter().map(|&id| self.particles.element(id)).collect();
        self.particles.choice(parts)
    }

    /// Any text, and any number of `element`.
    pub fn mixed(&mut self, element: ParticleId) -> ParticleId {
        let item = self.particles.choice(vec![ParticleId::TEXT, element]);
        self.particles.repeat(item, 0, None)
    }

    /// Any text and any elements.
    pub fn any_content(&mut self) -> ParticleId {
        let child = self.anything(NameClass::any(), None);
        let child = self.particles.element(child);
        self.mixed(child)
    }

    pub fn finish(self) -> Schema {
        let Self { types, particles, roots, unparsed_entities, warnings, is_any, .. } = self;
        let children = types.iter().map(|_| OnceLock::new()).collect();
        let model =
            Model { types, particles, roots, unparsed_entities, warnings, is_any, children };
        Schema(Arc::new(model))
    }
}
