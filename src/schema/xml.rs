//! From the XML of a schema document or a catalog to its tree.

use std::rc::Rc;
use std::sync::Arc;

use super::address::Address;
use super::files::Files;
use super::name::XML_NAMESPACE;
use super::node::{Node, Prefixes};
use super::{dtd, limits, namespace_limit};
use crate::source::{Error, Location, Result, Source, Span};

pub(super) fn parse(source: &Arc<Source>, files: &mut Files) -> Result<Rc<Node>> {
    let source = &dtd::without_doctype(source, files)?;
    namespace_limit::check(source)?;
    let options = roxmltree::ParsingOptions { nodes_limit: limits::STEPS as u32, ..<_>::default() };
    let document = roxmltree::Document::parse_with_options(source.text(), options)
        .map_err(|error| not_well_formed(source, &error))?;
    let root = document.root_element();
    let tree = Tree { source, namespace: root.tag_name().namespace().unwrap_or_default().into() };
    tree.node(root, &Rc::new(Address::of(source)), &Prefixes::default(), 1)
}

/// A catalog's own references are not looked up in catalogs.
pub(super) fn parse_catalog(source: &Arc<Source>) -> Result<Rc<Node>> {
    parse(source, &mut Files::default())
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
