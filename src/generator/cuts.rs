//! The ways to make a valid tree smaller and keep it valid.

use super::content_model::follows_model;
use super::grammar::Grammar;
use super::references;
use super::tree::{Content, Element, Key, Node, Tree};
use crate::schema::Presence;

/// A step towards a smaller document. It stays meaningful after other cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cut(Action, Key);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Remove,
    /// Puts an element's children in its place.
    Unwrap,
    /// Puts the descendant with this key in its place.
    Hoist(Key),
}

/// Every cut worth trying, those of outer nodes first.
pub(super) fn cuts(grammar: &Grammar, tree: &Tree) -> Vec<Cut> {
    let mut cuts: Vec<_> = tree.children.iter().map(|node| Cut(Action::Remove, node.key)).collect();
    let mut reshapes = Vec::new();
    for element in tree.elements() {
        cuts.extend(element.children.iter().map(|node| Cut(Action::Remove, node.key)));
        let declared = &grammar.schema.element(element.id).attributes;
        let optional = element
            .attributes
            .iter()
            .filter(|attribute| declared[attribute.declared].presence != Presence::Required);
        cuts.extend(optional.map(|attribute| Cut(Action::Remove, attribute.key)));

        for node in &element.children {
            let Some(child) = node.element().filter(|child| !child.children.is_empty()) else {
                continue;
            };
            reshapes.push(Cut(Action::Unwrap, node.key));
            let below = near_descendants(child).filter(|below| below.element().is_some());
            reshapes.extend(below.map(|below| Cut(Action::Hoist(below.key), node.key)));
        }
    }
    cuts.extend(reshapes);
    cuts
}

/// Children and grandchildren.
fn near_descendants(element: &Element) -> impl Iterator<Item = &Node> {
    let children = element.children.iter().filter_map(Node::element);
    element.children.iter().chain(children.flat_map(|child| &child.children))
}

/// `None` if the node is gone, or the tree would not be valid.
pub(super) fn apply(grammar: &Grammar, tree: &Tree, Cut(action, key): Cut) -> Option<Tree> {
    let mut tree = if let Some(at) = tree.children.iter().position(|node| node.key == key) {
        tree.children[at].element().is_none().then_some(())?;
        let mut tree = tree.clone();
        tree.children.remove(at);
        tree
    } else {
        let owns = |element: &Element| {
            element.children.iter().any(|node| node.key == key)
                || element.attributes.iter().any(|attribute| attribute.key == key)
        };
        let mut parent = tree.elements().into_iter().find(|element| owns(element))?.clone();
        parent.attributes.retain(|attribute| attribute.key != key);
        if let Some(at) = parent.children.iter().position(|node| node.key == key) {
            let node = parent.children.remove(at);
            let replacement = match (action, node.content) {
                (Action::Unwrap, Content::Element(element)) => element.children,
                (Action::Hoist(heir), Content::Element(element)) => {
                    vec![near_descendants(&element).find(|node| node.key == heir)?.clone()]
                }
                _ => Vec::new(),
            };
            parent.children.splice(at..at, replacement);
            is_valid_content(grammar, &parent).then_some(())?;
        }
        let (mut tree, mut parent) = (tree.clone(), Some(parent));
        tree.for_each_element(|element| {
            if let Some(parent) = parent.take_if(|_| owns(element)) {
                *element = parent;
            }
        });
        tree
    };
    references::redirect(&grammar.schema, &mut tree);
    references::are_sound(&grammar.schema, &tree).then_some(tree)
}

fn is_valid_content(grammar: &Grammar, element: &Element) -> bool {
    let has = |test: fn(&Content) -> bool| element.children.iter().any(|node| test(&node.content));
    // Whitespace beside a simple type's text would become part of its value.
    let spoils_value = has(|content| matches!(content, Content::Value(..)))
        && has(|content| matches!(content, Content::Space));
    !spoils_value && follows_model(grammar, element.id, &element.children)
}
