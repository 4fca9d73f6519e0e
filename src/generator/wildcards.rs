//! Whether an element that stands for a wildcard is valid.
//!
//! A lax wildcard validates a name that the schema declares globally. The model says neither which
//! wildcards are lax nor which declarations are global, so we take all to be.

use itertools::Itertools;

use super::content_model::follows_model;
use super::grammar::{Grammar, Symbol};
use super::tree::{AttributeNode, Content, Element, Node, Spelling};
use super::values::{self, Role};
use crate::schema::{Attribute, NameClass, Presence, TypeId};
use crate::syntax::with_stack;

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
