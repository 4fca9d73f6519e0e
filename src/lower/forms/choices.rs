//! Two `if`s that ask the same of one variable take the same branch.
//!
//! So after `let $user := if ($found) then $found else <user/>`, an `if ($found)` knows in each of
//! its branches which of the two values `$user` has.

use crate::core::Expr;
use crate::lower::Lowering;
use crate::lower::graph::scope::{Branch, Choice, Question, Scope};
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, ExprKind, ns};

/// An `if`, as it has been lowered.
#[derive(Clone, Copy)]
pub(in crate::lower) struct LoweredIf<'a> {
    pub condition: &'a ast::Expr,
    pub value: Expr,
    pub branches: [Branch; 2],
}

impl<'a> Lowering<'a, '_> {
    /// What `condition` asks of a local variable, and the answer for which it holds.
    fn question(&self, condition: &'a ast::Expr, scope: &Scope<'a>) -> Option<(Question, bool)> {
        let (operand, counts_items, answer) = match &condition.kind {
            ExprKind::Call { name, arguments } => match (name.key(), &**arguments) {
                ((ns::FN, "exists"), [operand]) => (operand.expr()?, true, true),
                ((ns::FN, "empty"), [operand]) => (operand.expr()?, true, false),
                ((ns::FN, "not"), [operand]) => (operand.expr()?, false, false),
                _ => return None,
            },
            _ => (condition, false, true),
        };
        let ExprKind::Variable(name) = &operand.kind else { return None };
        // An engine may put off a `let`, and raise the errors of either branch where it is used.
        if self.declared.functions().is_assigned(name) || self.nest.catches_errors() {
            return None;
        }
        Some((Question { variable: scope.binding(name.key())?, counts_items }, answer))
    }

    /// The choice that has just given `value` to `binding`.
    pub(super) fn choice_of(
        &self,
        binding: &'a ast::Binding,
        value: Expr,
        scope: &Scope<'a>,
    ) -> Option<Choice> {
        let ExprKind::If { condition, .. } = &binding.value.kind else { return None };
        let is_it = |it: &LoweredIf| std::ptr::eq(it.condition, &**condition) && it.value == value;
        let [then, otherwise] = self.last_if.filter(is_it)?.branches;
        let (question, answer) = self.question(condition, scope)?;
        let (yes, no) = if answer { (then, otherwise) } else { (otherwise, then) };
        Some(Choice { question, yes, no })
    }

    /// `scope`, in the branch that is taken where `condition` has this `outcome`.
    pub(super) fn chosen(
        &mut self,
        condition: &'a ast::Expr,
        outcome: bool,
        scope: &Scope<'a>,
    ) -> Scope<'a> {
        let mut chosen = scope.clone();
        let Some((question, answer)) = self.question(condition, scope) else { return chosen };
        for (name, choice) in scope.choices() {
            if shortcut("SAME-CHOICE", choice.question == question) {
                let (guarded, branch) = if answer == outcome { choice.yes } else { choice.no };
                let value = self.one_of(guarded, &[branch]);
                chosen.bind_key(name, self.let_variable(value));
            }
        }
        chosen
    }
}
