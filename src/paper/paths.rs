//! Paths, predicates and conditions, as short for the paper's `for` and `if`.

use super::dtd;
use super::translate::{Stand, Translator};
use crate::core::Axis;
use crate::source::{Result, Span};
use crate::syntax::ast::{self, ExprKind, KindTest, NameTest, NodeTest};
use crate::syntax::with_stack;

impl<'a> Translator<'a> {
    /// `if q0 then q1 else ()`.
    pub(super) fn only_if(&mut self, condition: u32, then: u32, span: Span) -> u32 {
        let otherwise = self.sequence(Vec::new(), span);
        self.add("if_then", ":if", span, &[condition, then, otherwise])
    }

    /// A query that returns something where `expr` holds: `or` is a sequence, and `and` an `if`.
    pub(super) fn condition(&mut self, expr: &'a ast::Expr) -> Result<u32> {
        let (ExprKind::Or(parts) | ExprKind::And(parts)) = &expr.kind else {
            return self.operand(expr);
        };
        let parts = parts.iter().map(|part| with_stack(|| self.condition(part)));
        let parts: Vec<u32> = parts.collect::<Result<_>>()?;
        if matches!(expr.kind, ExprKind::Or(_)) {
            return Ok(self.sequence(parts, expr.span));
        }
        let nested =
            parts.into_iter().rev().reduce(|then, first| self.only_if(first, then, expr.span));
        nested.map_or_else(|| self.refuse("`and` without operands", expr.span), Ok)
    }

    /// `for . in source return body`.
    fn each(
        &mut self,
        source: u32,
        span: Span,
        body: &mut dyn FnMut(&mut Self, u32) -> Result<u32>,
    ) -> Result<u32> {
        let variable = self.terms.variable(".");
        let outer = std::mem::replace(&mut self.focus, variable);
        let body = body(self, variable)?;
        self.focus = outer;
        Ok(self.add("for_in", "", span, &[variable, source, body]))
    }

    /// `q/step` is `for . in q return ./step`, unless `q` is a variable.
    pub(super) fn path(&mut self, parts: &'a [ast::Expr]) -> Result<u32> {
        let [first, rest @ ..] = parts else {
            return self.refuse("an empty path", Span::new(0, 0));
        };
        let (mut current, rest) = match (self.variable(first)?, rest) {
            (Some(variable), [step @ ast::Expr { kind: ExprKind::Step { .. }, .. }, rest @ ..]) => {
                (self.step(step, variable, first.span.to(step.span))?, rest)
            }
            _ => (self.standing(Stand::Source, |this| this.expr(first))?, rest),
        };
        for (place, part) in rest.iter().enumerate() {
            let stand = if place + 1 < rest.len() { Stand::Source } else { Stand::Operand };
            current = self.each(current, first.span.to(part.span), &mut |this, _| {
                this.standing(stand, |this| this.expr(part))
            })?;
        }
        Ok(current)
    }

    pub(super) fn step(&mut self, expr: &'a ast::Expr, from: u32, span: Span) -> Result<u32> {
        let ExprKind::Step { axis, test, predicates } = &expr.kind else { return self.expr(expr) };
        let (axis, beyond) = match axis {
            ast::Axis::Attribute => return self.refuse("an attribute", expr.span),
            ast::Axis::Itself => (Axis::Itself, false),
            ast::Axis::Child => (Axis::Child, false),
            ast::Axis::Descendant => (Axis::Descendant, false),
            ast::Axis::DescendantOrSelf => (Axis::DescendantOrSelf, false),
            ast::Axis::Parent => (Axis::Parent, false),
            ast::Axis::Ancestor => (Axis::Ancestor, false),
            ast::Axis::AncestorOrSelf => (Axis::AncestorOrSelf, false),
            ast::Axis::FollowingSibling => (Axis::FollowingSibling, false),
            ast::Axis::PrecedingSibling => (Axis::PrecedingSibling, false),
            ast::Axis::Following => (Axis::FollowingSibling, true),
            ast::Axis::Preceding => (Axis::PrecedingSibling, true),
        };
        let test = match test {
            NodeTest::Name(NameTest::Name(name)) => self.terms.dtd.tag(&name.local),
            NodeTest::Name(NameTest::Any) => dtd::STAR,
            NodeTest::Kind(KindTest::Any) => dtd::NODE,
            NodeTest::Kind(KindTest::Text) => dtd::S,
            _ => return self.refuse("a test other than a tag, *, text() or node()", expr.span),
        };
        // Footnote 3 has `following` and `preceding` as three steps.
        let (first, more) = match beyond {
            true => (
                (Axis::AncestorOrSelf, dtd::NODE),
                vec![(axis, dtd::NODE), (Axis::DescendantOrSelf, test)],
            ),
            false => ((axis, test), Vec::new()),
        };
        let mut current = self.add("step", "", span, &[from, first.0 as u32, first.1]);
        for (axis, test) in more {
            current = self.each(current, span, &mut |this, item| {
                Ok(this.add("step", "", span, &[item, axis as u32, test]))
            })?;
        }
        self.filtered(current, predicates, span)
    }

    /// `q[p]` is `for . in q return if p then . else ()`.
    pub(super) fn filtered(
        &mut self,
        source: u32,
        predicates: &'a [ast::Expr],
        span: Span,
    ) -> Result<u32> {
        predicates.iter().try_fold(source, |source, predicate| {
            self.each(source, span, &mut |this, item| {
                let condition = this.condition(predicate)?;
                let kept = this.add("variable", ":item", predicate.span, &[item]);
                Ok(this.only_if(condition, kept, predicate.span))
            })
        })
    }
}
