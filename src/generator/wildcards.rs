//! Names for wildcards, and the care that they need.
//!
//! A lax wildcard validates a name that the schema declares globally. The model says neither which
//! wildcards are lax nor which declarations are global, so we take all to be.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Grammar, Symbol};
use super::matcher::follows_model;
use super::tree::{AttributeNode, Content, Element, Node, Spelling};
use super::values::{self, Role};
use crate::schema::{
    Attribute, Name, NameClass, Presence, Schema, TypeId, XML_NAMESPACE, XSI_NAMESPACE,
};
use crate::syntax::with_stack;

/// Names in these namespaces mean something to every parser or validator.
const RESERVED: [&str; 4] = [
    XML_NAMESPACE,
    XSI_NAMESPACE,
    "http://www.w3.org/2000/xmlns/",
    "http://www.w3.org/2001/XInclude",
];

/// The names that a schema declares.
pub(super) struct Declarations {
    elements: FxHashMap<Name, Vec<TypeId>>,
    attributes: FxHashSet<Name>,
    namespaces: FxHashSet<String>,
}

impl Declarations {
    pub fn of(schema: &Schema) -> Self {
        let exact = |name: &NameClass| match name {
            NameClass::Exact(name) => Some(name.clone()),
            NameClass::Spelt(_) | NameClass::Wildcard(_) => None,
        };
        let mut elements = FxHashMap::<Name, Vec<TypeId>>::default();
        let mut attributes = FxHashSet::default();
        for id in schema.type_ids() {
            let element = schema.element(id);
            if let Some(name) = exact(&element.name) {
                elements.entry(name).or_default().push(id);
            }
            attributes.extend(element.attributes.iter().filter_map(|it| exact(&it.name)));
        }
        let names = elements.keys().chain(&attributes);
        let namespaces = names.map(|name| name.namespace.to_string()).collect();
        Self { elements, attributes, namespaces }
    }

    /// Whether a wildcard may take this name. A global attribute that no element uses is not in the
    /// model, so attributes keep out of the schema's namespaces altogether.
    pub fn allows(&self, name: &Name, is_attribute: bool) -> bool {
        let namespace = &*name.namespace;
        match (is_attribute, namespace) {
            (false, _) => !RESERVED.contains(&namespace),
            _ if self.attributes.contains(name) => false,
            (true, "") => *name.local != *"xmlns",
            (true, XML_NAMESPACE) => *name.local == *"lang" && !self.namespaces.contains(namespace),
            (true, _) => !RESERVED.contains(&namespace) && !self.namespaces.contains(namespace),
        }
    }
}

/// Whether the element, if it stands for a wildcard, is valid for every type of its name.
pub(super) fn is_valid(grammar: &Grammar, element: &Element) -> bool {
    let (NameClass::Wildcard(_), Spelling::Expanded(name)) =
        (&grammar.schema.element(element.id).name, &element.name)
    else {
        return true;
    };
    grammar.declarations.elements.get(name).is_none_or(|types| {
        let mut types = types.iter().filter(|&&id| is_default(grammar, id)).peekable();
        types.peek().is_some() && types.all(|&id| conforms(grammar, element, id))
    })
}

/// Whether an element has this type without an `xsi:type`.
fn is_default(grammar: &Grammar, id: TypeId) -> bool {
    grammar.schema.element(id).xsi_type.is_none()
}

fn conforms(grammar: &Grammar, element: &Element, id: TypeId) -> bool {
    let (schema, declared) = (&grammar.schema, grammar.schema.element(id));
    let fits = |present: &AttributeNode, attribute: &Attribute| {
        has_name(&present.name, &attribute.name)
            && attribute.presence != Presence::Conditional
            && !attribute.fixed
            && values::role(&attribute.value) == Role::Plain
            && values::accepts(schema, &attribute.value, &present.value)
    };
    let mut required = declared.attributes.iter().filter(|it| it.presence == Presence::Required);
    let has_attributes = required.all(|it| element.attributes.iter().any(|a| fits(a, it)))
        && element.attributes.iter().all(|a| declared.attributes.iter().any(|it| fits(a, it)));

    let is_simple = grammar.holds(declared.content, Symbol::Value);
    let retyped = |node: &Node| {
        let content = match &node.content {
            Content::Element(child) => {
                let types =
                    grammar.children(Some(id)).into_iter().filter(|&id| is_default(grammar, id));
                let named = types.filter(|&id| has_name(&child.name, &schema.element(id).name));
                let id = named.exactly_one().ok()?;
                with_stack(|| conforms(grammar, child, id)).then_some(())?;
                let name = child.name.clone();
                Content::Element(Element { id, name, attributes: Vec::new(), children: Vec::new() })
            }
            Content::Text(text) if is_simple => Content::Value(text.clone(), Role::Plain),
            Content::Space if is_simple || !declared.allows_whitespace => return None,
            other => other.clone(),
        };
        Some(Node { key: node.key, content })
    };
    let children = || element.children.iter().map(retyped).collect::<Option<Vec<_>>>();
    grammar.is_possible(id)
        && has_attributes
        && children().is_some_and(|children| follows_model(grammar, id, &children))
}

fn has_name(name: &Spelling, class: &NameClass) -> bool {
    matches!(name, Spelling::Expanded(name) if class.may_match(Some(&name.namespace), Some(&name.local)))
}
