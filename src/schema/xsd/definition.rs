//! A type, and what it allows in an element once it is read.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::schema_element::Item;
use crate::schema::opening::Openings;
use crate::schema::{
    Attribute, Name, NameClass, Namespaces, ParticleId, Presence, ValueType, Wildcard,
    XSI_NAMESPACE,
};

#[derive(Clone)]
pub(super) enum Type {
    Any,
    BuiltIn(Name),
    Simple(Item),
    Complex(Item),
}

impl Type {
    pub fn defined_by(item: Item) -> Self {
        if item.name == "simpleType" { Self::Simple(item) } else { Self::Complex(item) }
    }
}

/// What a type allows in an element. With no content of any kind, that is not even whitespace.
#[derive(Clone, Default)]
pub(super) struct Definition {
    pub value: Option<Arc<ValueType>>,
    pub elements: Option<ParticleId>,
    /// The elements that open content allows among the others.
    pub open: Option<ParticleId>,
    pub mixed: bool,
    /// Whether `elements` is an `all` group, which an extension joins and does not follow.
    pub unordered: bool,
    pub attributes: Attributes,
    pub openings: Openings,
    pub unknown_validity: Option<&'static str>,
}

#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub named: BTreeMap<Name, Attribute>,
    pub wildcard: Option<(Namespaces, Presence)>,
}

impl Attributes {
    pub fn any() -> Self {
        Self { named: BTreeMap::new(), wildcard: Some((Namespaces::any(), Presence::Optional)) }
    }

    /// Also allows those of a type that `xsi:type` may name.
    pub fn admit(&mut self, derived: &Self) {
        for (name, attribute) in &derived.named {
            let conditional = || Attribute { presence: Presence::Conditional, ..attribute.clone() };
            self.named.entry(name.clone()).or_insert_with(conditional);
        }
        if let Some((namespaces, _)) = &derived.wildcard {
            self.widen(&(namespaces.clone(), Presence::Conditional));
        }
    }

    pub fn widen(&mut self, other: &(Namespaces, Presence)) {
        self.wildcard = Some(match self.wildcard.take() {
            None => other.clone(),
            Some((own, presence)) => {
                let all = own.union(&other.0);
                let is_unchanged = all == own || presence == other.1;
                (all, if is_unchanged { presence } else { Presence::Conditional })
            }
        });
    }

    pub fn len(&self) -> usize {
        self.named.len()
    }

    /// All of them, with the `xsi:` attributes that every element may carry.
    pub fn into_list(self) -> Vec<Attribute> {
        let string = ValueType::string();
        let wildcard = self.wildcard.filter(|(namespaces, _)| !namespaces.is_empty());
        let wildcard = wildcard.map(|(namespaces, presence)| {
            Attribute::new(Wildcard::of(namespaces).into(), presence, string.clone())
        });
        let instance =
            ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"].map(|local| {
                let name = NameClass::Exact(Name::new(XSI_NAMESPACE, local));
                Attribute::new(name, Presence::Conditional, string.clone())
            });
        self.named.into_values().chain(wildcard).chain(instance).collect()
    }
}
