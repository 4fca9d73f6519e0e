//! A document whose elements know their types.

use std::sync::Arc;

use super::values::Role;
use crate::schema::{Name, NameClass, TypeId};
use crate::syntax::with_stack;

/// Names a node or an attribute for as long as it is in the tree.
pub(super) type Key = u32;

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// The root element, and the comments and processing instructions around it.
    pub children: Vec<Node>,
    /// For a DTD: the names that should match, where the DTD lets us declare their namespace.
    pub wanted_names: Arc<[WantedName]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct WantedName {
    pub prefix: String,
    pub name: Name,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub key: Key,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Element(Element),
    Text(String),
    /// The text of a simple type.
    Value(String, Role),
    Space,
    Comment(String),
    /// Its target and its text.
    Instruction(String, String),
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    pub id: TypeId,
    pub name: Spelling,
    pub attributes: Vec<AttributeNode>,
    pub children: Vec<Node>,
}

#[derive(Clone, Debug)]
pub(super) struct AttributeNode {
    pub key: Key,
    /// Its place among the attributes of the element's type.
    pub declared: usize,
    pub name: Spelling,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Expanded(Name),
    /// A DTD's name, prefix included.
    Literal(Arc<str>),
}

impl Node {
    pub fn element(&self) -> Option<&Element> {
        match &self.content {
            Content::Element(element) => Some(element),
            _ => None,
        }
    }
}

impl Tree {
    /// In document order.
    pub fn elements(&self) -> Vec<&Element> {
        let mut found = Vec::new();
        let mut pending: Vec<_> = self.children.iter().filter_map(Node::element).collect();
        while let Some(element) = pending.pop() {
            found.push(element);
            pending.extend(element.children.iter().rev().filter_map(Node::element));
        }
        found
    }

    pub fn for_each_element(&mut self, mut visit: impl FnMut(&mut Element)) {
        fn descend(nodes: &mut [Node], visit: &mut impl FnMut(&mut Element)) {
            for node in nodes {
                if let Content::Element(element) = &mut node.content {
                    visit(element);
                    with_stack(|| descend(&mut element.children, visit));
                }
            }
        }
        descend(&mut self.children, &mut visit);
    }
}

/// The one name of a class that is no wildcard.
pub(super) fn fixed_spelling(name: &NameClass) -> Option<Spelling> {
    match name {
        NameClass::Exact(name) => Some(Spelling::Expanded(name.clone())),
        NameClass::Spelt(spelt) => Some(Spelling::Literal(spelt.clone())),
        NameClass::Wildcard(_) => None,
    }
}
