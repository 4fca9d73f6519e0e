//! Schema documents and catalogs as trees that own their text, without their annotations.

use std::rc::Rc;
use std::sync::Arc;

use super::address::Address;
use super::name::{Name, XML_NAMESPACE};
use crate::source::{Error, Location, Result};

/// An element in the namespace of its document's root.
#[derive(Clone)]
pub(super) struct Node {
    pub namespace: Rc<str>,
    pub name: String,
    pub children: Vec<Rc<Node>>,
    /// The text directly in it, if it has no children.
    pub text: String,
    pub base: Rc<Address>,
    /// The start of its start tag.
    pub place: Location,
    /// Namespace, local name and value.
    pub attributes: Vec<(String, String, String)>,
    pub prefixes: Prefixes,
}

/// Prefixes with their namespaces. The default namespace has the empty prefix.
pub(super) type Prefixes = Rc<[(String, Arc<str>)]>;

impl Node {
    pub fn is(&self, namespace: &str, name: &str) -> bool {
        *self.namespace == *namespace && self.name == name
    }

    /// An attribute's value as written.
    pub fn raw(&self, name: &str) -> Option<&str> {
        self.attribute("", name)
    }

    /// An attribute's value without the whitespace around it.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.raw(name).map(str::trim_ascii)
    }

    pub fn require(&self, name: &str) -> Result<&str> {
        self.get(name).ok_or_else(|| self.error(format!("`{}` needs `{name}`", self.name)))
    }

    /// The local names of its attributes in `namespace`.
    pub fn attributes_in(&self, namespace: &str) -> impl Iterator<Item = &str> {
        self.attributes.iter().filter(move |it| it.0 == namespace).map(|it| it.1.as_str())
    }

    pub fn attribute(&self, namespace: &str, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|it| it.0 == namespace && it.1 == name);
        found.map(|(_, _, value)| value.as_str())
    }

    pub fn child(&self, names: &[&str]) -> Option<&Rc<Self>> {
        self.children.iter().find(|child| names.contains(&child.name.as_str()))
    }

    pub fn default_namespace(&self) -> Arc<str> {
        self.bound("").unwrap_or_default()
    }

    /// Expands a name, which is in `unprefixed` unless it has a prefix.
    pub fn expand(&self, name: &str, unprefixed: Arc<str>) -> Result<Name> {
        match name.split_once(':') {
            None => Ok(Name::new(unprefixed, name)),
            Some(("xml", local)) => Ok(Name::new(XML_NAMESPACE, local)),
            Some((prefix, local)) => match self.bound(prefix) {
                Some(namespace) => Ok(Name::new(namespace, local)),
                None => Err(self.error(format!("the prefix of `{name}` is not declared"))),
            },
        }
    }

    fn bound(&self, prefix: &str) -> Option<Arc<str>> {
        self.prefixes.iter().find(|it| it.0 == prefix).map(|(_, uri)| Arc::clone(uri))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.place.clone())
    }

    /// Refuses an element that may mean something to a validator, and means nothing to us.
    pub fn unexpected(&self) -> Error {
        self.error(format!("`{}` is not allowed here", self.name))
    }
}
