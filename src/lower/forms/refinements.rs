//! What a test of a node's name or type says about the variable that it tests.
//!
//! The rules narrow a loop variable by any condition. Any other variable holds a sequence, so it
//! is narrowed only here, by a test that all its items have passed.

use crate::core::{Expr, Kind, Kinds, Name, Op, Pattern};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, Comparison, ExprKind, Literal, Relation, TypeOperator, ns};

/// A comparison of the name of a variable, or of the context item, with string literals.
pub(in crate::lower) struct NameComparison<'a> {
    subject: Option<&'a ast::Name>,
    /// `name($n)` refuses several items, where `$n/name()` gives a name for each.
    pub has_one_item: bool,
    locals: Vec<&'a str>,
}

/// The arguments of `expr`, if it is a call of `name` or `local-name`.
fn name_call(expr: &ast::Expr) -> Option<&[ast::Argument]> {
    let ExprKind::Call { name, arguments } = &expr.kind else { return None };
    matches!(name.key(), (ns::FN, "name" | "local-name")).then_some(arguments)
}

fn variable(expr: &ast::Expr) -> Option<&ast::Name> {
    let ExprKind::Variable(name) = &expr.kind else { return None };
    Some(name)
}

fn local_part(literal: &ast::Expr) -> Option<&str> {
    let ExprKind::Literal(Literal::String(text)) = &literal.kind else { return None };
    text.rsplit(':').next().filter(|local| shortcut("NAME-GIVEN", !local.is_empty()))
}

impl<'a> NameComparison<'a> {
    fn new(name: &'a ast::Expr, literals: &'a [ast::Expr]) -> Option<Self> {
        let (subject, has_one_item) = match (&name.kind, name_call(name)) {
            (_, Some([])) => (None, true),
            (_, Some([argument])) => match argument.expr()? {
                ast::Expr { kind: ExprKind::ContextItem, .. } => (None, true),
                other => (Some(variable(other)?), true),
            },
            (ExprKind::Path(parts), _) => match &**parts {
                [start, call] if name_call(call)?.is_empty() => (Some(variable(start)?), false),
                _ => return None,
            },
            _ => return None,
        };
        let locals: Vec<&str> = literals.iter().map(local_part).collect::<Option<_>>()?;
        (!locals.is_empty()).then_some(Self { subject, has_one_item, locals })
    }
}

impl<'a> Lowering<'a, '_> {
    /// `name = literals`, as a `switch` compares them.
    pub(in crate::lower) fn name_among(
        &self,
        name: &'a ast::Expr,
        literals: &'a [ast::Expr],
    ) -> Option<NameComparison<'a>> {
        NameComparison::new(name, literals)
            .filter(|_| shortcut("CODEPOINTS", self.outside.compares_codepoints()))
    }

    pub(in crate::lower) fn name_comparison(
        &self,
        expr: &'a ast::Expr,
    ) -> Option<NameComparison<'a>> {
        let ExprKind::Comparison {
            operator: Comparison::General(Relation::Equal) | Comparison::Value(Relation::Equal),
            left,
            right,
        } = &expr.kind
        else {
            return None;
        };
        let items = |expr: &'a ast::Expr| match &expr.kind {
            ExprKind::Sequence(items) => &**items,
            _ => std::slice::from_ref(expr),
        };
        self.name_among(left, items(right)).or_else(|| self.name_among(right, items(left)))
    }

    /// The items whose names `comparison` compares.
    pub(super) fn subject(&mut self, comparison: &NameComparison<'a>, scope: &Scope<'a>) -> Expr {
        match comparison.subject {
            Some(name) => self.variable(name, scope),
            None => self.context_item(scope),
        }
    }

    /// The items of the subject of `comparison` for which it may hold.
    pub(in crate::lower) fn named_items(
        &mut self,
        comparison: &NameComparison<'a>,
        scope: &Scope<'a>,
    ) -> Expr {
        const NAMED: Kinds = Kinds::of(&[Kind::Element, Kind::Attribute, Kind::Instruction]);
        let subject = self.subject(comparison, scope);
        // No node test can ask for the name of a namespace node.
        let mut passed = vec![self.only(subject, Kind::Namespace, Name::ANY)];
        for &local in &comparison.locals {
            let pattern = Pattern { namespace: None, local: Some(local.into()) };
            let name = self.target.symbols.name(pattern);
            passed.push(self.only(subject, NAMED, name));
        }
        self.sequence(passed)
    }

    /// Narrows the subject of `comparison` in `scope`, where the comparison holds.
    pub(in crate::lower) fn assume_name(
        &mut self,
        comparison: &NameComparison<'a>,
        scope: &mut Scope<'a>,
    ) {
        let Some(name) =
            comparison.subject.filter(|_| shortcut("ONE-NAMED", comparison.has_one_item))
        else {
            return;
        };
        if self.sequence_variable(name, scope).is_some() {
            let items = self.named_items(comparison, scope);
            scope.bind(name, items);
        }
    }

    /// Narrows `operand` in `scope`, if it is a variable, where it is of one of `types`.
    pub(in crate::lower) fn assume_type(
        &mut self,
        operand: &'a ast::Expr,
        types: &[ast::SequenceType],
        scope: &mut Scope<'a>,
    ) {
        let Some(name) = variable(operand) else { return };
        if let Some(value) = self.sequence_variable(name, scope) {
            let items = self.matching_any(value, types);
            scope.bind(name, items);
        }
    }

    /// `scope`, where `condition` holds.
    pub(in crate::lower) fn assuming(
        &mut self,
        condition: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Scope<'a> {
        let mut scope = scope.clone();
        let parts = match &condition.kind {
            ExprKind::And(parts) => parts,
            _ => std::slice::from_ref(condition),
        };
        for part in parts {
            if let ExprKind::Typed { operator: TypeOperator::InstanceOf, operand, target } =
                &part.kind
            {
                self.assume_type(operand, std::slice::from_ref(target), &mut scope);
            } else if let Some(comparison) = self.name_comparison(part) {
                self.assume_name(&comparison, &mut scope);
            } else {
                self.assume_self_step(part, &mut scope);
            }
        }
        scope
    }

    /// `$node/self::test` narrows a parameter whose type allows only one item.
    fn assume_self_step(&mut self, condition: &'a ast::Expr, scope: &mut Scope<'a>) {
        let (start, step) = match &condition.kind {
            ExprKind::Path(parts) if parts.len() == 2 => (&parts[0], &parts[1]),
            ExprKind::Filter { base, predicates } if predicates.len() == 1 => {
                (&**base, &predicates[0])
            }
            _ => return,
        };
        if let ExprKind::Step { axis: ast::Axis::Itself, test, .. } = &step.kind
            && let Some(name) = variable(start)
            && let Some(value) = scope.get(name.key())
            && shortcut("ONE-TESTED", self.declared.holds_one_item(value))
        {
            let (kinds, wanted) = self.node_test(test, Kind::Element);
            scope.bind(name, self.only(value, kinds, wanted));
        }
    }

    /// The value of `name`, unless it is a loop variable, which must stay one.
    fn sequence_variable(&mut self, name: &'a ast::Name, scope: &Scope<'a>) -> Option<Expr> {
        Some(self.variable(name, scope)).filter(|&value| !self.is_loop_variable(value))
    }

    pub(in crate::lower) fn is_loop_variable(&self, value: Expr) -> bool {
        matches!(self.op(value), Op::Variable { .. } | Op::Narrowed { .. })
    }
}
