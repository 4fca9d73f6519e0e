//! The nodes of real documents. Steps that are chosen by them lead somewhere.

use fastrand::Rng;
use itertools::Itertools;
use roxmltree::NodeType;
use rustc_hash::FxHashSet;

use super::chance::weighted;
use crate::core::Kind;
use crate::schema::XML_NAMESPACE;

/// The prefixes that expressions may use.
pub(super) const PREFIXES: [(&str, &str); 3] =
    [("p", "urn:p"), ("q", "urn:q"), ("xml", XML_NAMESPACE)];
const MOST_SAMPLES: usize = 24;

/// A node of a [`Forest`].
pub(super) type Sample = usize;

#[derive(Clone)]
struct Node {
    kind: Kind,
    /// As an expression spells it.
    name: String,
    parent: Option<Sample>,
    /// The attributes come first.
    children: Vec<Sample>,
    /// Whether an update has put it where no document had its like.
    is_novel: bool,
}

#[derive(Clone, Default)]
pub(super) struct Forest {
    nodes: Vec<Node>,
    pub documents: Vec<Sample>,
}

impl Forest {
    /// Texts that are not well-formed, as updates can leave them, are passed over.
    pub fn parse(texts: &[String]) -> Self {
        let mut forest = Self::default();
        for document in texts.iter().filter_map(|text| roxmltree::Document::parse(text).ok()) {
            let root = forest.read(document.root(), None);
            forest.documents.push(root);
        }
        forest
    }

    /// The same for updated documents, where steps prefer what `before` lacks.
    pub fn parse_updated(texts: &[String], before: &Self) -> Self {
        let known: FxHashSet<_> = (0..before.nodes.len()).map(|node| before.place(node)).collect();
        let mut forest = Self::parse(texts);
        for node in 0..forest.nodes.len() {
            forest.nodes[node].is_novel = !known.contains(&forest.place(node));
        }
        forest
    }

    /// The names of a node, its parent and the element before it.
    fn place(&self, node: Sample) -> [Option<&str>; 3] {
        let earlier = self.along("preceding-sibling", node);
        let earlier = earlier.into_iter().rfind(|&other| self.kind(other) == Kind::Element);
        [Some(node), self.nodes[node].parent, earlier].map(|node| node.map(|node| self.name(node)))
    }

    fn read(&mut self, node: roxmltree::Node<'_, '_>, parent: Option<Sample>) -> Sample {
        let tag = node.tag_name();
        let (kind, name) = match node.node_type() {
            NodeType::Root => (Kind::Document, String::new()),
            NodeType::Element => (Kind::Element, spelling(tag.namespace(), tag.name())),
            NodeType::Text => (Kind::Text, String::new()),
            NodeType::Comment => (Kind::Comment, String::new()),
            NodeType::PI => (Kind::Instruction, node.pi().map_or("", |it| it.target).to_owned()),
        };
        let added = self.add(kind, name, parent);
        for attribute in node.attributes() {
            let name = spelling(attribute.namespace(), attribute.name());
            self.add(Kind::Attribute, name, Some(added));
        }
        for child in node.children() {
            self.read(child, Some(added));
        }
        added
    }

    fn add(&mut self, kind: Kind, name: String, parent: Option<Sample>) -> Sample {
        let added = self.nodes.len();
        self.nodes.push(Node { kind, name, parent, children: Vec::new(), is_novel: false });
        if let Some(parent) = parent {
            self.nodes[parent].children.push(added);
        }
        added
    }

    /// An element, or without a name a document, that holds copies of some of `content`.
    pub fn construct(&mut self, name: Option<&str>, content: &[Sample]) -> Sample {
        let kind = if name.is_some() { Kind::Element } else { Kind::Document };
        let built = self.add(kind, name.unwrap_or_default().to_owned(), None);
        content.iter().take(4).for_each(|&original| self.copy(original, built));
        built
    }

    fn copy(&mut self, original: Sample, parent: Sample) {
        let Node { kind, name, children, .. } = self.nodes[original].clone();
        let copy = if kind == Kind::Document { parent } else { self.add(kind, name, Some(parent)) };
        children.into_iter().for_each(|child| self.copy(child, copy));
    }

    pub fn kind(&self, node: Sample) -> Kind {
        self.nodes[node].kind
    }

    pub fn name(&self, node: Sample) -> &str {
        &self.nodes[node].name
    }

    pub fn root(&self, node: Sample) -> Sample {
        self.nodes[node].parent.map_or(node, |parent| self.root(parent))
    }

    /// The axis `Below` has all that may follow `//`.
    pub fn along(&self, axis: &str, node: Sample) -> Vec<Sample> {
        let Node { parent, children, kind, .. } = &self.nodes[node];
        let is_attribute = |&node: &Sample| self.kind(node) == Kind::Attribute;
        let then = |first, second| {
            self.along(first, node).into_iter().flat_map(|at| self.along(second, at)).collect()
        };
        let siblings = || {
            let parent = parent.filter(|_| *kind != Kind::Attribute);
            parent.into_iter().flat_map(|parent| self.along("child", parent))
        };
        match axis {
            "self" => vec![node],
            "child" => children.iter().copied().filter(|node| !is_attribute(node)).collect(),
            "attribute" => children.iter().copied().filter(is_attribute).collect(),
            "parent" => Vec::from_iter(*parent),
            "descendant" => then("child", "descendant-or-self"),
            "descendant-or-self" => [vec![node], self.along("descendant", node)].concat(),
            "ancestor" => then("parent", "ancestor-or-self"),
            "ancestor-or-self" => [vec![node], self.along("ancestor", node)].concat(),
            "following-sibling" => siblings().filter(|&other| other > node).collect(),
            "preceding-sibling" => siblings().filter(|&other| other < node).collect(),
            "following" | "preceding" => {
                let line = [self.along("ancestor", node), self.along("descendant-or-self", node)];
                let mut all = self.along("descendant", self.root(node));
                all.retain(|other| !line.iter().any(|line| line.contains(other)));
                all.retain(|&other| (other > node) == (axis == "following"));
                all
            }
            "Below" => {
                [self.along("descendant", node), then("descendant-or-self", "attribute")].concat()
            }
            _ => Vec::new(),
        }
    }

    /// A step that reaches something from `context`, and some of what it reaches.
    pub fn step(
        &self,
        axis: &str,
        context: &[Sample],
        rng: &mut Rng,
    ) -> Option<(String, Vec<Sample>)> {
        let mut reached = context.iter().flat_map(|&node| self.along(axis, node)).collect_vec();
        let weight = |&node: &Sample| {
            let Node { kind, is_novel, parent, .. } = self.nodes[node];
            let usual = match kind {
                // What reads or changes a whole document conflicts with all, which shows little.
                Kind::Element if parent.is_some_and(|it| self.documents.contains(&it)) => 2,
                Kind::Element => 8,
                Kind::Attribute | Kind::Text => 3,
                _ => 1,
            };
            if is_novel { 6 * usual } else { usual }
        };
        let &goal = weighted(&reached, weight, rng)?;
        let (kind, name) = (self.kind(goal), self.name(goal));
        let (test, by_name) = node_test(kind, name, rng);
        reached.retain(|&node| {
            let is_principal = (self.kind(node) == Kind::Attribute) == (kind == Kind::Attribute);
            is_principal && test == "node()"
                || self.kind(node) == kind && (!by_name || self.name(node) == name)
        });
        let step = match axis {
            _ if kind == Kind::Attribute && matches!(axis, "attribute" | "Below") => {
                format!("@{test}")
            }
            _ if kind == Kind::Attribute && !test.contains('(') => format!("{axis}::attribute()"),
            "child" | "Below" => test,
            "parent" if test == "node()" => "..".to_owned(),
            _ => format!("{axis}::{test}"),
        };
        Some((step, rng.choose_multiple(reached.into_iter().unique(), MOST_SAMPLES)))
    }
}

/// A test that a node passes, and whether it looks at the name.
fn node_test(kind: Kind, name: &str, rng: &mut Rng) -> (String, bool) {
    let keyword = match kind {
        Kind::Document => "document-node",
        Kind::Element => "element",
        Kind::Attribute => "attribute",
        Kind::Text => "text",
        Kind::Comment => "comment",
        Kind::Instruction => "processing-instruction",
        _ => "node",
    };
    let (qualifier, local) = name.split_at(name.rfind([':', '}']).map_or(0, |at| at + 1));
    match (kind, rng.usize(..24)) {
        (_, 0..2) => ("node()".to_owned(), false),
        (Kind::Element | Kind::Attribute, 2..6) => ("*".to_owned(), false),
        (Kind::Element | Kind::Attribute, 6) => (format!("*:{local}"), true),
        (Kind::Element | Kind::Attribute, 7..9) if !qualifier.is_empty() => {
            (format!("{qualifier}*"), true)
        }
        (Kind::Element | Kind::Attribute, ..22) => (name.to_owned(), true),
        (Kind::Instruction, 12..) | (_, 22) => (format!("{keyword}({name})"), true),
        _ => (format!("{keyword}()"), false),
    }
}

fn spelling(namespace: Option<&str>, local: &str) -> String {
    let Some(namespace) = namespace.filter(|it| !it.is_empty()) else { return local.to_owned() };
    match PREFIXES.iter().find(|&&(_, known)| known == namespace) {
        Some((prefix, _)) => format!("{prefix}:{local}"),
        None => format!("Q{{{namespace}}}{local}"),
    }
}
