//! Schema documents and catalogs as trees that own their text, without their annotations.

use std::rc::Rc;
use std::sync::Arc;

use super::dtd;
use super::files::{Address, Files};
use super::name::{Name, XML_NAMESPACE};
use super::{limits, namespaces};
use crate::source::{Error, Location, Result, Source, Span};

/// An element in the namespace of its document's root.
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
    attributes: Vec<(String, String, String)>,
    prefixes: Prefixes,
}

/// Prefixes with their namespaces. The default namespace has the empty prefix.
type Prefixes = Rc<[(String, Arc<str>)]>;

pub(super) fn parse(source: &Arc<Source>, files: &mut Files) -> Result<Rc<Node>> {
    let source = &dtd::without_doctype(source, files)?;
    namespaces::check(source)?;
    let options = roxmltree::ParsingOptions { nodes_limit: limits::STEPS as u32, ..<_>::default() };
    let document = roxmltree::Document::parse_with_options(source.text(), options)
        .map_err(|error| not_well_formed(source, &error))?;
    let root = document.root_element();
    let tree = Tree { source, namespace: root.tag_name().namespace().unwrap_or_default().into() };
    tree.node(root, &Rc::new(Address::of(source)), &Prefixes::default(), 1)
}

fn not_well_formed(source: &Arc<Source>, error: &roxmltree::Error) -> Error {
    use roxmltree::Error::{NodesLimitReached, UnclosedRootNode, UnexpectedEndOfStream};
    let (text, position) = (source.text(), error.pos());
    let start = match error {
        NodesLimitReached => return limits::exceeded("nodes in one document", limits::STEPS),
        UnclosedRootNode | UnexpectedEndOfStream => text.trim_end().len(),
        _ => {
            let lines = text.split_inclusive('\n').take(position.row.saturating_sub(1) as usize);
            let line: usize = lines.map(str::len).sum();
            let characters = text[line..].chars().take(position.col.saturating_sub(1) as usize);
            line + characters.map(char::len_utf8).sum::<usize>()
        }
    };
    let cause = error.to_string().replace(&format!(" at {position}"), "");
    Error::new(format!("this is not well-formed XML: {cause}"))
        .at(Location::new(source, Span::new(start, start + 1)))
}

struct Tree<'a> {
    source: &'a Arc<Source>,
    namespace: Rc<str>,
}

impl Tree<'_> {
    fn node(
        &self,
        element: roxmltree::Node<'_, '_>,
        base: &Rc<Address>,
        outer: &Prefixes,
        depth: usize,
    ) -> Result<Rc<Node>> {
        let start = element.range().start;
        let tag = &self.source.text()[start..];
        let length = tag.find([' ', '\t', '\n', '/', '>']).unwrap_or(1);
        let place = Location::new(self.source, Span::new(start, start + length));
        if depth > limits::NESTING {
            return Err(limits::exceeded("nested elements", limits::NESTING).at(place));
        }
        let base = match element.attribute((XML_NAMESPACE, "base")) {
            Some(reference) => Rc::new(base.join(reference)),
            None => Rc::clone(base),
        };
        let in_scope = || element.namespaces().map(|it| (it.name().unwrap_or_default(), it.uri()));
        let prefixes = if in_scope().eq(outer.iter().map(|(prefix, uri)| (&**prefix, &**uri))) {
            Rc::clone(outer)
        } else {
            in_scope().map(|(prefix, uri)| (prefix.to_owned(), uri.into())).collect()
        };
        let children: Vec<_> = element
            .children()
            .filter(|child| child.tag_name().namespace() == Some(&self.namespace))
            .filter(|child| child.tag_name().name() != "annotation")
            .map(|child| limits::with_stack(|| self.node(child, &base, &prefixes, depth + 1)))
            .collect::<Result<_>>()?;
        let texts = element.children().filter(|child| children.is_empty() && child.is_text());
        let attributes = element.attributes().map(|it| {
            (it.namespace().unwrap_or_default().into(), it.name().into(), it.value().into())
        });
        Ok(Rc::new(Node {
            namespace: Rc::clone(&self.namespace),
            name: element.tag_name().name().to_owned(),
            text: texts.filter_map(|child| child.text()).collect(),
            attributes: attributes.collect(),
            children,
            base,
            place,
            prefixes,
        }))
    }
}

impl Node {
    pub fn is(&self, namespace: &str, name: &str) -> bool {
        *self.namespace == *namespace && self.name == name
    }

    /// An attribute's value as written.
    pub fn raw(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|it| it.0.is_empty() && it.1 == name);
        found.map(|(_, _, value)| value.as_str())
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
