//! The extended DTD: element types, each with its names, content and attributes.

use std::fmt;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::content::{Particle, ParticleId, Particles};
use super::name::{Name, NameClass};
use super::opening::{Opening, Openings};
use super::order::{self, Child};
use super::type_id::TypeId;
use super::value_type::ValueType;
use crate::sorting::Ordered;
use crate::source::Diagnostic;

/// What documents may look like. Cloning one is cheap.
#[derive(Clone)]
pub struct Schema(pub(super) Arc<Model>);

pub(super) struct Model {
    pub types: Vec<ElementType>,
    pub particles: Particles,
    pub roots: Vec<TypeId>,
    pub unparsed_entities: Vec<Arc<str>>,
    pub warnings: Vec<Diagnostic>,
    /// Whether it comes from no file, and has no chosen root.
    pub is_any: bool,
    /// By type, on first use: most pairs visit few of a large schema's types.
    pub children: Vec<OnceLock<Box<[Child]>>>,
}

/// A kind of element. Several types may share a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ElementType {
    pub name: NameClass,
    /// What a chain calls it.
    pub label: Arc<str>,
    pub content: ParticleId,
    /// Whether whitespace may stand in it: in all but a DTD's `EMPTY` and an XSD's empty content.
    pub allows_whitespace: bool,
    pub attributes: Arc<[Attribute]>,
    /// The `xmlns` attributes that a DTD declares, with [`NameClass::Spelt`] names. Validity needs
    /// them, but they are no attribute nodes.
    pub namespace_declarations: Vec<Attribute>,
    /// The `xsi:type` that an element must carry to have this type.
    pub xsi_type: Option<Name>,
    /// Why an element that follows this model may yet be invalid.
    pub unknown_validity: Option<&'static str>,
    /// The wildcards in its content, or in its own name.
    pub openings: Openings,
}

impl ElementType {
    pub(super) fn new(name: NameClass, content: ParticleId) -> Self {
        Self {
            label: name.label(),
            name,
            content,
            allows_whitespace: true,
            attributes: Arc::default(),
            namespace_declarations: Vec::new(),
            xsi_type: None,
            unknown_validity: None,
            openings: Openings::default(),
        }
    }
}

/// An attribute that an element may have. A wildcard stands for any number of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Attribute {
    pub name: NameClass,
    pub presence: Presence,
    pub default: Option<Arc<str>>,
    /// Whether `default` is the only value allowed.
    pub fixed: bool,
    pub value: Arc<ValueType>,
}

/// Whether a valid element has an attribute. The analysis treats all three alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Presence {
    Required,
    Optional,
    /// Allowed under conditions that the model does not hold, as `xsi:nil` is. An element without
    /// it is valid.
    Conditional,
}

impl Attribute {
    pub(super) fn new(name: NameClass, presence: Presence, value: Arc<ValueType>) -> Self {
        Self { name, presence, default: None, fixed: false, value }
    }
}

impl Schema {
    /// What was odd about the schema's files, but did not stop their being read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Whether this is [`Schema::any`]: the schema of no file and no root.
    pub(crate) fn is_any(&self) -> bool {
        self.0.is_any
    }

    /// The wildcard without which `child` could not stand in `parent`, or be the root.
    pub(crate) fn opening(&self, parent: Option<TypeId>, child: TypeId) -> Option<&Opening> {
        let in_parent = parent
            .map(|parent| self.element(parent))
            .and_then(|parent| parent.openings.admitting(&self.0.particles, parent.content, child));
        in_parent.or_else(|| self.element(child).openings.of_name())
    }

    pub(crate) fn type_ids(&self) -> impl ExactSizeIterator<Item = TypeId> + Clone + use<> {
        (0..self.0.types.len()).map(TypeId::new)
    }

    pub(crate) fn element(&self, id: TypeId) -> &ElementType {
        &self.0.types[id.index()]
    }

    /// A part of a content model. Parts are shared, so a walk must remember where it has been.
    pub(crate) fn particle(&self, id: ParticleId) -> &Particle {
        self.0.particles.get(id)
    }

    /// The types that the document's element may have.
    pub(crate) fn roots(&self) -> &[TypeId] {
        &self.0.roots
    }

    /// Each type that a child of `parent` may have, once, in the order of their ids.
    pub(crate) fn children(&self, parent: TypeId) -> &[Child] {
        self.0.children[parent.index()]
            .get_or_init(|| order::children(&self.0.particles, self.element(parent).content))
    }

    /// Whether, below `parent`, an `earlier` may stand anywhere before a `later`. This is exact
    /// where [`Child::may_precede`] is not, and takes time linear in the content model.
    #[cfg(test)]
    pub(crate) fn may_precede(&self, parent: TypeId, earlier: TypeId, later: TypeId) -> bool {
        order::may_precede(&self.0.particles, self.element(parent).content, earlier, later)
    }

    /// Whether text other than whitespace may stand directly in an element of this type.
    pub(crate) fn allows_text(&self, id: TypeId) -> bool {
        self.0.particles.has_text(self.element(id).content)
    }

    /// The names that an attribute of type `ENTITY` may hold.
    pub(crate) fn unparsed_entities(&self) -> &[Arc<str>] {
        &self.0.unparsed_entities
    }
}

/// `{:#?}` lists each type's children, text and attributes.
impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            return f
                .debug_struct("Schema")
                .field("types", &self.0.types.len())
                .finish_non_exhaustive();
        }
        let outline = |id| {
            let children = self.children(id).iter().map(|it| self.element(it.id).label.to_string());
            let attributes = self.element(id).attributes.iter();
            let attributes = attributes.map(|attribute| format!("@{}", attribute.name.label()));
            let text = self.allows_text(id).then(|| "text()".to_owned());
            children.ordered().dedup().chain(text).chain(attributes.ordered()).join(" ")
        };
        f.debug_map()
            .entries(self.type_ids().map(|id| (&self.element(id).label, outline(id))))
            .finish()
    }
}
