//! Where the grammar reads more than some dialects do, and no token tells.

#![expect(clippy::result_large_err, reason = "LALRPOP fixes the error type of actions")]

use super::ast::{Binding, ExprKind, Window, WindowCondition, ns};
use super::build::{Builder, Head, Node, Refusable, Wrapped};
use super::desugar::At;
use crate::dialect::Feature;
use crate::source::Span;

impl Builder {
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.module.dialect.syntax().has(feature)
    }

    /// Refuses what stands at `span` in place of the `expected`, unless the dialect has `feature`.
    pub(super) fn require(&self, feature: Feature, span: Span, expected: &str) -> Refusable<()> {
        if self.has(feature) {
            return Ok(());
        }
        let text = self.module.source.text();
        let message = match &text[span.range()] {
            "" if text[span.range().end..].trim().is_empty() => {
                format!("expected {expected}, but the text ends")
            }
            "" => format!("expected {expected} here"),
            found => format!("expected {expected}, but found {}", super::errors::quote(found)),
        };
        self.refuse("XPST0003", span, message)
    }

    pub(super) fn setting(&self, span: Span) -> Refusable<()> {
        if !self.has_declarations || self.has(Feature::LooseProlog) {
            return Ok(());
        }
        let message = "imports and settings must come before variables, functions and options";
        self.refuse("XPST0003", span, message.to_owned())
    }

    /// Refuses `a, b` without parentheses, unless the dialect has `feature`.
    pub(super) fn single(&self, span: Span, value: Node, feature: Feature) -> Refusable<Node> {
        if matches!(&value.kind, ExprKind::Sequence(items) if items.len() > 1) && value.span == span
        {
            self.require(feature, span, "one expression, or several in parentheses")?;
        }
        Ok(value)
    }

    pub(super) fn without_else(&mut self, at: At, condition: Node, then: Node) -> Refusable<Node> {
        let end = at.0.range().end;
        self.require(Feature::IfWithoutElse, Span::new(end, end), "`else`")?;
        let otherwise = Box::new(at.sequence(Vec::new()));
        Ok(self.leave(Box::new(at.expr(ExprKind::If { condition, then, otherwise }))))
    }

    /// What `switch ()` compares with, and a window's condition where there is none.
    pub(super) fn implied_true(&self, span: Span) -> Refusable<Node> {
        let expected = if span.range().is_empty() { "`when`" } else { "an expression" };
        self.require(Feature::Version4, span, expected)?;
        Ok(Box::new(At(span).call(ns::FN, "true", Vec::new())))
    }

    pub(super) fn window(
        &self,
        span: Span,
        slides: bool,
        binding: Binding,
        [start, end]: [Option<Box<WindowCondition>>; 2],
    ) -> Refusable<Box<Window>> {
        let after = |span: Span| Span::new(span.range().end, span.range().end);
        if slides && end.is_none() {
            return self.refuse(
                "XPST0003",
                after(span),
                "a sliding window needs an `end`".to_owned(),
            );
        }
        let start = match start {
            Some(start) => *start,
            None => {
                self.require(Feature::Version4, after(binding.span), "`start`")?;
                let when = *self.implied_true(after(binding.span))?;
                WindowCondition { current: None, position: None, previous: None, next: None, when }
            }
        };
        Ok(Box::new(Window { binding, start, end: end.map(|end| *end) }))
    }

    pub(super) fn update(
        &mut self,
        (start, end): (usize, usize),
        source: Wrapped,
        modify: Node,
    ) -> Refusable<Wrapped> {
        self.update_end = end;
        self.wrap((start, end), source, |source| At(Span::new(start, end)).updated(*source, modify))
    }

    pub(super) fn update_without_braces(&self, span: Span, source: Node) -> Refusable<Head> {
        if matches!(source.kind, ExprKind::And(_) | ExprKind::Or(_)) && source.span == span {
            return self.unclear_update(span);
        }
        Ok(Box::new(|at, modify| at.updated(*source, modify)))
    }

    /// Up to BaseX 9, `a | b update { }` copies both operands. From 10 on, it copies the last.
    pub(super) fn set_operation(&self, operation: Node) -> Refusable<Node> {
        if operation.span.range().end == self.update_end {
            return self.unclear_update(operation.span);
        }
        Ok(operation)
    }

    fn unclear_update<T>(&self, span: Span) -> Refusable<T> {
        let message = "versions differ on what this `update` applies to: put that in parentheses";
        self.refuse("XPST0003", span, message.to_owned())
    }
}
