//! Constructors of nodes, maps and arrays.

use super::content::MOST_PARTS;
use super::dispatch::integer_key;
use crate::core::{Expr, Kind, Kinds, Name, Op, Pattern, Reads, Role};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, Constructor, Content, NodeName};
use crate::syntax::is_ncname;

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn constructor(
        &mut self,
        constructor: &'a Constructor,
        scope: &Scope<'a>,
    ) -> Expr {
        let (kind, name, value) = match constructor {
            Constructor::DirectElement(element) => return self.direct_element(element, scope),
            Constructor::Element { name, content } => {
                let (name, reads) = self.node_name(name, scope);
                let content = self.content(content, scope);
                return self.parent_node(Kind::Element, name, content, reads);
            }
            Constructor::Document(content) => {
                let content = self.content(content, scope);
                return self.parent_node(Kind::Document, Name::ANY, content, Vec::new());
            }
            Constructor::Attribute { name, value } => (Kind::Attribute, Some(name), value),
            Constructor::Text(value) => (Kind::Text, None, value),
            Constructor::Comment(value) => (Kind::Comment, None, value),
            Constructor::ProcessingInstruction { target, content } => {
                (Kind::Instruction, Some(target), content)
            }
            Constructor::Namespace { prefix, uri } => (Kind::Namespace, Some(prefix), uri),
        };
        let (name, mut reads) =
            name.map_or((Name::ANY, Vec::new()), |name| self.node_name(name, scope));
        reads.push((self.value(value, scope), Role::Value));
        self.leaf_node(kind, name, reads)
    }

    /// A constant name, or any name and the reading of the expression that computes it.
    fn node_name(&mut self, name: &'a NodeName, scope: &Scope<'a>) -> (Name, Reads) {
        match name {
            NodeName::Constant(name) => (self.name(name), Vec::new()),
            NodeName::Computed(name, default) => {
                let value = self.value(name, scope);
                (self.plain_name(value, default), vec![(value, Role::Value)])
            }
        }
    }

    /// The name in `namespace` that `value` spells, if it is a literal without a prefix.
    pub(in crate::lower) fn plain_name(&mut self, value: Expr, namespace: &str) -> Name {
        let local =
            self.string_literal(value).filter(|text| shortcut("PLAIN-NAME", is_ncname(text)));
        let mut pattern = local.map(|local| Pattern::exact(namespace, local)).unwrap_or_default();
        // A model does not know the default namespace of the text that calls it.
        pattern.namespace = pattern.namespace.filter(|_| !self.in_model);
        self.target.symbols.name(pattern)
    }

    fn direct_element(&mut self, element: &'a ast::DirectElement, scope: &Scope<'a>) -> Expr {
        let mut content = Vec::new();
        for attribute in &element.attributes {
            let enclosed = attribute.value.iter().filter_map(|part| match part {
                Content::Expr(expr) => Some(expr),
                Content::Text(..) => None,
            });
            let reads = self.operands(enclosed, Role::Value, scope);
            let name = self.name(&attribute.name);
            content
                .push(self.at(attribute.span, |this| this.leaf_node(Kind::Attribute, name, reads)));
        }
        for part in &element.content {
            match part {
                Content::Text(..) => content.push(self.atom(false)),
                Content::Expr(expr) => content.extend(self.content(expr, scope)),
            }
        }
        let name = self.name(&element.name);
        self.parent_node(Kind::Element, name, content, Vec::new())
    }

    fn leaf_node(&mut self, kind: Kind, name: Name, reads: Reads) -> Expr {
        self.may_fail_on(reads.clone());
        self.add_reading(Op::Construct { kind, name, content: Vec::new() }, reads)
    }

    fn parent_node(
        &mut self,
        kind: Kind,
        name: Name,
        mut content: Vec<Expr>,
        reads: Reads,
    ) -> Expr {
        if kind == Kind::Element {
            self.note_element(name);
            content = self.with_prefixes(content);
        }
        if content.len() > MOST_PARTS {
            let rest = content.split_off(MOST_PARTS - 1);
            content.push(self.sequence(rest));
        }
        if self.nest.catches_errors() {
            // An attribute must not come twice, nor after a child that is not empty text.
            let all = self.sequence(content.clone());
            let texts = self.only(all, Kind::Text, Name::ANY);
            let layout = [(all, Role::Namespaces), (texts, Role::Value)];
            self.may_fail_on(reads.iter().copied().chain(layout).collect());
        }
        self.add_reading(Op::Construct { kind, name, content }, reads)
    }

    /// A new tree of any shape, whose root is of one of these kinds.
    pub(in crate::lower) fn fresh(&mut self, kinds: Kinds) -> Expr {
        let kinds = kinds.intersection(Kinds::NODE);
        let all = Kind::ALL.iter().filter(|(_, kind)| kinds.contains(*kind));
        let roots: Vec<Expr> = all.map(|&(_, kind)| self.add(Op::Fresh(kind))).collect();
        self.sequence(roots)
    }

    /// A copy of `source` that may have been changed in any way, depending on `reads`.
    pub(in crate::lower) fn snapshot(&mut self, source: Expr, mut reads: Reads) -> Expr {
        reads.push((source, Role::Subtree));
        self.may_fail_on(reads.clone());
        let tree = self.fresh(self.shape(source).kinds);
        self.add_reading(Op::Snapshot { source, tree }, reads)
    }

    pub(in crate::lower) fn map(
        &mut self,
        entries: &'a [(ast::Expr, ast::Expr)],
        scope: &Scope<'a>,
    ) -> Expr {
        let reads = self.operands(entries.iter().map(|(key, _)| key), Role::Value, scope);
        self.may_fail_on(reads.clone());
        let entries = entries.iter().zip(&reads);
        let mut entries: Vec<(Name, Expr)> = entries
            .map(|((_, value), &(key, _))| (self.key(key), self.value(value, scope)))
            .collect();
        if entries.is_empty() {
            // A container without entries is a stand-in.
            entries.push((Name::ANY, self.empty()));
        }
        self.add_reading(Op::Container(entries), reads)
    }

    /// The key of an array's `index`th member.
    pub(in crate::lower) fn index_key(&mut self, index: usize) -> Name {
        self.target.symbols.name(integer_key(&index.to_string()))
    }

    pub(in crate::lower) fn square_array(
        &mut self,
        members: &'a [ast::Expr],
        scope: &Scope<'a>,
    ) -> Expr {
        let entries = members.iter().zip(1usize..).map(|(member, index)| {
            let key = self.index_key(index);
            (key, self.value(member, scope))
        });
        let entries = entries.collect();
        self.array(entries, Reads::new())
    }

    /// An index out of range is an error that an engine need not raise, so each has a stand-in.
    pub(in crate::lower) fn array(&mut self, mut entries: Vec<(Name, Expr)>, reads: Reads) -> Expr {
        let any_index = self.target.symbols.name(Pattern { local: None, ..integer_key("") });
        entries.push((any_index, self.stand_in()));
        self.add_reading(Op::Container(entries), reads)
    }

    /// `source?key`, or `source?*` without a key.
    pub(in crate::lower) fn lookup(&mut self, source: Expr, key: Option<Expr>) -> Expr {
        let reads: Reads = key.map(|key| (key, Role::Value)).into_iter().collect();
        self.may_fail_on(reads.iter().copied().chain([(source, Role::Used)]).collect());
        let key = key.map_or(Name::ANY, |key| self.key(key));
        self.add_reading(Op::Lookup { source, key }, reads)
    }
}
