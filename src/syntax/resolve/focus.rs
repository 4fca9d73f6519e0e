//! `a -> b` and `fn { b }`, where the focus of `b` may be any number of items.
//!
//! The tree knows only a focus of one, so `b` gets a variable in place of `.`, and before its paths.

use super::Resolver;
use crate::source::Result;
use crate::syntax::ast::{Argument, Expr, ExprKind, ns};
use crate::syntax::desugar::{At, FOCUS, FOCUSED, take};

/// The functions that take the focus where they are given no argument.
const OF_THE_FOCUS: &str = "base-uri data document-uri generate-id has-children local-name name \
    namespace-uri nilled node-name normalize-space number path root string string-length";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Focus {
    Item,
    Variable,
    /// As `Variable`, and a function has been met that may look at the focus by itself.
    Shared,
}

impl Resolver {
    /// Resolves `expr` if it is such a `b`, and says whether it was.
    pub(super) fn focused(&mut self, expr: &mut Expr) -> Result<bool> {
        let ExprKind::Call { name, arguments } = &mut expr.kind else { return Ok(false) };
        let ([Argument::Expr(body)], (ns::SYNTAX, FOCUSED)) = (&mut arguments[..], name.key())
        else {
            return Ok(false);
        };
        let outer = std::mem::replace(&mut self.focus, Focus::Variable);
        self.expr(body)?;
        let (at, body) = (At(expr.span), take(body));
        *expr = match std::mem::replace(&mut self.focus, outer) {
            // The string stands for an empty focus, with which `b` is evaluated too.
            Focus::Shared => {
                let items = at.sequence(vec![at.variable(ns::SYNTAX, FOCUS), at.string("")]);
                at.expr(ExprKind::SimpleMap(vec![items, body]))
            }
            _ => body,
        };
        Ok(true)
    }

    /// Spells out how `expr` itself uses a focus that is a variable.
    pub(super) fn spell_focus(&mut self, expr: &mut Expr) {
        if self.focus == Focus::Item {
            return;
        }
        let focus = At(expr.span).variable(ns::SYNTAX, FOCUS);
        match &mut expr.kind {
            ExprKind::ContextItem => *expr = focus,
            ExprKind::Root | ExprKind::Step { .. } => {
                expr.kind = ExprKind::Path(vec![focus, take(expr)])
            }
            ExprKind::Call { name, arguments } if arguments.is_empty() => {
                let is_standard = self.function_name(name, 0).is_ok() && *name.uri == *ns::FN;
                if is_standard && OF_THE_FOCUS.split(' ').any(|local| local == name.local) {
                    arguments.push(Argument::Expr(focus));
                } else {
                    self.focus = Focus::Shared;
                }
            }
            ExprKind::Call { .. } | ExprKind::FunctionRef { .. } => self.focus = Focus::Shared,
            _ => {}
        }
    }

    /// Resolves what is evaluated with a focus of its own.
    pub(super) fn refocused(&mut self, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = std::mem::replace(&mut self.focus, Focus::Item);
        inside(self)?;
        self.focus = outer;
        Ok(())
    }
}
