//! Writes a tree as XML, with the namespace declarations that it needs and may have.

use std::sync::Arc;

use itertools::Itertools;

use super::tree::{Content, Element, Node, Spelling, Tree};
use super::values;
use crate::schema::{Attribute, Presence, Schema, XML_NAMESPACE, XSI_NAMESPACE};
use crate::syntax::with_stack;

/// `None` if a name or a character cannot be written validly.
pub(super) fn write(schema: &Schema, tree: &Tree) -> Option<String> {
    let elements = tree.elements();
    let names = elements.iter().flat_map(|element| names(element));
    let literal_names = names.filter_map(prefixed).unique().collect();
    let mut writer = Writer { schema, tree, literal_names, scope: Vec::new(), xml: String::new() };
    writer.nodes(&tree.children)?;
    // Names and texts come from users' expressions, and one malformed document would spoil a batch.
    with_stack(|| roxmltree::Document::parse(&writer.xml).is_ok()).then_some(writer.xml)
}

fn names(element: &Element) -> impl Iterator<Item = &Spelling> {
    element.attributes.iter().map(|attribute| &attribute.name).chain([&element.name])
}

/// The prefix and local part of a DTD's name.
fn prefixed(name: &Spelling) -> Option<(&str, &str)> {
    match name {
        Spelling::Literal(spelt) => Some(spelt.split_once(':').unwrap_or(("", spelt))),
        Spelling::Expanded(_) => None,
    }
}

struct Writer<'a> {
    schema: &'a Schema,
    tree: &'a Tree,
    literal_names: Vec<(&'a str, &'a str)>,
    /// Prefixes and their namespaces, the innermost last.
    scope: Vec<(String, Arc<str>)>,
    xml: String,
}

impl Writer<'_> {
    fn nodes(&mut self, nodes: &[Node]) -> Option<()> {
        for node in nodes {
            match &node.content {
                Content::Element(element) => with_stack(|| self.element(element))?,
                Content::Text(text) | Content::Value(text, _) => self.escaped(text),
                Content::Space => self.xml.push(' '),
                Content::Comment(text) if text.contains("--") => {
                    return None;
                }
                Content::Comment(text) => self.xml.extend(["<!--", text, "-->"]),
                Content::Instruction(target, text) => {
                    let is_target =
                        values::is_ncname(target) && !target.eq_ignore_ascii_case("xml");
                    (is_target && !text.contains("?>")).then_some(())?;
                    self.xml.extend(["<?", target, " ", text, "?>"]);
                }
            }
        }
        Some(())
    }

    fn element(&mut self, element: &Element) -> Option<()> {
        let outer = self.scope.len();
        let declared = self.schema.element(element.id);
        for declaration in &declared.namespace_declarations {
            self.declare_as_dtd_allows(declaration);
        }
        let name = match &element.name {
            Spelling::Expanded(name) => {
                self.bind("", &name.namespace);
                name.local.to_string()
            }
            literal => self.qualified(literal)?,
        };
        let mut attributes = Vec::new();
        if let Some(type_name) = &declared.xsi_type {
            // A name in no namespace cannot be written under a default namespace.
            (!type_name.namespace.is_empty() || self.namespace("").is_empty()).then_some(())?;
            let value = self.qualified(&Spelling::Expanded(type_name.clone()))?;
            attributes.push((format!("{}:type", self.prefix(&XSI_NAMESPACE.into())), value));
        }
        for attribute in &element.attributes {
            attributes.push((self.qualified(&attribute.name)?, attribute.value.clone()));
        }

        self.xml.extend(["<", &name]);
        let declarations = self.scope[outer..].iter().map(|(prefix, namespace)| {
            let colon = if prefix.is_empty() { "" } else { ":" };
            (format!("xmlns{colon}{prefix}"), namespace.to_string())
        });
        for (name, value) in declarations.chain(attributes).collect_vec() {
            self.xml.extend([" ", &name, "=\""]);
            self.escaped(&value);
            self.xml.push('"');
        }
        if element.children.is_empty() {
            self.xml.push_str("/>");
        } else {
            self.xml.push('>');
            self.nodes(&element.children)?;
            self.xml.extend(["</", &name, ">"]);
        }
        self.scope.truncate(outer);
        Some(())
    }

    /// Declares a prefix that the document uses, and a default namespace that an expression wants.
    fn declare_as_dtd_allows(&mut self, declaration: &Attribute) {
        let label = declaration.name.label();
        let prefix = label.strip_prefix("xmlns:").unwrap_or("");
        let allows = |namespace: &str| match &declaration.default {
            Some(only) if declaration.fixed => **only == *namespace,
            _ => values::accepts(self.schema, &declaration.value, namespace),
        };
        let wanted = self.tree.wanted_names.iter().find(|wanted| {
            let is_meant = self.literal_names.contains(&(prefix, &wanted.name.local))
                || wanted.prefix == prefix;
            is_meant && !wanted.name.namespace.is_empty() && allows(&wanted.name.namespace)
        });
        let is_required = declaration.presence == Presence::Required;
        let is_used = match prefix {
            "" => wanted.is_some(),
            _ => self.literal_names.iter().any(|&(used, _)| used == prefix),
        };
        let namespace = wanted.map(|wanted| Arc::clone(&wanted.name.namespace));
        let namespace = namespace
            .or_else(|| declaration.default.clone())
            .or_else(|| declaration.value.facets.enumeration.first().cloned())
            .unwrap_or_else(|| if prefix.is_empty() { "" } else { "urn:example" }.into());
        if is_required {
            self.scope.push((prefix.to_owned(), namespace));
        } else if is_used {
            self.bind(prefix, &namespace);
        }
    }

    /// The name as an attribute or a DTD's element has it.
    fn qualified(&mut self, name: &Spelling) -> Option<String> {
        match name {
            Spelling::Expanded(name) if name.namespace.is_empty() => Some(name.local.to_string()),
            Spelling::Expanded(name) => {
                Some(format!("{}:{}", self.prefix(&name.namespace), name.local))
            }
            Spelling::Literal(spelt) => {
                let (prefix, _) = prefixed(name)?;
                let is_bound = matches!(prefix, "" | "xml") || !self.namespace(prefix).is_empty();
                is_bound.then(|| spelt.to_string())
            }
        }
    }

    fn prefix(&mut self, namespace: &Arc<str>) -> String {
        let mut scope = self.scope.iter();
        let known = scope.find(|(prefix, bound)| !prefix.is_empty() && bound == namespace);
        let prefix = match (known, &**namespace) {
            (_, XML_NAMESPACE) => return "xml".to_owned(),
            (Some((prefix, _)), _) => return prefix.clone(),
            (None, XSI_NAMESPACE) => "xsi".to_owned(),
            (None, _) => format!("ns{}", self.scope.len()),
        };
        self.bind(&prefix, namespace);
        prefix
    }

    fn namespace(&self, prefix: &str) -> &str {
        self.scope.iter().rfind(|(bound, _)| bound == prefix).map_or("", |(_, namespace)| namespace)
    }

    fn bind(&mut self, prefix: &str, namespace: &Arc<str>) {
        if self.namespace(prefix) != &**namespace {
            self.scope.push((prefix.to_owned(), Arc::clone(namespace)));
        }
    }

    fn escaped(&mut self, text: &str) {
        for c in text.chars() {
            match c {
                '<' => self.xml.push_str("&lt;"),
                '>' => self.xml.push_str("&gt;"),
                '&' => self.xml.push_str("&amp;"),
                '"' => self.xml.push_str("&quot;"),
                '\t' | '\n' | '\r' => self.xml.push_str(&format!("&#{};", u32::from(c))),
                _ => self.xml.push(c),
            }
        }
    }
}
