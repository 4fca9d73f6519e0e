//! The clauses of FLWOR.

use super::{At, HELD};
use crate::syntax::ast::{
    Binding, Clause, ClauseKind, Expr, ExprKind, Name, Parameter, SequenceType, ns,
};

/// What `for member` binds, or `for key … value …`.
pub(crate) enum EntryParts {
    Member(Box<Parameter>),
    Entry(Box<(Option<Parameter>, Option<Parameter>)>),
}

/// What `let $( … )`, `$[ … ]` and `${ … }` take a value apart into.
#[derive(Clone, Copy)]
pub(crate) enum Pattern {
    Items,
    Members,
    Entries,
}

impl At {
    pub(in crate::syntax) fn for_item(
        self,
        binding: Binding,
        allowing_empty: bool,
        position: Option<Name>,
        score: Option<Name>,
    ) -> Vec<Clause> {
        let score = score
            .map(|name| self.let_score(name, self.expr(ExprKind::Variable(binding.name.clone()))));
        let each = ClauseKind::For { binding: Box::new(binding), allowing_empty, position };
        [self.clause(each)].into_iter().chain(score).collect()
    }

    pub(in crate::syntax) fn let_score(self, name: Name, value: Expr) -> Clause {
        let function = if is_test_of_text(&value) { "score-of-tests" } else { "score" };
        self.let_clause(name, None, self.call(ns::SYNTAX, function, vec![value]))
    }

    pub(in crate::syntax) fn for_entry(
        self,
        parts: EntryParts,
        position: Option<Name>,
        containers: Expr,
    ) -> Vec<Clause> {
        let (keys, (key, value)) = match parts {
            EntryParts::Member(member) => {
                let to = Box::new(self.call(ns::ARRAY, "size", vec![self.held()]));
                (
                    self.expr(ExprKind::Range { from: Box::new(self.integer(1)), to }),
                    (None, Some(*member)),
                )
            }
            EntryParts::Entry(both) => (self.call(ns::MAP, "keys", vec![self.held()]), *both),
        };
        let current = || self.variable(ns::SYNTAX, "key");
        let mut clauses = vec![
            self.for_clause(self.syntax_name(HELD), None, containers),
            self.for_clause(self.syntax_name("key"), position, keys),
        ];
        clauses.extend(key.map(|key| self.let_clause(key.name, key.declared, current())));
        let found = self.lookup(self.held(), Some(current()));
        clauses.extend(value.map(|value| self.let_clause(value.name, value.declared, found)));
        clauses
    }

    pub(in crate::syntax) fn let_parts(
        self,
        pattern: Pattern,
        parts: Vec<Parameter>,
        declared: Option<SequenceType>,
        value: Expr,
    ) -> Vec<Clause> {
        let (mut clauses, count) =
            (vec![self.let_clause(self.syntax_name(HELD), declared, value)], parts.len());
        for (Parameter { name, declared, .. }, position) in parts.into_iter().zip(1..) {
            let index = self.integer(position);
            let value = match pattern {
                Pattern::Items if position == count => {
                    self.call(ns::FN, "subsequence", vec![self.held(), index])
                }
                Pattern::Items => self.expr(ExprKind::Filter {
                    base: Box::new(self.held()),
                    predicates: vec![index],
                }),
                Pattern::Members => self.lookup(self.held(), Some(index)),
                Pattern::Entries => self.lookup(self.held(), Some(self.string(&name.local))),
            };
            clauses.push(self.let_clause(name, declared, value));
        }
        clauses
    }

    /// Unlike with `where`, a tuple that fails the condition also decides about those after it.
    pub(in crate::syntax) fn while_clauses(self, condition: Expr) -> [Clause; 2] {
        let holds = self.call(ns::FN, "boolean", vec![condition]);
        let goes_on =
            self.opaque_test(self.sequence(vec![self.variable(ns::SYNTAX, "count"), holds]));
        [ClauseKind::Count(self.syntax_name("count")), ClauseKind::Where(goes_on)]
            .map(|kind| self.clause(kind))
    }
}

/// Whether `value` is made of `contains text` alone, and so has no score that an index gave a node.
fn is_test_of_text(value: &Expr) -> bool {
    let is_test = |part: &Expr| matches!(&part.kind, ExprKind::Call { name, .. } if name.key() == (ns::SYNTAX, "contains-text"));
    match &value.kind {
        ExprKind::And(parts) | ExprKind::Or(parts) => parts.iter().all(is_test),
        _ => is_test(value),
    }
}
