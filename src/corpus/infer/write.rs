//! Element types as RELAX NG. The text depends on the types alone, not on how they are numbered.

use std::collections::VecDeque;

use itertools::Itertools;
use quick_xml::escape::escape;
use rustc_hash::FxHashSet;

use super::model::{Layer, Member, Types};
use crate::schema::{Name, XML_NAMESPACE};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!-- Inferred by `xindep infer`. It holds only for the documents seen: another may have an element,
     an attribute or an order that they lack, and then no verdict under this schema is promised.
     Check new documents with `xindep fit`. -->
"#;
/// The most ancestors in the name of a definition.
const LONGEST_NAME: usize = 6;

/// An element of the schema.
struct Tag {
    name: &'static str,
    attributes: String,
    children: Vec<Tag>,
}

pub(super) fn grammar(types: &Types) -> String {
    let order = defined(types);
    let namespace = &types.all[types.roots[0]].model.name.namespace;
    let writer = Writer { types, names: names(types), namespace };
    let roots = types.roots.iter().map(|&root| writer.child(root, namespace)).collect();
    let mut members = vec![Tag::new("start", vec![Tag::joining("choice", roots)])];
    members.extend(order.into_iter().map(|id| {
        Tag::new("define", vec![writer.element(id, namespace)]).with("name", &writer.names[id])
    }));
    let grammar = Tag::new("grammar", members).with("xmlns", "http://relaxng.org/ns/structure/1.0");
    let mut text = HEAD.to_owned();
    if namespace.is_empty() { grammar } else { grammar.with("ns", namespace) }.write(0, &mut text);
    text
}

/// An element with at most text is written where it stands.
fn is_inline(types: &Types, id: usize) -> bool {
    types.all[id].children.is_empty() && types.all[id].model.attributes.is_empty()
}

/// The types that get a definition, in the order of a document.
fn defined(types: &Types) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = types.roots.iter().rev().copied().collect_vec();
    while let Some(id) = pending.pop() {
        if !is_inline(types, id) && seen.insert(id) {
            order.push(id);
            pending.extend(types.all[id].children.iter().rev());
        }
    }
    order
}

/// For each defined type, the shortest end of its shortest path that no namesake's path has.
fn names(types: &Types) -> Vec<String> {
    let mut parents = vec![None; types.all.len()];
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: VecDeque<_> = types.roots.iter().map(|&root| (root, None)).collect();
    while let Some((id, parent)) = pending.pop_front() {
        if !is_inline(types, id) && seen.insert(id) {
            parents[id] = parent;
            order.push(id);
            pending.extend(types.all[id].children.iter().map(|&child| (child, Some(id))));
        }
    }
    let end = |id: usize, length: usize| {
        let path = std::iter::successors(Some(id), |&id| parents[id]).take(length).collect_vec();
        path.iter().rev().map(|&id| &types.all[id].model.name.local).join(".")
    };
    let ends = (1..=LONGEST_NAME).map(|length| order.iter().map(|&id| end(id, length)).counts());
    let ends = ends.collect_vec();
    let (mut names, mut taken) = (vec![String::new(); types.all.len()], FxHashSet::default());
    for (number, &id) in order.iter().enumerate() {
        let mut candidates = (1..).zip(&ends).map(|(length, counts)| (end(id, length), counts));
        let unique = candidates.find(|(name, counts)| counts[name] == 1);
        let mut name = unique.map_or_else(|| end(id, LONGEST_NAME), |(name, _)| name);
        while !taken.insert(name.clone()) {
            name = format!("{name}.{number}");
        }
        names[id] = name;
    }
    names
}

struct Writer<'a> {
    types: &'a Types,
    names: Vec<String>,
    /// That of the grammar.
    namespace: &'a str,
}

impl Writer<'_> {
    fn child(&self, id: usize, inherited: &str) -> Tag {
        match is_inline(self.types, id) {
            true => self.element(id, inherited),
            false => Tag::new("ref", Vec::new()).with("name", &self.names[id]),
        }
    }

    fn element(&self, id: usize, inherited: &str) -> Tag {
        let (model, mut children) = (&self.types.all[id].model, self.types.all[id].children.iter());
        let attribute = |(name, is_optional): &(Name, bool)| {
            Tag::new("attribute", Vec::new()).named(name, "").occurring(*is_optional, false)
        };
        let namespace = match &*model.name.namespace {
            XML_NAMESPACE => self.namespace,
            own => own,
        };
        let mut next = || children.next().map(|&child| self.child(child, namespace));
        let content = model.layers.iter().map(|it| layer(it, &mut next)).collect_vec();
        let mut parts = model.attributes.iter().map(attribute).collect_vec();
        match (model.has_text, content.is_empty()) {
            (true, true) => parts.push(Tag::new("text", content)),
            (true, false) => parts.push(Tag::new("mixed", content)),
            (false, true) if parts.is_empty() => parts.push(Tag::new("empty", content)),
            (false, _) => parts.extend(content),
        }
        Tag::new("element", parts).named(&model.name, inherited)
    }
}

/// `next` gives the pattern of each member in turn.
fn layer(layer: &Layer, next: &mut dyn FnMut() -> Option<Tag>) -> Tag {
    let mut group = |members: &Vec<Member>| {
        let patterns = members.iter().filter_map(|member| Some((member, next()?)));
        if members.len() > 1 && members.iter().all(|member| member.repeats) {
            return Tag::joining("choice", patterns.map(|it| it.1).collect()).occurring(true, true);
        }
        let patterns = patterns.map(|(it, pattern)| pattern.occurring(it.is_optional, it.repeats));
        Tag::joining("interleave", patterns.collect())
    };
    match Tag::joining("choice", layer.groups.iter().map(&mut group).collect()) {
        tag if tag.name == "oneOrMore" && layer.is_optional => Tag { name: "zeroOrMore", ..tag },
        tag => tag.occurring(layer.is_optional, false),
    }
}

impl Tag {
    fn new(name: &'static str, children: Vec<Self>) -> Self {
        Self { name, attributes: String::new(), children }
    }

    fn joining(name: &'static str, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::new(name, parts) }
    }

    fn occurring(self, is_optional: bool, repeats: bool) -> Self {
        match (is_optional, repeats) {
            (false, false) => self,
            (false, true) => Self::new("oneOrMore", vec![self]),
            (true, false) => Self::new("optional", vec![self]),
            (true, true) => Self::new("zeroOrMore", vec![self]),
        }
    }

    fn with(mut self, attribute: &str, value: &str) -> Self {
        let value =
            escape(value).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;");
        self.attributes.extend([" ", attribute, "=\"", &value, "\""]);
        self
    }

    fn named(self, name: &Name, inherited: &str) -> Self {
        match &*name.namespace {
            XML_NAMESPACE => self.with("name", &format!("xml:{}", name.local)),
            namespace if namespace == inherited => self.with("name", &name.local),
            namespace => self.with("name", &name.local).with("ns", namespace),
        }
    }

    /// Whether it has no branches, and so fits on a line.
    fn is_chain(&self) -> bool {
        self.children.len() < 2 && self.children.iter().all(Self::is_chain)
    }

    fn write(&self, depth: usize, out: &mut String) {
        let indent = "  ".repeat(depth);
        out.push_str(&indent);
        if depth > 1 && self.is_chain() {
            self.write_chain(out);
        } else {
            out.extend(["<", self.name, &self.attributes, ">\n"]);
            self.children.iter().for_each(|child| child.write(depth + 1, out));
            out.extend([&indent, "</", self.name, ">"]);
        }
        out.push('\n');
    }

    fn write_chain(&self, out: &mut String) {
        out.extend(["<", self.name, &self.attributes]);
        let Some(child) = self.children.first() else { return out.push_str("/>") };
        out.push('>');
        child.write_chain(out);
        out.extend(["</", self.name, ">"]);
    }
}
