//! From the elements of a schema to the patterns that they stand for.

use std::rc::Rc;
use std::sync::Arc;

use super::name_classes::Names;
use super::pattern::Pattern;
use super::reader::{Context, Reader};
use crate::schema::builder::Builder;
use crate::schema::files::Files;
use crate::schema::limits::Recursive;
use crate::schema::node::Node;
use crate::schema::{
    Attribute, NameClass, OpeningKind, ParticleId, Presence, ValueType, Variety, order,
};
use crate::source::Result;

/// The libraries whose types have the names and the values of XML Schema's.
const DATATYPES: [&str; 3] = [
    "",
    "http://www.w3.org/2001/XMLSchema-datatypes",
    "http://relaxng.org/ns/compatibility/datatypes/1.0",
];

pub(in crate::schema) fn read(root: &Rc<Node>, files: &mut Files) -> Result<Builder> {
    let (builder, budget, grammars, externals, pending) = <_>::default();
    let mut reader = Reader { files, builder, budget, grammars, externals, pending };
    let start = reader.pattern(root, &Context::of_root(root))?;
    while let Some((types, content, context)) = reader.pending.pop() {
        let pattern = reader.join("group", &content, &context)?;
        let attributes: Arc<[_]> = pattern.attributes.as_slice().into();
        let doubt = "its attributes depend on each other or on its content";
        for id in types {
            let element = reader.builder.element(id);
            element.content = pattern.content;
            element.attributes = Arc::clone(&attributes);
            element.unknown_validity = pattern.is_entangled.then_some(doubt);
        }
    }
    let roots = order::children(&reader.builder.particles, start.content);
    reader.builder.roots = roots.iter().map(|root| root.id).collect();
    Ok(reader.builder.merged())
}

impl Reader<'_> {
    pub fn pattern(&mut self, node: &Node, outer: &Context) -> Result<Rc<Pattern>> {
        let context = &outer.inside(node);
        self.nested(&node.place, |this| match node.name.as_str() {
            "empty" => Ok(Pattern::of(ParticleId::EMPTY).into()),
            "text" => Ok(Pattern::of(ParticleId::TEXT).into()),
            "notAllowed" => Ok(Pattern::of(ParticleId::NEVER).into()),
            "element" => this.element(node, context).map(Rc::new),
            "attribute" => this.attribute(node, context).map(Rc::new),
            "data" | "value" | "list" => this.data(node, context).map(Rc::new),
            "group" | "choice" | "interleave" => this.join(&node.name, &node.children, context),
            "optional" | "zeroOrMore" | "oneOrMore" | "mixed" => this.wrapper(node, context),
            "ref" | "parentRef" => this.reference(node, context),
            "externalRef" => this.external(node, context),
            "grammar" => this.grammar(node, context),
            _ => Err(node.unexpected()),
        })
    }

    pub fn join(
        &mut self,
        how: &str,
        nodes: &[Rc<Node>],
        context: &Context,
    ) -> Result<Rc<Pattern>> {
        let parts = nodes.iter().map(|node| self.pattern(node, context)).collect::<Result<_>>()?;
        self.joined(how, parts)
    }

    pub fn joined(&mut self, how: &str, parts: Vec<Rc<Pattern>>) -> Result<Rc<Pattern>> {
        self.budget.spend(parts.iter().map(|part| part.attributes.len()).sum())?;
        let particles = &mut self.builder.particles;
        Ok(match how {
            "choice" => Pattern::choice(parts, particles),
            "interleave" => Pattern::all(parts, |parts| particles.interleave(parts)),
            _ => Pattern::all(parts, |parts| particles.sequence(parts)),
        })
    }

    fn wrapper(&mut self, node: &Node, context: &Context) -> Result<Rc<Pattern>> {
        let mut inner = self.join("group", &node.children, context)?;
        if node.name.ends_with("OrMore") {
            inner = Rc::new(inner.one_or_more(&mut self.builder.particles));
        }
        match node.name.as_str() {
            "oneOrMore" => Ok(inner),
            "mixed" => self.joined("interleave", vec![Pattern::of(ParticleId::TEXT).into(), inner]),
            _ => self.joined("choice", vec![inner, Pattern::of(ParticleId::EMPTY).into()]),
        }
    }

    fn element(&mut self, node: &Node, context: &Context) -> Result<Pattern> {
        let (names, content) = names(node, Arc::clone(&context.namespace), context)?;
        let types: Vec<_> = names.into_iter().map(|name| self.builder.declare(name)).collect();
        self.builder.check_size()?;
        for &id in &types {
            let element = self.builder.element(id);
            if element.name.local().is_none() {
                element.openings.add(OpeningKind::AnyName, &node.place, ParticleId::EMPTY);
            }
        }
        let particle = self.builder.one_of(&types);
        self.pending.push((types, content.to_vec(), context.clone()));
        Ok(Pattern::of(particle))
    }

    fn attribute(&mut self, node: &Node, context: &Context) -> Result<Pattern> {
        let (names, content) = names(node, node.raw("ns").unwrap_or_default().into(), context)?;
        let value = match content {
            [] => Rc::new(Pattern::of(ParticleId::TEXT)),
            _ => self.join("group", content, context)?,
        };
        if value.content == ParticleId::NEVER {
            return Ok(Pattern::of(ParticleId::NEVER));
        }
        let is_entangled = names.len() != 1;
        let presence = if is_entangled { Presence::Conditional } else { Presence::Required };
        let attribute = |name| Attribute::new(name, presence, value.value_type());
        let attributes = names.into_iter().map(attribute).collect();
        Ok(Pattern { attributes, is_entangled, ..Pattern::of(ParticleId::EMPTY) })
    }

    fn data(&mut self, node: &Node, context: &Context) -> Result<Pattern> {
        let mut value = match node.get("type") {
            _ if node.name == "list" => self.list(node, context)?,
            None => ValueType::named("token"),
            Some(name) if DATATYPES.contains(&&*context.datatypes) => ValueType::named(name),
            Some(_) => ValueType::new(Variety::Unknown),
        };
        match node.name.as_str() {
            "value" => value.facets.set("enumeration", &node.text),
            "data" => node.children.iter().for_each(|limit| {
                value.facets.set(limit.get("name").unwrap_or("except"), &limit.text);
            }),
            _ => {}
        }
        let value = Arc::new(value);
        let content = self.builder.particles.value(Arc::clone(&value));
        Ok(Pattern { value: Some(value), ..Pattern::of(content) })
    }

    /// Only a list of one repeated item has values that the model knows.
    fn list(&mut self, node: &Node, context: &Context) -> Result<ValueType> {
        Ok(match &node.children[..] {
            [repeat] if repeat.name.ends_with("OrMore") => {
                let item = self.join("group", &repeat.children, &context.inside(repeat))?;
                let mut list = ValueType::list(item.value_type());
                list.facets.min_length = (repeat.name == "oneOrMore").then_some(1);
                list
            }
            _ => ValueType::new(Variety::Unknown),
        })
    }
}

/// The names of an `element` or `attribute`, and the patterns in it.
fn names<'a>(
    node: &'a Node,
    unprefixed: Arc<str>,
    context: &Context,
) -> Result<(Vec<NameClass>, &'a [Rc<Node>])> {
    match (node.get("name"), &node.children[..]) {
        (Some(name), content) => {
            Ok((vec![NameClass::Exact(node.expand(name, unprefixed)?)], content))
        }
        (None, [class, content @ ..]) => {
            Ok((Names::read(class, &context.namespace)?.into_classes(), content))
        }
        (None, []) => Err(node.error(format!("`{}` needs a name", node.name))),
    }
}
