//! Element and attribute-list declarations, after their parameter entities are expanded.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::entities::Entities;
use crate::schema::builder::Builder;
use crate::schema::limits::{self, Budget};
use crate::schema::{
    Attribute, Name, NameClass, OpeningKind, ParticleId, Presence, TypeId, ValueType, XML_NAMESPACE,
};
use crate::source::{Diagnostic, Error, Location, Result};

/// By element, the attributes that have a default, as spelt, each with that value.
pub(super) type AttributeDefaults = FxHashMap<Box<str>, Vec<(Arc<str>, Arc<str>)>>;

#[derive(Default)]
pub(super) struct Declarations {
    builder: Builder,
    budget: Budget,
    /// Each element that a declaration or a content model names.
    ids: FxHashMap<Box<str>, (TypeId, ParticleId)>,
    /// By type.
    elements: Vec<Element>,
    /// By element: one may have attributes and never be declared or used.
    attributes: FxHashMap<Box<str>, Vec<Attribute>>,
    // Modular DTDs repeat the same content models, attribute names and types many times.
    contents: FxHashMap<Box<str>, ParticleId>,
    attribute_names: FxHashMap<Box<str>, NameClass>,
    values: FxHashMap<Box<str>, Arc<ValueType>>,
}

struct Element {
    declared: bool,
    /// The declaration that gives it the content `ANY`.
    any: Option<Location>,
    first_named: Location,
}

impl Declarations {
    /// Reads what follows `<!ELEMENT`.
    pub fn element(&mut self, cursor: &mut Cursor<'_>, place: &Location) -> Result<()> {
        let name = cursor.name()?;
        let (id, _) = self.named(name, place)?;
        let (empty, any) = (cursor.next_is("EMPTY"), cursor.next_is("ANY"));
        let mut content =
            if empty || any { ParticleId::EMPTY } else { self.content(cursor, place)? };
        let mut allows_whitespace = !empty;
        let element = &mut self.elements[id.index()];
        if any {
            element.any = Some(place.clone());
        }
        if std::mem::replace(&mut element.declared, true) {
            let earlier = &self.builder.types[id.index()];
            allows_whitespace |= earlier.allows_whitespace;
            content = self.builder.particles.choice(vec![earlier.content, content]);
            self.builder.element(id).unknown_validity = Some("the DTD declares it twice");
            let message = format!("`{name}` is declared twice, so both contents are allowed");
            self.builder.warn(Diagnostic::new(message).at(place.clone()));
        }
        let element = self.builder.element(id);
        (element.content, element.allows_whitespace) = (content, allows_whitespace);
        Ok(())
    }

    fn named(&mut self, name: &str, place: &Location) -> Result<(TypeId, ParticleId)> {
        if let Some(&known) = self.ids.get(name) {
            return Ok(known);
        }
        let id = self.builder.declare(NameClass::Spelt(name.into()));
        self.builder.check_size()?;
        let known = (id, self.builder.particles.element(id));
        self.ids.insert(name.into(), known);
        self.elements.push(Element { declared: false, any: None, first_named: place.clone() });
        Ok(known)
    }

    fn content(&mut self, cursor: &mut Cursor<'_>, place: &Location) -> Result<ParticleId> {
        let text = cursor.rest();
        if let Some(&content) = self.contents.get(text) {
            cursor.at += text.len();
            return Ok(content);
        }
        if cursor.peek() != Some(b'(') {
            let error = cursor.expected("`EMPTY`, `ANY` or `(`");
            let is_sgml = text.starts_with("- ") || text.starts_with("O ");
            let help = "this looks like an SGML DTD: give its XML version";
            return Err(if is_sgml { error.with_help(help) } else { error });
        }
        let content = self.particle(cursor, place, 0)?;
        self.contents.insert(text.into(), content);
        Ok(content)
    }

    fn particle(
        &mut self,
        cursor: &mut Cursor<'_>,
        place: &Location,
        depth: usize,
    ) -> Result<ParticleId> {
        self.budget.spend(1)?;
        let item = if cursor.next_is("(") {
            limits::with_stack(|| self.group(cursor, place, depth + 1))?
        } else if cursor.eat("#PCDATA") {
            ParticleId::TEXT
        } else {
            self.named(cursor.name()?, place)?.1
        };
        cursor.skip_space();
        let (min, max) = match cursor.peek() {
            Some(b'?') => (0, Some(1)),
            Some(b'*') => (0, None),
            Some(b'+') => (1, None),
            _ => return Ok(item),
        };
        cursor.at += 1;
        Ok(self.builder.particles.repeat(item, min, max))
    }

    fn group(
        &mut self,
        cursor: &mut Cursor<'_>,
        place: &Location,
        depth: usize,
    ) -> Result<ParticleId> {
        if depth > limits::NESTING {
            return Err(limits::exceeded("nested brackets", limits::NESTING));
        }
        let mut parts = vec![self.particle(cursor, place, depth)?];
        cursor.skip_space();
        let separator = if cursor.peek() == Some(b'|') { "|" } else { "," };
        while cursor.next_is(separator) {
            parts.push(self.particle(cursor, place, depth)?);
        }
        if !cursor.eat(")") {
            let others = if parts.len() == 1 { "`,`, `|`" } else { &format!("`{separator}`") };
            return Err(cursor.expected(&format!("{others} or `)`")));
        }
        let particles = &mut self.builder.particles;
        Ok(if separator == "|" { particles.choice(parts) } else { particles.sequence(parts) })
    }

    /// Reads what follows `<!ATTLIST`.
    pub fn attribute_list(
        &mut self,
        cursor: &mut Cursor<'_>,
        entities: &mut Entities<'_>,
    ) -> Result<()> {
        let element = cursor.name()?;
        let mut attributes = self.attributes.remove(element).unwrap_or_default();
        cursor.skip_space();
        while cursor.peek().is_some() {
            self.budget.spend(1)?;
            let name = self.attribute_name(cursor.name()?);
            let mut attribute = Attribute::new(name, Presence::Optional, self.value(cursor)?);
            if cursor.next_is("#REQUIRED") {
                attribute.presence = Presence::Required;
            } else if !cursor.eat("#IMPLIED") {
                attribute.fixed = cursor.eat("#FIXED");
                if !cursor.at_quote() {
                    return Err(cursor.expected("`#REQUIRED`, `#IMPLIED` or a quoted default"));
                }
                let mut default = String::new();
                entities.expand_attribute(cursor.literal()?, &mut default)?;
                attribute.default = Some(default.into());
            }
            attributes.push(attribute);
            cursor.skip_space();
        }
        self.attributes.insert(element.into(), attributes);
        Ok(())
    }

    pub fn defaults(&self) -> AttributeDefaults {
        let of = |attributes: &[Attribute]| {
            let first = attributes.iter().unique_by(|attribute| &attribute.name);
            first.filter_map(|it| Some((it.name.label(), it.default.clone()?))).collect_vec()
        };
        let all = self.attributes.iter().map(|(element, list)| (element.clone(), of(list)));
        all.filter(|(_, defaults)| !defaults.is_empty()).collect()
    }

    /// Even in a DTD, an attribute without a prefix has no namespace, and `xml` has its own.
    fn attribute_name(&mut self, spelt: &str) -> NameClass {
        if let Some(name) = self.attribute_names.get(spelt) {
            return name.clone();
        }
        let name = match spelt.split_once(':') {
            None if spelt != "xmlns" => NameClass::Exact(Name::new("", spelt)),
            Some(("xml", local)) => NameClass::Exact(Name::new(XML_NAMESPACE, local)),
            _ => NameClass::Spelt(spelt.into()),
        };
        self.attribute_names.insert(spelt.into(), name.clone());
        name
    }

    fn value(&mut self, cursor: &mut Cursor<'_>) -> Result<Arc<ValueType>> {
        cursor.skip_space();
        let start = cursor.clone();
        let (base, listed) = match cursor.word() {
            "CDATA" => ("string", false),
            name @ ("ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS") => {
                (name, false)
            }
            "NOTATION" => ("NOTATION", true),
            "" if cursor.peek() == Some(b'(') => ("NMTOKEN", true),
            _ => return Err(start.expected("an attribute type, such as `CDATA`")),
        };
        let mut tokens = Vec::new();
        if listed {
            cursor.expect("(")?;
            while tokens.is_empty() || cursor.next_is("|") {
                tokens.push(cursor.name()?);
            }
            cursor.expect(")")?;
            self.budget.spend(tokens.len())?;
        }
        let text = &start.rest()[..cursor.at - start.at];
        if let Some(value) = self.values.get(text) {
            return Ok(Arc::clone(value));
        }
        let mut value = ValueType::named(base);
        value.facets.enumeration = tokens.into_iter().map(Arc::from).collect();
        Ok(Arc::clone(self.values.entry(text.into()).or_insert(Arc::new(value))))
    }

    /// Every declared element may be the root, unless a DOCTYPE names one.
    pub fn finish(mut self, root: Option<(&str, Location)>) -> Result<Builder> {
        let ids = (0..self.elements.len()).map(TypeId::new);
        let (declared, undeclared): (Vec<_>, Vec<_>) =
            ids.partition(|id| self.elements[id.index()].declared);
        let builder = &mut self.builder;
        if self.elements.iter().any(|element| element.any.is_some()) {
            let items = declared.iter().map(|&id| builder.particles.element(id));
            let items = items.chain([ParticleId::TEXT]).collect();
            let item = builder.particles.choice(items);
            let any = builder.particles.repeat(item, 0, None);
            for (element, declaration) in builder.types.iter_mut().zip(&self.elements) {
                if let Some(place) = &declaration.any {
                    element.content = any;
                    element.openings.add(OpeningKind::AnyContent, place, any);
                }
            }
        }
        for element in &mut builder.types {
            let mut attributes = self.attributes.remove(&*element.label).unwrap_or_default();
            keep_first_of_each_name(&mut attributes);
            let is_namespace = |attribute: &mut Attribute| match &attribute.name {
                NameClass::Spelt(spelt) => spelt.split(':').next() == Some("xmlns"),
                _ => false,
            };
            element.namespace_declarations = attributes.extract_if(.., is_namespace).collect();
            element.attributes = attributes.into();
        }
        if let Some(first) = undeclared.first() {
            let mut names = undeclared.iter().map(|id| &builder.types[id.index()].label);
            let listed = names.by_ref().take(5).map(|name| format!("`{name}`")).join(", ");
            let more = if names.len() > 0 { &format!(" and {} more", names.len()) } else { "" };
            let message = format!("used but never declared, so taken to be empty: {listed}{more}");
            let place = self.elements[first.index()].first_named.clone();
            builder.warn(Diagnostic::new(message).at(place));
        }
        builder.roots = declared;
        if let Some((name, place)) = root.filter(|_| !builder.roots.is_empty()) {
            let id =
                self.ids.get(name).map(|known| known.0).filter(|id| builder.roots.contains(id));
            let message = || format!("the DOCTYPE names `{name}`, which its DTD does not declare");
            builder.default_root = Some(id.ok_or_else(|| Error::new(message()).at(place))?);
        }
        Ok(self.builder)
    }
}

fn keep_first_of_each_name(attributes: &mut Vec<Attribute>) {
    let names = attributes.iter().map(|attribute| &attribute.name);
    let mut seen = rustc_hash::FxHashSet::with_capacity_and_hasher(names.len(), <_>::default());
    let mut is_first = names.map(|name| seen.insert(name)).collect_vec().into_iter();
    attributes.retain(|_| is_first.next().unwrap_or(true));
}
