//! What comes from outside an expression: the context item, global and external variables, and
//! other documents.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{Expr, Name, Op, Tree};
use crate::lower::graph::scope::{Focus, Key, Scope};
use crate::lower::{Category, Lowering};
use crate::source::Diagnostic;
use crate::syntax::Expression;
use crate::syntax::ast::{self, ItemType, KindTest, Revalidation, SequenceType};

const CODEPOINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";

pub(super) struct Known<'a> {
    pub expression: &'a Expression,
    declarations: FxHashMap<Key<'a>, (&'a ast::Module, &'a ast::VariableDecl)>,
    globals: FxHashMap<Key<'a>, Global>,
    context: Option<Expr>,
    /// A value that reads the files outside, once a document has been asked for.
    files: Option<Expr>,
    pub anything: Option<Expr>,
    /// What stands for `$err:description` and its like.
    pub error_details: FxHashSet<Expr>,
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
            files: None,
            anything: None,
            error_details: FxHashSet::default(),
        }
    }

    /// Whether two strings are equal only if they have the same characters.
    pub fn compares_codepoints(&self) -> bool {
        let mut declared =
            self.expression.modules().flat_map(|module| &module.prolog.default_collation);
        declared.all(|uri| uri == CODEPOINT_COLLATION)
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

    /// `body`, with what it reads or changes whatever it returns.
    pub(super) fn with_roots(&mut self, body: Expr, category: Category) -> Expr {
        self.finish_function_items(body);
        // `fn:put` may leave a document in which a path matches that the schema rules out.
        let mut parts = Vec::from_iter([body].into_iter().chain(self.outside.files));
        if category == Category::Update
            && self
                .outside
                .expression
                .module()
                .prolog
                .revalidation
                .is_some_and(|mode| mode != Revalidation::Skip)
        {
            self.here =
                (self.outside.expression.source(), self.outside.expression.location().span());
            let message = "revalidation adds defaults and types, so this may change anything";
            self.warn(Diagnostic::new(message).with_help("declare revalidation skip"));
            parts.push(self.add(Op::UnknownUpdate));
        }
        // A call that is never needed is still made, and may have effects.
        let mut calls: Vec<Expr> = self.unknown_calls.keys().copied().collect();
        calls.sort_unstable();
        let (never, calls) = (self.empty(), self.sequence(calls));
        parts.push(self.guarded(never, calls));
        self.sequence(parts)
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
            let value = this.sequence(values);
            declaration.declared.iter().fold(value, |value, of| this.declared_as(value, of))
        });
        if let Some(Global::Open(Some(later))) =
            self.outside.globals.insert(key, Global::Done(value))
        {
            self.receive(later, value);
        }
        value
    }

    fn external(&mut self, name: &ast::Name, declared: Option<&SequenceType>) -> Expr {
        if let Some(value) = declared.and_then(|declared| self.without_nodes(declared)) {
            return value;
        }
        let item = item_type(declared);
        let is_open = matches!(item, None | Some(ItemType::Item));
        if self.target.outside.atomic_externals && is_open {
            return self.atom(true);
        }
        let warning = Diagnostic::new(format!("the external variable ${name} may hold any node"));
        self.warn(warning.with_help(match item {
            _ if is_open => "give it an atomic type, such as xs:string, or pass --externals atomic",
            Some(ItemType::Node(_)) => {
                "pass an atomic value instead, and find the node with a path"
            }
            _ => "give it a type that holds none, such as map(xs:string, xs:string)",
        }));
        let anything = self.anything();
        declared.map_or(anything, |declared| self.matching(anything, declared))
    }

    /// Any value of the type `declared`, if that has only atomic values, in maps and arrays or not.
    fn without_nodes(&mut self, mut declared: &SequenceType) -> Option<Expr> {
        let mut depth = 0;
        let innermost = loop {
            match item_type(Some(declared)) {
                None => break self.empty(),
                Some(ItemType::Atomic(name)) => {
                    break self.atom(crate::lower::forms::sequence_types::may_be_number(name));
                }
                Some(ItemType::Map(Some((_, members))) | ItemType::Array(Some(members))) => {
                    (declared, depth) = (members, depth + 1);
                }
                Some(_) => return None,
            }
        };
        let wrap = |members, _| self.add(Op::Container(vec![(Name::ANY, members)]));
        Some((0..depth).fold(innermost, wrap))
    }

    fn fits_schema(&self, uri: Expr) -> bool {
        let literal = self.string_literal(uri);
        self.target.outside.documents.iter().any(|known| known == "*" || Some(&**known) == literal)
    }

    /// What `collection` gives for `uri`: besides documents, whatever a JSON or text file holds.
    pub(super) fn collection(&mut self, uri: Expr) -> Expr {
        let documents = self.documents(uri);
        if self.fits_schema(uri) {
            return documents;
        }
        let members = self.receiver(true);
        let values = [self.atom(true), self.add(Op::Container(vec![(Name::ANY, members)]))];
        let values = self.sequence(values);
        self.receive(members, values);
        self.sequence([documents, values])
    }

    /// What `doc` gives for `uri`.
    pub(super) fn documents(&mut self, uri: Expr) -> Expr {
        if self.outside.files.is_none() {
            let files = self.add(Op::Root(Tree::Files));
            self.outside.files = Some(self.counter(files));
        }
        let mut trees = vec![Tree::Document];
        if !self.fits_schema(uri) {
            let help = match self.string_literal(uri) {
                Some(uri) => format!("if it fits the schema, pass --document '{uri}'"),
                None => "if all documents fit the schema, pass --document '*'".to_owned(),
            };
            self.warn(Diagnostic::new("this document may have any shape").with_help(help));
            trees.push(Tree::Foreign);
        }
        let roots: Vec<Expr> = trees.into_iter().map(|tree| self.add(Op::Root(tree))).collect();
        self.sequence(roots)
    }
}
