//! Where a condition fails: `not`, `empty`, `else` and `!=`.

use super::comparisons::{is_plain_path, path_parts};
use crate::core::{Expr, Kind, Kinds, Name, Pattern, Property, Reach, Test};
use crate::lower::Lowering;
use crate::lower::graph::frames::Frame;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{
    self, Comparison, ExprKind, ItemType, KindTest, NodeTest, Relation, SequenceType, TypeOperator,
    ns,
};

/// How deep in a condition its tests are looked for, which keeps nested negations linear.
const MOST_DEPTH: usize = 6;
/// The most parts of one `and` or `or` that narrow together.
const MOST_PARTS: usize = 8;

/// Whether the kinds and the name of `test` are all that it asks.
fn is_plain_kind(test: &KindTest) -> bool {
    match test {
        KindTest::Element(test) | KindTest::Attribute(test) => test.type_name.is_none(),
        KindTest::Document(_) | KindTest::SchemaElement(_) | KindTest::SchemaAttribute(_) => false,
        _ => true,
    }
}

fn is_node_path(expr: &ast::Expr) -> bool {
    path_parts(expr).last().is_some_and(|last| matches!(last.kind, ExprKind::Step { .. }))
}

impl<'a> Lowering<'a, '_> {
    /// `value`, which `expr` gives, as true only where the argument may fail, if it is a negation.
    pub(super) fn negation(
        &mut self,
        expr: &'a ast::Expr,
        value: Expr,
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        self.standard_call(expr).filter(|(name, _)| matches!(*name, (ns::FN, "not" | "empty")))?;
        let bindings = self.bindings_where(expr, true, MOST_DEPTH, scope)?;
        let holds = self.guarded(bindings, value);
        Some(self.truth(holds))
    }

    /// Opens a frame for the `else` branch `body`: the bindings under which `condition` may fail.
    pub(in crate::lower) fn assume_failure(
        &mut self,
        condition: &'a ast::Expr,
        body: &ast::Expr,
        scope: &Scope<'a>,
    ) {
        let is_empty = matches!(&body.kind, ExprKind::Sequence(parts) if parts.is_empty());
        if !is_empty
            && !self.in_model
            && self.error.is_none()
            && let Some(fails) = self.bindings_where(condition, false, MOST_DEPTH, scope)
        {
            self.open(Frame::Guard(fails));
        }
    }

    /// A condition that holds wherever `expr` has this effective Boolean value.
    fn bindings_where(
        &mut self,
        expr: &'a ast::Expr,
        outcome: bool,
        depth: usize,
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        let depth = depth.checked_sub(1)?;
        match (&expr.kind, outcome) {
            (ExprKind::And(parts), false) | (ExprKind::Or(parts), true) => {
                let each: Option<Vec<Expr>> = parts
                    .iter()
                    .map(|part| self.bindings_where(part, outcome, depth, scope))
                    .collect();
                Some(self.sequence(each?))
            }
            (ExprKind::And(parts), true)
            | (ExprKind::Or(parts) | ExprKind::Union(parts), false) => {
                // Each narrows the uses of its variable in the next.
                let (outside, mut last) = (self.nest.depth(), None);
                for part in parts.iter().take(MOST_PARTS) {
                    let before = self.nest.depth();
                    last.into_iter().for_each(|earlier| self.open(Frame::Guard(earlier)));
                    let found = self.bindings_where(part, outcome, depth, scope);
                    last = match (found, last) {
                        (None, Some(earlier)) => {
                            self.close(before, earlier);
                            Some(earlier)
                        }
                        _ => found,
                    };
                }
                last.map(|last| self.close(outside, last))
            }
            (ExprKind::Comparison { .. }, _) => self
                .bindings_by_key(expr, outcome, scope)
                .or_else(|| self.other_names(expr, outcome, scope)),
            (ExprKind::Call { .. }, _) => {
                let (name, argument) = self.standard_call(expr)?;
                let outcome = match name {
                    (ns::FN, "boolean") => outcome,
                    (ns::FN, "not") => !outcome,
                    (ns::FN, "exists") if is_node_path(argument?) => outcome,
                    (ns::FN, "empty") if is_node_path(argument?) => !outcome,
                    _ => return None,
                };
                self.bindings_where(argument?, outcome, depth, scope)
            }
            (_, false) => self.failing_test(expr, scope),
            (_, true) => None,
        }
    }

    /// The bindings that may fail `expr`, if that is a node test of a loop variable or its ancestors.
    fn failing_test(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Option<Expr> {
        let (start, step) = match &expr.kind {
            ExprKind::Typed { operator: TypeOperator::InstanceOf, operand, target } => {
                let SequenceType::Of(item, _) = target else { return None };
                let ItemType::Node(test) = &**item else { return None };
                let (binding, 0) = self.binding_above(path_parts(operand), scope)? else {
                    return None;
                };
                let (kinds, name) = self.kind_test(test);
                let test = is_plain_kind(test).then(|| self.target.symbols.test(kinds, name))?;
                return Some(self.lacking(expr, binding, Reach::Up(0), vec![test]));
            }
            ExprKind::Filter { base, predicates } if predicates.len() == 1 => {
                (path_parts(base), &predicates[0])
            }
            _ => path_parts(expr).split_last().map(|(last, start)| (start, last))?,
        };
        let (axis, test) = self.whole_test(step)?;
        let (binding, levels) = self.binding_above(start, scope)?;
        let reach = match (axis, levels) {
            (ast::Axis::Itself, _) => Reach::Up(levels),
            (ast::Axis::Parent, _) => Reach::Up(levels + 1),
            (ast::Axis::Ancestor, 0) => Reach::Ancestors,
            (ast::Axis::AncestorOrSelf, 0) => Reach::AncestorsOrSelf,
            _ => return None,
        };
        // A node from outside has a parent in its chains even where it has none.
        let is_named = self.target.symbols.test_parts(test).1 != Name::ANY;
        (is_named || reach == Reach::Up(0)).then(|| self.lacking(expr, binding, reach, vec![test]))
    }

    /// The axis and the test of `step`, if every node on that axis that passes the test is selected.
    pub(super) fn whole_test(&mut self, step: &ast::Expr) -> Option<(ast::Axis, Test)> {
        let ExprKind::Step { axis, test, predicates } = &step.kind else { return None };
        let is_plain = !matches!(test, NodeTest::Kind(test) if !is_plain_kind(test));
        if !shortcut("WHOLE-TEST", is_plain && predicates.is_empty()) {
            return None;
        }
        let (principal, reached) = match axis {
            ast::Axis::Attribute => (Kind::Attribute, Kind::Attribute.into()),
            ast::Axis::Child => (Kind::Element, Kinds::CHILD),
            _ => (Kind::Element, Kinds::NODE),
        };
        let (kinds, name) = self.node_test(test, principal);
        Some((*axis, self.target.symbols.test(kinds.intersection(reached), name)))
    }

    /// The loop variable that `parts` start from, and how many `..` follow, if nothing else does.
    fn binding_above(&mut self, parts: &'a [ast::Expr], scope: &Scope<'a>) -> Option<(Expr, u8)> {
        let is_up = |part: &&ast::Expr| {
            matches!(
                part.kind,
                ExprKind::Step { axis: ast::Axis::Parent, test: NodeTest::Kind(KindTest::Any), .. }
            )
        };
        let levels = parts.iter().rev().take(MOST_DEPTH).take_while(is_up).count();
        let binding = match &parts[..parts.len() - levels] {
            _ if !is_plain_path(parts) => return None,
            [] | [ast::Expr { kind: ExprKind::ContextItem, .. }] => self.context_item(scope),
            [ast::Expr { kind: ExprKind::Variable(name), .. }] => self.variable(name, scope),
            _ => return None,
        };
        self.is_loop_variable(binding).then_some((binding, levels as u8))
    }

    /// The bindings for which `expr` may have this `outcome`, if that says that a name is not one
    /// of some literals.
    pub(super) fn other_names(
        &mut self,
        expr: &'a ast::Expr,
        outcome: bool,
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        let ExprKind::Comparison {
            operator: Comparison::General(relation) | Comparison::Value(relation),
            left,
            right,
        } = &expr.kind
        else {
            return None;
        };
        let mut attempt = |name: &'a ast::Expr, literals: &'a ast::Expr| {
            let (call, start) = path_parts(name).split_last()?;
            let (function, argument) = self.standard_call(call)?;
            // In a namespace, a name may have any prefix.
            let namespace = match function {
                (ns::FN, "name") => Some("".into()),
                (ns::FN, "local-name") => None,
                _ => return None,
            };
            let subject = match (start, argument) {
                ([], Some(argument)) => path_parts(argument),
                (_, None) => start,
                _ => return None,
            };
            let literals =
                self.constant(literals, scope).filter(|it| it.len() == it.strings.len())?;
            match (relation, outcome) {
                (Relation::Equal, false) if !literals.may_lack => {}
                (Relation::NotEqual, true) if shortcut("ONE-UNEQUAL", literals.len() == 1) => {}
                _ => return None,
            }
            let (binding, levels) = self.binding_above(subject, scope)?;
            let symbols = &mut *self.target.symbols;
            let tests = literals.strings.into_iter().map(|local| {
                let name =
                    symbols.name(Pattern { namespace: namespace.clone(), local: Some(local) });
                symbols.test(Kinds::of(&[Kind::Element, Kind::Attribute, Kind::Instruction]), name)
            });
            let tests = tests.collect();
            Some(self.lacking(expr, binding, Reach::Up(levels), tests))
        };
        attempt(left, right).or_else(|| attempt(right, left))
    }

    fn lacking(&mut self, test: &ast::Expr, binding: Expr, reach: Reach, all: Vec<Test>) -> Expr {
        let key = self.key_at(test, binding, reach, Property::Named(all));
        self.sift_binding(binding, key.opposite())
    }
}
