//! Makes IDs unique, and references point at them.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::tree::{AttributeNode, Content, Element, Key, Tree, fixed_spelling};
use super::values::{self, Role};
use crate::schema::{NameClass, Presence, Schema};

/// The values of this role in an element.
fn with_role<'a>(
    schema: &'a Schema,
    element: &'a Element,
    role: Role,
) -> impl Iterator<Item = &'a str> {
    let declared = &schema.element(element.id).attributes;
    let attributes = element.attributes.iter().filter_map(move |attribute| {
        let declared = &declared[attribute.declared];
        (values::role(&declared.value) == role).then_some(&*attribute.value)
    });
    attributes.chain(element.children.iter().filter_map(move |child| match &child.content {
        Content::Value(text, its_role) if *its_role == role => Some(&**text),
        _ => None,
    }))
}

fn all(schema: &Schema, tree: &Tree, role: Role) -> Vec<String> {
    let found = tree.elements().into_iter().flat_map(|element| with_role(schema, element, role));
    found.flat_map(|value| value.split(' ')).map(str::to_owned).collect()
}

/// The references that no ID answers, each once.
pub(super) fn dangling(schema: &Schema, tree: &Tree) -> Vec<String> {
    let ids: BTreeSet<_> = all(schema, tree, Role::Id).into_iter().collect();
    all(schema, tree, Role::Reference).into_iter().filter(|id| !ids.contains(id)).unique().collect()
}

pub(super) fn are_sound(schema: &Schema, tree: &Tree) -> bool {
    let has_one_id = |element| with_role(schema, element, Role::Id).count() <= 1;
    all(schema, tree, Role::Id).iter().all_unique()
        && tree.elements().into_iter().all(has_one_id)
        && dangling(schema, tree).is_empty()
}

/// Gives the IDs that references lack to elements that may have one: in place of an ID that is
/// neither `kept` nor referred to, or as a new attribute.
pub(super) fn supply_ids(schema: &Schema, tree: &mut Tree, kept: &BTreeSet<Key>, keys: &mut Key) {
    let mut lacking = dangling(schema, tree);
    let referred = all(schema, tree, Role::Reference);
    tree.for_each_element(|element| {
        let attributes = schema.element(element.id).attributes.iter();
        let Some((declared, attribute)) = attributes.enumerate().find(|(_, attribute)| {
            values::role(&attribute.value) == Role::Id
                && attribute.presence != Presence::Conditional
                && !matches!(attribute.name, NameClass::Wildcard(_))
        }) else {
            return;
        };
        let Some(id) = lacking.last().filter(|id| values::accepts(schema, &attribute.value, id))
        else {
            return;
        };
        match element.attributes.iter_mut().find(|present| present.declared == declared) {
            Some(present) if kept.contains(&present.key) || referred.contains(&present.value) => {
                return;
            }
            Some(present) => present.value.clone_from(id),
            None => {
                let Some(name) = fixed_spelling(&attribute.name) else { return };
                *keys += 1;
                element.attributes.push(AttributeNode {
                    key: *keys,
                    declared,
                    name,
                    value: id.clone(),
                });
            }
        }
        lacking.pop();
    });
}

/// Points dangling references at the first ID, if there is one.
pub(super) fn redirect(schema: &Schema, tree: &mut Tree) {
    let lacking = dangling(schema, tree);
    let Some(id) = all(schema, tree, Role::Id).into_iter().next() else { return };
    if lacking.is_empty() {
        return;
    }
    tree.for_each_element(|element| {
        for attribute in &mut element.attributes {
            let declared = &schema.element(element.id).attributes[attribute.declared];
            if values::role(&declared.value) == Role::Reference
                && !declared.fixed
                && attribute.value.split(' ').any(|item| lacking.iter().any(|id| id == item))
                && values::accepts(schema, &declared.value, &id)
            {
                attribute.value.clone_from(&id);
            }
        }
    });
}
