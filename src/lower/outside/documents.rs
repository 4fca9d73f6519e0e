//! The context item, and what `doc` and `collection` give in the W3C's XQuery.

use super::externals::item_type;
use crate::core::{Expr, Op, Tree};
use crate::lower::Lowering;
use crate::lower::graph::scope::{Focus, Scope};
use crate::source::Diagnostic;
use crate::syntax::ast::{ItemType, KindTest};

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn focus(&mut self, scope: &Scope<'a>) -> Focus {
        scope.focus.unwrap_or_else(|| {
            let item = self.initial_context();
            let is_one = !self.meaning.is_database;
            Focus { item, sequence: if is_one { self.empty() } else { item } }
        })
    }

    /// The roots of the trees that fit the schema, with those of the stores that may be one of them.
    pub(in crate::lower) fn fitting_documents(&mut self) -> Expr {
        if self.meaning.is_database {
            return self.context_documents();
        }
        let mut roots = vec![self.add(Op::Root(Tree::Document))];
        roots.push(self.declared_stores());
        self.sequence(roots)
    }

    pub(super) fn initial_context(&mut self) -> Expr {
        if let Some(item) = self.outside.context {
            return item;
        }
        let mut document = self.fitting_documents();
        if let Some(bindings) = self.outside.bindings {
            let given = self.with_members(bindings);
            document = self.sequence([document, given]);
        }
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
                    let nodes = this.nodes_of(document);
                    this.matching(nodes, declared)
                }
                _ => this.anything(),
            };
            this.sequence([given, supplied])
        });
        self.outside.context = Some(item);
        item
    }

    fn fits_schema(&self, uri: Expr) -> bool {
        let literal = self.string_literal(uri);
        self.target.outside.documents.iter().any(|known| known == "*" || Some(&**known) == literal)
    }

    /// What `collection` gives for `uri`: besides documents, whatever a JSON or text file holds.
    pub(in crate::lower) fn collection(&mut self, uri: Expr) -> Expr {
        let documents = self.documents(uri);
        if self.fits_schema(uri) {
            return documents;
        }
        let values = self.any_value_of(Vec::new());
        self.sequence([documents, values])
    }

    /// What `doc` gives for `uri`.
    pub(in crate::lower) fn documents(&mut self, uri: Expr) -> Expr {
        if self.outside.files.is_none() {
            let files = self.files();
            self.outside.files = Some(self.counter(files));
        }
        if let Some(documents) = self.documents_apart(uri) {
            return documents;
        }
        let mut roots = vec![self.fitting_documents()];
        if !self.fits_schema(uri) {
            let help = match self.string_literal(uri) {
                Some(uri) => format!("if it fits the schema, pass --document '{uri}'"),
                None => "if all documents fit the schema, pass --document '*'".to_owned(),
            };
            self.warn(Diagnostic::new("this document may have any shape").with_help(help));
            roots.push(self.add(Op::Root(Tree::Foreign)));
        }
        self.sequence(roots)
    }

    /// What `fn:put` may overwrite.
    pub(in crate::lower) fn files(&mut self) -> Expr {
        if self.meaning.is_database {
            return self.cell("files");
        }
        let mut files = vec![self.add(Op::Root(Tree::Files))];
        files.extend(self.target.outside.has_stores().then(|| self.cell("files")));
        self.sequence(files)
    }
}
