//! Paths, steps and predicates.

use crate::core::{Axis, Expr, Kind, Kinds, Name, Op, Role, Tree};
use crate::lower::Lowering;
use crate::lower::graph::frames::Frame;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind};

fn looks_up(step: &ast::Expr) -> bool {
    use ast::Axis::*;
    matches!(step.kind, ExprKind::Step { axis, .. }
        if matches!(axis, Parent | Ancestor | AncestorOrSelf | FollowingSibling | PrecedingSibling))
}

fn is_step(expr: &ast::Expr) -> bool {
    matches!(expr.kind, ExprKind::Step { .. })
}

/// Whether a predicate plainly depends on nothing but the item that it tests.
fn ignores_position(predicate: &ast::Expr) -> bool {
    let is_no_number = match &predicate.kind {
        ExprKind::Path(parts) => parts.last().is_some_and(is_step),
        ExprKind::Call { name, .. } => {
            ["not", "exists", "empty", "contains"].contains(&&*name.local)
        }
        kind => matches!(
            kind,
            ExprKind::Step { .. }
                | ExprKind::Comparison { .. }
                | ExprKind::And(_)
                | ExprKind::Or(_)
        ),
    };
    let mut pending = vec![predicate];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Call { name, .. } if ["position", "last"].contains(&&*name.local) => {
                return false;
            }
            ExprKind::Step { .. } => {}
            _ => expr.for_each_child(|child| pending.push(child)),
        }
    }
    is_no_number
}

impl<'a> Lowering<'a, '_> {
    /// `parts[0]/parts[1]/…`, or the same with `!`.
    pub(in crate::lower) fn path(&mut self, parts: &'a [ast::Expr], scope: &Scope<'a>) -> Expr {
        let Some(first) = parts.first() else { return self.empty() };
        let (mut current, mut rest) = match is_step(first) {
            true => (self.context_item(scope), parts),
            false => (self.value(first, scope), &parts[1..]),
        };
        while let Some(next) = rest.first() {
            let (run, after) =
                rest.split_at(rest.iter().take_while(|part| is_step(part)).count().max(1));
            self.may_fail_unless_nodes(current);
            current = match is_step(next) {
                true => {
                    let nodes = self.steps(self.without_stand_in(current), run, first.span, scope);
                    let stays = |step: &ast::Expr| {
                        matches!(step.kind, ExprKind::Step { axis: ast::Axis::Itself, .. })
                    };
                    if run.iter().all(stays) {
                        self.keeping_stand_in(nodes, current)
                    } else {
                        nodes
                    }
                }
                false => {
                    let mapped = self.for_each(current, |this, item| {
                        let inner = scope.focused(item, current);
                        if after.is_empty() {
                            this.tail(next, &inner)
                        } else {
                            this.value(next, &inner)
                        }
                    });
                    self.may_fail(mapped);
                    mapped
                }
            };
            rest = after;
        }
        current
    }

    /// A run of axis steps from `current`, in a path that starts at `start`.
    fn steps(
        &mut self,
        mut current: Expr,
        run: &'a [ast::Expr],
        start: Span,
        scope: &Scope<'a>,
    ) -> Expr {
        let depth = self.nest.depth();
        for step in run {
            if self.error.is_some() {
                break;
            }
            let ExprKind::Step { axis, test, predicates } = &step.kind else { continue };
            let at_variable = matches!(self.shape(current).hangs, Some((_, Some(..=0))));
            // A loop is where bindings can be told apart by what is above them.
            if looks_up(step) && !at_variable {
                current = self.open_loop(current);
            }
            let one_step = |this: &mut Self, context| {
                let candidates = this.axis_step(context, *axis, test, step.span);
                let candidates = this.with_members_found(candidates, context, *axis);
                this.filtered(candidates, predicates, scope)
            };
            current = self.at(start.to(step.span), |this| {
                // Positions count among the results for one context node.
                match at_variable || looks_up(step) || predicates.iter().all(ignores_position) {
                    true => one_step(this, current),
                    false => this.for_each(current, one_step),
                }
            });
        }
        self.close(depth, current)
    }

    fn axis_step(
        &mut self,
        context: Expr,
        axis: ast::Axis,
        test: &ast::NodeTest,
        span: Span,
    ) -> Expr {
        let principal = if axis == ast::Axis::Attribute { Kind::Attribute } else { Kind::Element };
        let (kinds, name) = self.node_test(test, principal);
        let hangs = self.shape(context).hangs;
        let children = kinds.intersection(Kinds::CHILD);
        let result = match axis {
            ast::Axis::Itself => self.only(context, kinds, name),
            ast::Axis::Child => self.step(context, Axis::Child, children, name, true),
            ast::Axis::Attribute => {
                let attributes = kinds.intersection(Kind::Attribute.into());
                self.step(context, Axis::Attribute, attributes, name, true)
            }
            // A test that every element passes can be made on the way down.
            ast::Axis::Descendant if name == Name::ANY && children.contains(Kind::Element) => {
                self.step(context, Axis::Descendant, children, name, true)
            }
            ast::Axis::Descendant => {
                let all = self.descendants_or_self(context);
                self.step(all, Axis::Child, children, name, false)
            }
            ast::Axis::DescendantOrSelf => {
                let all = self.descendants_or_self(context);
                self.step(all, Axis::Itself, kinds, name, false)
            }
            ast::Axis::Parent => {
                self.lookups.note(hangs, None);
                // Table 3 counts the step once, for the name if it has one.
                let is_named = name != Name::ANY;
                let parent = self.step(context, Axis::Parent, Kinds::NODE, Name::ANY, !is_named);
                self.step(parent, Axis::Itself, kinds, name, is_named)
            }
            ast::Axis::Ancestor | ast::Axis::AncestorOrSelf => {
                if name != Name::ANY {
                    let test = self.target.symbols.test(kinds, name);
                    self.lookups.note(hangs, Some(test));
                }
                let axis =
                    if axis == ast::Axis::Ancestor { Axis::Ancestor } else { Axis::AncestorOrSelf };
                let all = self.step(context, axis, Kinds::NODE, Name::ANY, true);
                self.step(all, Axis::Itself, kinds, name, false)
            }
            ast::Axis::FollowingSibling => {
                self.lookups.note(hangs, None);
                let found = self.step(context, Axis::FollowingSibling, children, name, true);
                self.with_siblings_of_attributes(found, context, (kinds, name))
            }
            ast::Axis::PrecedingSibling => {
                self.lookups.note(hangs, None);
                self.step(context, Axis::PrecedingSibling, children, name, true)
            }
            ast::Axis::Following => {
                let found = self.beyond(context, Axis::FollowingSibling, children, name);
                self.with_siblings_of_attributes(found, context, (kinds, name))
            }
            ast::Axis::Preceding => self.beyond(context, Axis::PrecedingSibling, children, name),
        };
        if name != Name::ANY && !self.in_model {
            let location = self.at(span, |this| this.location());
            self.written_steps.entry(result).or_default().push(location);
        }
        match test {
            ast::NodeTest::Kind(test) => self.with_root_test(result, test),
            ast::NodeTest::Name(_) => result,
        }
    }

    pub(in crate::lower) fn descendants_or_self(&mut self, context: Expr) -> Expr {
        self.step(context, Axis::DescendantOrSelf, Kinds::CHILD, Name::ANY, true)
    }

    /// `following` or `preceding`, as the paper's footnote 3 encodes them.
    fn beyond(&mut self, context: Expr, sideways: Axis, kinds: Kinds, name: Name) -> Expr {
        let above = self.step(context, Axis::AncestorOrSelf, Kinds::NODE, Name::ANY, true);
        let mut tops = self.step(above, sideways, Kinds::CHILD, Name::ANY, true);
        if sideways == Axis::FollowingSibling {
            // The children of an element follow its attributes, which the footnote misses.
            let attributes = self.only(context, Kind::Attribute, Name::ANY);
            let owners = self.step(attributes, Axis::Parent, Kinds::NODE, Name::ANY, true);
            let children = self.step(owners, Axis::Child, Kinds::CHILD, Name::ANY, true);
            tops = self.sequence([tops, children]);
        }
        let all = self.descendants_or_self(tops);
        self.step(all, Axis::Itself, kinds, name, false)
    }

    /// `source[predicates[0]][predicates[1]]…`
    pub(in crate::lower) fn filtered(
        &mut self,
        source: Expr,
        predicates: &'a [ast::Expr],
        scope: &Scope<'a>,
    ) -> Expr {
        predicates.iter().fold(source, |source, predicate| {
            let mut tested = None;
            let filter = self.for_each(source, |this, item| {
                let value = this.value(predicate, &scope.focused(item, source));
                tested = Some(value);
                let condition = this.condition(value);
                this.within(Frame::Guard(condition), |this| this.narrow(item))
            });
            let &Op::For { variable, body, .. } = self.op(filter) else { return filter };
            let filter = self.add(Op::For { variable, body, predicate: tested });
            self.target.core.node_mut(filter).shape.hangs = self.shape(source).hangs;
            filter
        })
    }

    pub(in crate::lower) fn context_item(&mut self, scope: &Scope<'a>) -> Expr {
        if self.nest.catches_errors() && !shortcut("HAS-FOCUS", scope.focus.is_some()) {
            // The body of a function has no focus, and to ask for it is an error.
            self.may_fail_here();
        }
        let focus = self.focus(scope);
        self.narrow(focus.item)
    }

    /// The roots of the trees that the nodes of `nodes` are in.
    pub(in crate::lower) fn root_of(&mut self, nodes: Expr) -> Expr {
        if shortcut("IN-DOCUMENT", !self.shape(nodes).may_leave_document) {
            let root = self.add(Op::Root(Tree::Document));
            return if nodes == root { root } else { self.guarded(nodes, root) };
        }
        let above = self.step(nodes, Axis::AncestorOrSelf, Kinds::NODE, Name::ANY, true);
        self.add(Op::Topmost(above))
    }

    /// A leading `/`.
    pub(in crate::lower) fn root(&mut self, scope: &Scope<'a>) -> Expr {
        let item = self.context_item(scope);
        self.may_fail_unless_nodes(item);
        if shortcut("IN-DOCUMENT", !self.shape(item).may_leave_document) {
            // A focus is never empty, so this need not wait for it.
            return self.add(Op::Root(Tree::Document));
        }
        self.may_fail_on(vec![(item, Role::Used)]);
        let root = self.root_of(item);
        self.only(root, Kind::Document, Name::ANY)
    }
}
