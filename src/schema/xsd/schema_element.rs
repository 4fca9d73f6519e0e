//! An element of a schema document, with what its meaning depends on.

use std::rc::Rc;
use std::sync::Arc;

use crate::schema::node::Node;
use crate::schema::{Name, Namespaces};
use crate::source::Result;

pub(in crate::schema) const NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";

/// The symbol spaces of XML Schema.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
}

impl Kind {
    pub fn of(node: &Node) -> Option<Self> {
        match node.name.as_str() {
            "element" => Some(Self::Element),
            "attribute" => Some(Self::Attribute),
            "simpleType" | "complexType" => Some(Self::Type),
            "group" => Some(Self::Group),
            "attributeGroup" => Some(Self::AttributeGroup),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        ["element", "attribute", "type", "group", "attribute group"][self as usize]
    }
}

pub(super) struct Document {
    pub root: Rc<Node>,
    pub target: Arc<str>,
    /// Whether it takes its target namespace from the document that includes it.
    pub is_chameleon: bool,
}

#[derive(Clone)]
pub(super) struct Item {
    pub node: Rc<Node>,
    pub document: Rc<Document>,
    /// In a redefinition, the old component, which a reference to its own name means.
    pub redefined: Option<Rc<(Kind, Name, Item)>>,
}

/// Tells items apart, for as long as their documents live.
pub(super) type ItemId = *const Node;

impl std::ops::Deref for Item {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.node
    }
}

impl Item {
    pub fn id(&self) -> ItemId {
        Rc::as_ptr(&self.node)
    }

    /// Another element of the same document.
    pub fn at(&self, node: &Rc<Node>) -> Self {
        // The content of an element may recur to the new component.
        let redefined = self.redefined.clone().filter(|_| node.name != "element");
        Self { node: Rc::clone(node), document: Rc::clone(&self.document), redefined }
    }

    pub fn parts(&self) -> impl Iterator<Item = Self> {
        self.node.children.iter().map(|child| self.at(child))
    }

    pub fn part(&self, names: &[&str]) -> Option<Self> {
        self.child(names).map(|child| self.at(child))
    }

    pub fn flag(&self, attribute: &str) -> bool {
        matches!(self.get(attribute), Some("true" | "1"))
    }

    /// The name of the component that `written` refers to.
    pub fn reference(&self, written: &str) -> Result<Name> {
        let mut name = self.expand(written, self.default_namespace())?;
        if self.document.is_chameleon && name.namespace.is_empty() {
            name.namespace = Arc::clone(&self.document.target);
        }
        Ok(name)
    }

    /// The components that an attribute lists.
    pub fn references(&self, attribute: &str) -> Result<Vec<Name>> {
        let listed = self.get(attribute).unwrap_or_default().split_ascii_whitespace();
        listed.map(|written| self.reference(written)).collect()
    }

    pub fn global_name(&self) -> Result<Name> {
        Ok(Name::new(Arc::clone(&self.document.target), self.require("name")?))
    }

    /// The name that a local element or attribute declares.
    pub fn local_name(&self, form_default: &str) -> Result<Name> {
        let form = self.get("form").or_else(|| self.document.root.get(form_default));
        match (self.get("targetNamespace"), form) {
            (Some(namespace), _) => Ok(Name::new(namespace, self.require("name")?)),
            (None, Some("qualified")) => self.global_name(),
            (None, None | Some("unqualified")) => Ok(Name::new("", self.require("name")?)),
            (None, Some(other)) => {
                Err(self.error(format!("a form is `qualified` or `unqualified`, not `{other}`")))
            }
        }
    }

    /// `minOccurs` and `maxOccurs`. A maximum too large to count is no maximum.
    pub fn occurs(&self) -> Result<(u32, Option<u32>)> {
        let number = |attribute| {
            let written = self.get(attribute).unwrap_or("1");
            let digits = written.strip_prefix('+').unwrap_or(written);
            if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
                Ok(digits.parse::<u32>().ok())
            } else if written == "unbounded" && attribute == "maxOccurs" {
                Ok(None)
            } else {
                Err(self.error(format!("`{attribute}` cannot be `{written}`")))
            }
        };
        let (min, max) = (number("minOccurs")?.unwrap_or(u32::MAX), number("maxOccurs")?);
        Ok((min, max.map(|max| if max == 0 { 0 } else { max.max(min) })))
    }

    /// The namespaces of an `any` or `anyAttribute`.
    pub fn namespaces(&self) -> Namespaces {
        let target = &self.document.target;
        let listed = |list: &str| {
            let namespace = |token| match token {
                "##targetNamespace" => Arc::clone(target),
                "##local" => Arc::default(),
                uri => uri.into(),
            };
            list.split_ascii_whitespace().map(namespace).collect()
        };
        match (self.get("namespace"), self.get("notNamespace")) {
            (None, Some(list)) => Namespaces::AllBut(listed(list)),
            (None | Some("##any"), _) => Namespaces::any(),
            (Some("##other"), _) => Namespaces::AllBut(listed("##targetNamespace ##local")),
            (Some(list), _) => Namespaces::Only(listed(list)),
        }
    }

    /// Why a node with a name in this wildcard's namespaces may yet be invalid.
    pub fn wildcard_doubt(&self) -> Option<&'static str> {
        match self.get("processContents") {
            _ if self.get("notQName").is_some() => Some("its wildcard leaves out some names"),
            Some("lax" | "skip") => None,
            _ => Some("its wildcard is strict"),
        }
    }

    /// Whether `block` forbids `extension`, `restriction` or `substitution`.
    pub fn blocks(&self, what: &str) -> bool {
        let block = self.get("block").or_else(|| self.document.root.get("blockDefault"));
        block.unwrap_or_default().split_ascii_whitespace().any(|it| it == what || it == "#all")
    }

    /// The `extension` or `restriction` of a complex type.
    pub fn derivation(&self) -> Option<Self> {
        self.part(&["simpleContent", "complexContent"])?.part(&["extension", "restriction"])
    }
}

pub(super) fn built_in(local: &str) -> Name {
    Name::new(NAMESPACE, local)
}
