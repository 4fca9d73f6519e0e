//! `if`, `switch`, `typeswitch`, `and` and `try`.

use super::choices::LoweredIf;
use crate::core::{Expr, Reads, Role};
use crate::lower::Lowering;
use crate::lower::graph::frames::Frame;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, ns};

impl<'a> Lowering<'a, '_> {
    /// A branch that may be taken whatever `reads` return.
    fn branch(&mut self, reads: Reads, body: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        self.within(Frame::After(reads), |this| this.tail(body, scope))
    }

    pub(in crate::lower) fn conditional(
        &mut self,
        condition: &'a ast::Expr,
        [then, otherwise]: [&'a ast::Expr; 2],
        scope: &Scope<'a>,
    ) -> Expr {
        let holds = self.lower_condition(condition, scope);
        let mut values = Vec::new();
        let then = self.within(Frame::Guard(holds), |this| {
            let scope = this.chosen(condition, true, scope);
            let scope = this.assuming(condition, &scope);
            values.push(this.tail(then, &scope));
            values[0]
        });
        let otherwise = self.within(Frame::After(vec![(holds, Role::Used)]), |this| {
            this.assume_failure(condition, otherwise, scope);
            let scope = this.chosen(condition, false, scope);
            values.push(this.tail(otherwise, &scope));
            values[1]
        });
        let either = self.sequence([then, otherwise]);
        let value = self.one_of(either, &values);
        let branches = [(then, values[0]), (otherwise, values[1])];
        self.last_if = Some(LoweredIf { condition, value, branches });
        value
    }

    pub(in crate::lower) fn switch(
        &mut self,
        operand: &'a ast::Expr,
        cases: &'a [ast::SwitchCase],
        default: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let values = cases.iter().flat_map(|case| &case.values);
        let reads = self.operands([operand].into_iter().chain(values), Role::Value, scope);
        let choice = vec![(self.computed(false, reads), Role::Used)];
        let mut branches = Vec::new();
        for case in cases {
            let depth = self.nest.depth();
            let mut scope = scope.clone();
            self.open(Frame::After(choice.clone()));
            if let Some(comparison) = self.name_among(operand, &case.values) {
                let passed = self.named_items(&comparison, &scope);
                self.open(Frame::Guard(passed));
                self.assume_name(&comparison, &mut scope);
            }
            let body = self.tail(&case.body, &scope);
            branches.push(self.close(depth, body));
        }
        branches.push(self.branch(choice, default, scope));
        self.sequence(branches)
    }

    pub(in crate::lower) fn typeswitch(
        &mut self,
        operand: &'a ast::Expr,
        cases: &'a [ast::TypeswitchCase],
        scope: &Scope<'a>,
    ) -> Expr {
        let value = self.value(operand, scope);
        let mut earlier = self.empty();
        let mut branches = Vec::new();
        for case in cases {
            let is_default = case.types.is_empty();
            let tests: Vec<Expr> =
                case.types.iter().map(|wanted| self.instance_of(value, wanted)).collect();
            let holds = self.sequence(tests);
            let depth = self.nest.depth();
            self.open(Frame::After(vec![(earlier, Role::Used)]));
            let mut scope = scope.clone();
            if !is_default {
                self.open(Frame::Guard(holds));
                self.assume_type(operand, &case.types, &mut scope);
            }
            if let Some(name) = &case.variable {
                let items = self.narrow(value);
                let stays = is_default || self.is_loop_variable(items);
                scope.bind(name, if stays { items } else { self.matching_any(items, &case.types) });
            }
            let body = self.tail(&case.body, &scope);
            branches.push(self.close(depth, body));
            earlier = self.sequence([earlier, holds]);
        }
        self.sequence(branches)
    }

    /// `a and b` is `if (a) then b else false()`.
    pub(in crate::lower) fn conjunction(
        &mut self,
        parts: &'a [ast::Expr],
        scope: &Scope<'a>,
    ) -> Expr {
        let depth = self.nest.depth();
        let mut conditions = Vec::new();
        for part in parts {
            // An engine may evaluate the operands in any order, and so raise the errors of any.
            if shortcut("AND-IN-ORDER", !self.nest.catches_errors())
                && let Some(earlier) = conditions.pop()
            {
                self.open(Frame::Guard(earlier));
            }
            conditions.push(self.lower_condition(part, scope));
        }
        let last = conditions.into_iter().rev().reduce(|body, earlier| self.guarded(earlier, body));
        let last = last.unwrap_or_else(|| self.atom(false));
        let all = self.close(depth, last);
        self.truth(all)
    }

    pub(in crate::lower) fn try_catch(
        &mut self,
        body: &'a ast::Expr,
        catches: &'a [ast::CatchClause],
        scope: &Scope<'a>,
    ) -> Expr {
        let outside = self.conditions.len();
        let (tried, errors) = self.catching(|this| this.tail(body, scope));
        // An engine may test a condition before the loops around it, and then skip their errors.
        let tested = self.conditions.split_off(outside);
        let errors = self.sequence([errors].into_iter().chain(tested));
        // What no clause catches goes on to an outer `try`.
        self.may_fail(errors);
        let code = self.counter(errors);
        let details = self.error_details(code);
        let mut scope = scope.clone();
        for name in ast::ERROR_VARIABLES {
            let is_detail = ["description", "value", "additional"].contains(&name);
            scope.bind_key((ns::ERR, name), if is_detail { details } else { code });
        }
        let mut outcomes = vec![tried];
        for catch in catches {
            outcomes.push(self.branch(vec![(errors, Role::Used)], &catch.body, &scope));
        }
        let outcomes = self.sequence(outcomes);
        self.after(vec![(errors, Role::Used)], outcomes)
    }
}
