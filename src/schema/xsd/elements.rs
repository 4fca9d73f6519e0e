//! Element declarations, each of which stands for one or more element types.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::definition::Type;
use super::reader::Reader;
use super::schema_element::{Item, Kind};
use super::shape::{Shape, Signature, Typing, Variant};
use crate::schema::limits::Recursive;
use crate::schema::{Attribute, Name, NameClass, ParticleId, TypeId};
use crate::source::Result;

const FIXED_CONTENT: &str = "its mixed content is fixed";

impl Reader {
    /// A local declaration, or a reference to a global one and so to its substitution group.
    pub fn element(&mut self, item: &Item) -> Result<ParticleId> {
        let Some(written) = item.get("ref") else {
            let types = self.element_types(&item.local_name("elementFormDefault")?, item, None)?;
            return Ok(self.builder.one_of(&types));
        };
        let name = item.reference(written)?;
        let head = self.components.find(Kind::Element, &name, item)?;
        self.shared(&head, |this| this.substitution_group(name, &head))
    }

    fn substitution_group(&mut self, name: Name, head: &Item) -> Result<ParticleId> {
        let mut types = self.element_types(&name, head, None)?;
        let declared = self.declared_type(head)?;
        let limits = |item: &Item| item.blocks("extension") || item.blocks("restriction");
        let is_limited = limits(head) || matches!(&declared, Type::Complex(item) if limits(item));
        let doubt = is_limited.then_some("`block` may forbid it in the place of its head");
        let mut seen = FxHashSet::from_iter([name.clone()]);
        let mut pending = vec![(name, head.clone())];
        pending.retain(|_| !head.blocks("substitution"));
        while let Some((name, item)) = pending.pop() {
            let members = self.substitution_groups.get(&name).cloned().unwrap_or_default();
            if members.is_empty() && item.flag("abstract") {
                let declared = self.declared_type(&item)?;
                types.push(self.foreign_member(&item, &declared));
            }
            for (name, member) in members {
                if seen.insert(name.clone()) {
                    types.extend(self.element_types(&name, &member, doubt)?);
                    pending.push((name, member));
                }
            }
        }
        Ok(self.builder.one_of(&types.into_iter().unique().collect_vec()))
    }

    /// A member of a substitution group that names no type has its head's.
    fn declared_type(&mut self, item: &Item) -> Result<Type> {
        if let Some(declared) = self.type_in(item, "type")? {
            return Ok(declared);
        }
        let Some(head) = item.references("substitutionGroup")?.into_iter().next() else {
            return Ok(Type::Any);
        };
        let head = self.components.find(Kind::Element, &head, item)?;
        self.once(item, |this| &mut this.inherited_types, |this| this.declared_type(&head))
    }

    /// The types of the elements that `item` declares.
    pub fn element_types(
        &mut self,
        name: &Name,
        item: &Item,
        mut doubt: Option<&'static str>,
    ) -> Result<Vec<TypeId>> {
        let mut candidates = vec![self.declared_type(item)?];
        for part in item.parts() {
            match part.name.as_str() {
                "alternative" => {
                    candidates.extend(self.type_in(&part, "type")?);
                    doubt = Some("its type depends on a test");
                }
                "unique" | "key" | "keyref" => doubt = Some("it has identity constraints"),
                "simpleType" | "complexType" => {}
                _ => return Err(part.unexpected()),
            }
        }
        let mut types = Vec::new();
        for declared in candidates.into_iter().filter(|_| !item.flag("abstract")) {
            types.extend(self.variants(name, item, declared, doubt)?);
        }
        self.budget().spend(1 + types.len())?;
        Ok(types)
    }

    /// One type for `declared`, and one for each other content that `xsi:type` can bring.
    fn variants(
        &mut self,
        name: &Name,
        item: &Item,
        declared: Type,
        doubt: Option<&'static str>,
    ) -> Result<Vec<TypeId>> {
        let fixed = item.raw("fixed").map(Arc::from);
        let (defined, built_in) = match &declared {
            Type::Any => {
                let doubt = doubt.or(fixed.map(|_| FIXED_CONTENT));
                return Ok(vec![self.untyped(name, item, doubt)]);
            }
            Type::BuiltIn(name) => (None, Some(name.clone())),
            Type::Simple(item) | Type::Complex(item) => (Some(item.id()), None),
        };
        let blocks = ["extension", "restriction"].map(|method| item.blocks(method));
        let typing = Typing { defined, built_in, blocks };
        let signature = Signature { name: name.clone(), typing, fixed, doubt };
        if let Some(types) = self.signatures.get(&signature) {
            return Ok(types.clone());
        }
        let mut types = Vec::new();
        for shape in self.shapes(&signature.typing, declared, item)? {
            let id = self.builder.declare(NameClass::Exact(name.clone()));
            let element = self.builder.element(id);
            (element.xsi_type, element.unknown_validity) = (shape.xsi_type.clone(), doubt);
            self.pending.push(Variant { id, shape, fixed: signature.fixed.clone() });
            types.push(id);
        }
        if types.is_empty() && blocks != [true; 2] {
            types.push(self.foreign_typed(name, item));
        }
        self.builder.check_size()?;
        self.signatures.insert(signature, types.clone());
        Ok(types)
    }

    fn shapes(&mut self, typing: &Typing, declared: Type, item: &Item) -> Result<Vec<Rc<Shape>>> {
        if let Some(shapes) = self.shapes.get(typing) {
            return Ok(shapes.clone());
        }
        let is_simple = |of: &Item| of.child(&["simpleContent"]).is_some();
        let (is_abstract, merges) = match &declared {
            Type::Complex(of) => (of.flag("abstract"), is_simple(of) && !of.flag("abstract")),
            _ => (false, true),
        };
        let substitutes = self.substitutes(&declared, item)?;
        let (merged, apart): (_, Vec<_>) =
            substitutes.into_iter().partition(|(_, of)| merges && is_simple(of));
        let shape = |of, xsi_type, merged| {
            Rc::new(Shape { of, xsi_type, merged, attributes: <_>::default() })
        };
        let own = (!is_abstract).then(|| shape(declared, None, merged));
        let apart =
            apart.into_iter().map(|(name, of)| shape(Type::Complex(of), Some(name), Vec::new()));
        let shapes: Vec<_> = own.into_iter().chain(apart).collect();
        self.shapes.insert(typing.clone(), shapes.clone());
        Ok(shapes)
    }

    fn attributes_of(&mut self, shape: &Shape) -> Result<Arc<[Attribute]>> {
        if let Some(attributes) = shape.attributes.get() {
            return Ok(Arc::clone(attributes));
        }
        let mut attributes = self.definition(&shape.of)?.attributes.clone();
        for (_, derived) in &shape.merged {
            let derived = self.definition(&Type::Complex(derived.clone()))?;
            self.budget().spend(derived.attributes.len())?;
            attributes.admit(&derived.attributes);
        }
        self.budget().spend(attributes.len())?;
        Ok(Arc::clone(shape.attributes.get_or_init(|| attributes.into_list().into())))
    }

    /// Reads a variant's content, which may declare further variants.
    pub fn complete(&mut self, variant: Variant) -> Result<()> {
        let definition = self.definition(&variant.shape.of)?;
        let attributes = self.attributes_of(&variant.shape)?;
        let particles = &mut self.builder.particles;
        let mut doubt = definition.unknown_validity;
        let text = match (definition.value.clone(), variant.fixed) {
            (Some(mut value), fixed) if definition.elements.is_none() => {
                if let Some(fixed) = fixed {
                    Arc::make_mut(&mut value).facets.enumeration = vec![fixed];
                }
                Some(particles.value(value))
            }
            (value, fixed) => {
                doubt = doubt.or(fixed.map(|_| FIXED_CONTENT));
                (definition.mixed || value.is_some()).then_some(ParticleId::TEXT)
            }
        };
        let open = definition.open.map(|open| particles.repeat(open, 0, None));
        let parts: Vec<_> = [text, definition.elements, open].into_iter().flatten().collect();
        let allows_whitespace = !parts.is_empty();
        let content = particles.interleave(parts);

        let element = self.builder.element(variant.id);
        element.content = content;
        element.allows_whitespace = allows_whitespace;
        element.attributes = attributes;
        element.openings = definition.openings.clone();
        element.unknown_validity = element.unknown_validity.or(doubt);
        Ok(())
    }
}
