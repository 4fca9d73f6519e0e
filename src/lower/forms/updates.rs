//! Update expressions, and the copies that `copy … modify` makes.

use crate::core::{Action, Expr, Kind, Name, Op, Position, Reads, Role};
use crate::lower::graph::frames::Channel;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::lower::{Category, Lowering};
use crate::syntax::ast::{self, InsertPosition, NodeName};

impl<'a> Lowering<'a, '_> {
    /// An update: a value in the W3C's XQuery, and an effect in a database's or in a model.
    pub(in crate::lower) fn update(&mut self, target: Expr, action: Action, reads: Reads) -> Expr {
        let is_rename = matches!(action, Action::Rename { .. });
        let update = self.pending_update(target, action, reads);
        if !self.meaning.is_database && !self.in_model {
            return update;
        }
        if !shortcut("NO-TARGET", self.is_empty(target)) {
            self.effects.has_update = true;
            self.effects.has_rename |= is_rename;
            self.emit(Channel::Writes, update);
        }
        self.empty()
    }

    pub(in crate::lower) fn pending_update(
        &mut self,
        target: Expr,
        action: Action,
        reads: Reads,
    ) -> Expr {
        if self.nest.catches_errors() {
            // The target must be there, and new names and attributes must agree with its own.
            let content = match &action {
                Action::Insert(_, content) => &content[..],
                Action::Replace(content) => std::slice::from_ref(content),
                _ => &[],
            };
            let looked_at = content.iter().chain([&target]);
            let layout =
                looked_at.flat_map(|&nodes| [(nodes, Role::Subtree), (nodes, Role::Namespaces)]);
            self.may_fail_on(layout.chain(reads.iter().copied()).collect());
        }
        self.add_reading(Op::Update { target, action }, reads)
    }

    pub(in crate::lower) fn delete(&mut self, target: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        let target = self.value(target, scope);
        self.update(target, Action::Delete, Vec::new())
    }

    pub(in crate::lower) fn insert(
        &mut self,
        source: &'a ast::Expr,
        position: InsertPosition,
        target: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let content = self.content(source, scope);
        let target = self.value(target, scope);
        let position = match position {
            InsertPosition::Into => Position::Into,
            InsertPosition::AsFirst => Position::First,
            InsertPosition::AsLast => Position::Last,
            InsertPosition::Before => Position::Before,
            InsertPosition::After => Position::After,
        };
        self.update(target, Action::Insert(position, content), self.adoption(target))
    }

    pub(in crate::lower) fn replace(
        &mut self,
        target: &'a ast::Expr,
        replacement: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let target = self.value(target, scope);
        let content = self.content(replacement, scope);
        let content = self.sequence(content);
        self.update(target, Action::Replace(content), self.adoption(target))
    }

    pub(in crate::lower) fn replace_value(
        &mut self,
        target: &'a ast::Expr,
        value: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let target = self.value(target, scope);
        let value = self.value(value, scope);
        let is_literal = self.key(value) != Name::ANY;
        let has_text = is_literal && self.string_literal(value) != Some("");
        let may_be_empty = !shortcut("NEVER-EMPTY", has_text);
        let reads = self.new_value(value);
        self.update(target, Action::ReplaceValue { may_be_empty }, reads)
    }

    pub(in crate::lower) fn rename(
        &mut self,
        target: &'a ast::Expr,
        name: &'a NodeName,
        scope: &Scope<'a>,
    ) -> Expr {
        let target = self.value(target, scope);
        let (element, other, reads) = match name {
            NodeName::Constant(name) => {
                (self.name(name), self.name(&name.on_attribute()), Vec::new())
            }
            NodeName::Computed(name, default) => {
                let value = self.value(name, scope);
                let reads = vec![(value, Role::Value)];
                (self.plain_name(value, default), self.plain_name(value, ""), reads)
            }
        };
        let tag = self.target.symbols.test(Kind::Element, element);
        self.update(target, Action::Rename { element, other, tag }, reads)
    }

    pub(in crate::lower) fn copy_modify(
        &mut self,
        copies: &'a [ast::Binding],
        modify: &'a ast::Expr,
        body: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let mut inner = scope.clone();
        let mut sources = Vec::new();
        for copy in copies {
            let source = self.value(&copy.value, &inner);
            inner.bind(&copy.name, self.copy_before(source));
            sources.push(source);
        }
        let changes = self.updates_of(|this| this.tail(modify, &inner));
        for (copy, source) in copies.iter().zip(sources) {
            inner.bind(&copy.name, self.copy_after(source, changes));
        }
        self.tail(body, &inner)
    }

    pub(in crate::lower) fn transform_with(
        &mut self,
        source: &'a ast::Expr,
        modify: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let source = self.value(source, scope);
        let copy = self.copy_before(source);
        let changes = self.updates_of(|this| this.tail(modify, &scope.focused(copy, copy)));
        self.copy_after(source, changes)
    }

    /// `result`, as an updating expression whatever it returns.
    pub(in crate::lower) fn marked_updating(&mut self, result: Expr) -> Expr {
        if self.shape(result).updating || self.meaning.is_database {
            return result;
        }
        let marked = self.add(Op::Receiver { operands: vec![result], bounded: true });
        self.target.core.node_mut(marked).shape.updating = true;
        marked
    }

    pub(in crate::lower) fn category(&self, body: Expr) -> Category {
        if self.shape(body).updating {
            return Category::Update;
        }
        // What is not known may be an update, wherever it is called. Whatever else plainly
        // returns an item is none.
        let (mut unknown, mut returns_items) = (!self.unknown_calls.is_empty(), false);
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending = vec![body];
        while let Some(expr) = pending.pop() {
            match self.op(expr) {
                _ if !seen.insert(expr) => {}
                Op::Empty => {}
                Op::Sequence(left, right) => pending.extend([left, right]),
                Op::For { body, .. } | Op::Guarded { body, .. } | Op::Alias(body) => {
                    pending.push(*body)
                }
                Op::Receiver { operands, .. } => pending.extend(operands),
                Op::Call { .. } => unknown = true,
                _ => returns_items = true,
            }
        }
        if returns_items && !unknown { Category::Query } else { Category::Either }
    }
}
