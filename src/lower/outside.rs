//! What comes from outside an expression: the context item, global and external variables, other
//! documents, and functions that we do not know.

use rustc_hash::FxHashMap;

use super::core::{Expr, Op, Tree};
use super::scope::{Focus, Key, Scope};
use super::symbols::{Axis, Kind, Kinds, Name, Role};
use super::{Category, Expression, Lowering};
use crate::source::{Diagnostic, nearest};
use crate::syntax::ast::{self, ItemType, KindTest, SequenceType};

pub(super) struct Known<'a> {
    expression: &'a Expression,
    declarations: FxHashMap<Key<'a>, (&'a ast::Module, &'a ast::VariableDecl)>,
    globals: FxHashMap<Key<'a>, Global>,
    context: Option<Expr>,
    anything: Option<Expr>,
}

#[derive(Clone, Copy)]
enum Global {
    /// Being lowered, and perhaps already referred to from inside.
    Open(Option<Expr>),
    Done(Expr),
}

impl<'a> Known<'a> {
    pub fn new(expression: &'a Expression) -> Self {
        let mut declarations = FxHashMap::default();
        for module in expression.modules() {
            for declaration in &module.prolog.variables {
                declarations.entry(declaration.name.key()).or_insert((module, declaration));
            }
        }
        Self {
            expression,
            declarations,
            globals: FxHashMap::default(),
            context: None,
            anything: None,
        }
    }
}

fn item_type(declared: Option<&SequenceType>) -> Option<&ItemType> {
    match declared? {
        SequenceType::Of(item, _) => Some(item),
        SequenceType::Empty => None,
    }
}

impl<'a> Lowering<'a, '_> {
    /// The body of a main module, or a call of one function with its parameters as externals.
    pub(super) fn entry(&mut self, expression: &'a Expression) -> Expr {
        let module = expression.module();
        if let Some(declaration) = expression.function() {
            let parameters = declaration.function.parameters.iter();
            let arguments = parameters.map(|parameter| {
                let declared = parameter.declared.as_ref();
                self.at(parameter.name.span, |this| this.external(&parameter.name, declared))
            });
            let arguments = arguments.collect();
            return self.call_declared((module, declaration), arguments);
        }
        match &module.body {
            Some(body) => self.tail(body, &Scope::default()),
            None => self.empty(),
        }
    }

    /// `body`, made to refer to every tree if it may update what it never names.
    pub(super) fn with_roots(&mut self, body: Expr, category: Category) -> Expr {
        // A call that is never needed is still made, and may have effects.
        let mut calls: Vec<Expr> = self.unknown_calls.keys().copied().collect();
        calls.sort_unstable();
        if calls.is_empty() || category == Category::Query {
            return body;
        }
        let (never, calls) = (self.empty(), self.sequence(calls));
        let unreached = self.add(Op::Guarded { condition: never, body: calls });
        self.sequence([body, unreached])
    }

    pub(super) fn focus(&mut self, scope: &Scope<'a>) -> Focus {
        scope.focus.unwrap_or_else(|| {
            let item = self.initial_context();
            Focus { item, sequence: self.empty() }
        })
    }

    fn initial_context(&mut self) -> Expr {
        if let Some(item) = self.outside.context {
            return item;
        }
        let document = self.add(Op::Root(Tree::Document));
        // The declaration's own expression has no other context than this.
        self.outside.context = Some(document);
        let module = self.outside.expression.module();
        let Some(declaration) = &module.prolog.context_item else { return document };
        let item = self.in_source(&module.source, declaration.span, |this| {
            let (given, _) = this.detached(|this| match &declaration.value {
                Some(value) => this.value(value, &Scope::default()),
                None => this.empty(),
            });
            let supplied = match (item_type(declaration.declared.as_ref()), &declaration.declared) {
                _ if !declaration.external => this.empty(),
                (
                    Some(ItemType::Item | ItemType::Node(KindTest::Any | KindTest::Document(_))),
                    _,
                )
                | (_, None) => document,
                (Some(ItemType::Atomic(_)), _) => this.atom(true),
                (Some(ItemType::Node(_)), Some(declared)) => {
                    let nodes = this.nodes_in(Tree::Document);
                    this.matching(nodes, declared)
                }
                _ => this.anything(),
            };
            this.sequence([given, supplied])
        });
        self.outside.context = Some(item);
        item
    }

    pub(super) fn global(&mut self, name: &'a ast::Name) -> Expr {
        let key = name.key();
        match self.outside.globals.get(&key) {
            Some(&(Global::Done(value) | Global::Open(Some(value)))) => return value,
            Some(Global::Open(None)) => {
                let later = self.receiver(false);
                self.outside.globals.insert(key, Global::Open(Some(later)));
                return later;
            }
            None => {}
        }
        let Some(&(module, declaration)) = self.outside.declarations.get(&key) else {
            let message =
                format!("the module of ${name} was not found, so it may depend on anything");
            let help = self.outside.expression.missing_module(&name.uri);
            self.warn(Diagnostic { help, ..Diagnostic::new(message) });
            return self.anything_read();
        };
        self.outside.globals.insert(key, Global::Open(None));
        let value = self.in_source(&module.source, declaration.span, |this| {
            let lowered = declaration
                .value
                .iter()
                .map(|value| this.detached(|this| this.value(value, &Scope::default())).0);
            let mut values: Vec<Expr> = lowered.collect();
            if declaration.external {
                values.push(this.external(&declaration.name, declaration.declared.as_ref()));
            }
            this.sequence(values)
        });
        if let Some(Global::Open(Some(later))) =
            self.outside.globals.insert(key, Global::Done(value))
        {
            self.receive(later, value);
        }
        value
    }

    fn external(&mut self, name: &ast::Name, declared: Option<&SequenceType>) -> Expr {
        let item = item_type(declared);
        if let Some(ItemType::Atomic(name)) = item {
            return self.atom(super::types::may_be_number(name));
        }
        let is_open = matches!(item, None | Some(ItemType::Item));
        if self.target.outside.atomic_externals && is_open {
            return self.atom(true);
        }
        let warning = Diagnostic::new(format!("the external variable ${name} may hold any node"));
        self.warn(match is_open {
            true => warning
                .with_help("give it an atomic type, such as xs:string, or pass --externals atomic"),
            false => {
                warning.with_help("pass an atomic value instead, and find the node with a path")
            }
        });
        let anything = self.anything();
        declared.map_or(anything, |declared| self.matching(anything, declared))
    }

    fn nodes_in(&mut self, tree: Tree) -> Expr {
        let root = self.add(Op::Root(tree));
        let nodes = self.descendants_or_self(root);
        let attributes = self.step(nodes, Axis::Attribute, Kind::Attribute.into(), Name::ANY, true);
        self.sequence([nodes, attributes])
    }

    /// Any item at all. A function among them may read, return and update anything.
    pub(super) fn anything(&mut self) -> Expr {
        if let Some(anything) = self.outside.anything {
            return anything;
        }
        let anything = self.receiver(true);
        self.outside.anything = Some(anything);
        let plain = [self.nodes_in(Tree::Document), self.nodes_in(Tree::Foreign), self.atom(true)];
        let plain = self.sequence(plain);
        let outcomes = [self.anything_read(), self.add(Op::UnknownUpdate)];
        let outcomes = self.sequence(outcomes);
        let function = self.add(Op::Container(vec![(Name::ANY, outcomes)]));
        self.receive(anything, plain);
        self.receive(anything, function);
        anything
    }

    /// Any item at all, computed from everything.
    fn anything_read(&mut self) -> Expr {
        let roots = [Tree::Document, Tree::Foreign, Tree::Files];
        let reads = roots.map(|tree| (self.add(Op::Root(tree)), Role::Subtree));
        let anything = self.anything();
        self.after(reads.into(), anything)
    }

    /// What an error carries besides its `code`: an engine may put any item into its message.
    pub(super) fn error_details(&mut self, code: Expr) -> Expr {
        let anything = self.anything_read();
        self.after(vec![(code, Role::Used)], anything)
    }

    /// What `doc` or `collection` gives for `uri`.
    pub(super) fn documents(&mut self, uri: Option<Expr>) -> Expr {
        let known = &self.target.outside.documents;
        let literal = uri.and_then(|uri| self.string_literal(uri));
        let fits = known.iter().any(|known| known == "*" || Some(&**known) == literal);
        let mut trees = vec![Tree::Document];
        if !fits {
            let help = match literal {
                Some(uri) => format!("if it fits the schema, pass --document '{uri}'"),
                None => "if all documents fit the schema, pass --document '*'".to_owned(),
            };
            self.warn(Diagnostic::new("this document may have any shape").with_help(help));
            trees.push(Tree::Foreign);
        }
        let roots: Vec<Expr> = trees.into_iter().map(|tree| self.add(Op::Root(tree))).collect();
        self.sequence(roots)
    }

    pub(super) fn unknown_call(&mut self, name: &ast::Name, arguments: Vec<Expr>) -> Expr {
        let message = format!(
            "nothing is known of {name}#{}, so it may read anything, and in an update change anything",
            arguments.len()
        );
        let names = self.declared.local_names().chain(super::builtins::local_names(&name.uri));
        let help = match (
            self.outside.expression.missing_module(&name.uri),
            nearest(&name.local, names),
        ) {
            (Some(reason), _) => reason,
            (None, Some(other)) if other != name.local => format!("did you mean {other}?"),
            _ => "declare it with a body, or give it rules of its own with --rules".to_owned(),
        };
        let (name, anything) = (self.name(name), self.anything_read());
        let call = self.add(Op::UnknownCall { name, arguments, anything });
        self.unknown_calls
            .insert(call, Diagnostic::new(message).with_help(help).at(self.location()));
        self.may_fail(call);
        call
    }

    /// Any new node.
    pub(super) fn any_new_node(&mut self) -> Expr {
        self.fresh(Kinds::of(&[Kind::Document, Kind::Element]))
    }
}
