//! Engines' syntax in the W3C's terms.
//!
//! In: the parts of a construct, and its place. Out: a tree that reads, writes and returns at least
//! as much. What has a meaning of its own is a call of a function in [`ns::SYNTAX`].

mod clauses;
mod exprs;
mod types;

pub(super) use clauses::{EntryParts, Pattern};
pub(super) use exprs::{Callee, FOCUS, FOCUSED};
pub(super) use types::Unlisted;

use super::ast::{
    Argument, Binding, Clause, ClauseKind, Expr, ExprKind, Literal, Name, SequenceType, ns,
};
use crate::source::Span;

/// The variable that holds an operand. No written expression sees it, so one name is enough.
const HELD: &str = "held";

/// Makes expressions that stand for the text at this place. Their names are already expanded.
#[derive(Clone, Copy)]
pub(crate) struct At(pub Span);

impl At {
    pub(super) fn name(self, uri: &str, local: &str) -> Name {
        Name {
            uri: uri.into(),
            local: local.to_owned(),
            prefix: String::new(),
            braced: true,
            span: self.0,
        }
    }

    pub(super) fn syntax_name(self, local: &str) -> Name {
        self.name(ns::SYNTAX, local)
    }

    pub(super) fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub(super) fn sequence(self, items: Vec<Expr>) -> Expr {
        self.expr(ExprKind::Sequence(items))
    }

    pub(super) fn string(self, value: &str) -> Expr {
        self.expr(ExprKind::Literal(Literal::String(value.to_owned())))
    }

    fn integer(self, value: usize) -> Expr {
        self.expr(ExprKind::Literal(Literal::Integer(value.to_string())))
    }

    pub(super) fn variable(self, uri: &str, local: &str) -> Expr {
        self.expr(ExprKind::Variable(self.name(uri, local)))
    }

    fn held(self) -> Expr {
        self.variable(ns::SYNTAX, HELD)
    }

    pub(super) fn call(self, uri: &str, local: &str, arguments: Vec<Expr>) -> Expr {
        self.expr(call(self.name(uri, local), arguments))
    }

    pub(super) fn syntax_call(self, local: &str, arguments: Vec<Expr>) -> ExprKind {
        call(self.syntax_name(local), arguments)
    }

    /// A Boolean that may depend on all there is to `items`.
    pub(super) fn opaque_test(self, items: Expr) -> Expr {
        self.call(ns::SYNTAX, "opaque-test", vec![items])
    }

    fn lookup(self, base: Expr, key: Option<Expr>) -> Expr {
        self.expr(ExprKind::Lookup { base: Box::new(base), key: key.map(Box::new) })
    }

    fn choice(self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let [condition, then, otherwise] = [condition, then, otherwise].map(Box::new);
        self.expr(ExprKind::If { condition, then, otherwise })
    }

    fn binding(self, name: Name, declared: Option<SequenceType>, value: Expr) -> Box<Binding> {
        Box::new(Binding { name, declared, value, span: self.0 })
    }

    fn clause(self, kind: ClauseKind) -> Clause {
        Clause { kind, span: self.0 }
    }

    fn let_clause(self, name: Name, declared: Option<SequenceType>, value: Expr) -> Clause {
        self.clause(ClauseKind::Let(self.binding(name, declared, value)))
    }

    fn for_clause(self, name: Name, position: Option<Name>, value: Expr) -> Clause {
        let binding = self.binding(name, None, value);
        self.clause(ClauseKind::For { binding, allowing_empty: false, position })
    }

    pub(super) fn let_in(self, name: Name, value: Expr, body: Expr) -> ExprKind {
        ExprKind::Flwor { clauses: vec![self.let_clause(name, None, value)], body: Box::new(body) }
    }

    /// `body`, with all of `value` held.
    fn holding(self, value: Expr, body: Expr) -> ExprKind {
        self.let_in(self.syntax_name(HELD), value, body)
    }

    /// `body`, with each item of `value` held in turn.
    fn for_each(self, value: Expr, body: ExprKind) -> ExprKind {
        let clauses = vec![self.for_clause(self.syntax_name(HELD), None, value)];
        ExprKind::Flwor { clauses, body: Box::new(self.expr(body)) }
    }
}

fn call(name: Name, arguments: Vec<Expr>) -> ExprKind {
    ExprKind::Call { name, arguments: arguments.into_iter().map(Argument::Expr).collect() }
}

/// Takes `expr` out of its tree, for what will stand in its place.
pub(super) fn take(expr: &mut Expr) -> Expr {
    At(expr.span).expr(std::mem::replace(&mut expr.kind, ExprKind::ContextItem))
}
