//! Walking over expressions, and dropping them, however deep they are.

use super::{
    Argument, ClauseKind, Constructor, Content, Expr, ExprKind, ItemType, NodeName, SequenceType,
};
use crate::syntax::with_stack;

impl Expr {
    /// Visits the expressions directly inside this one, in the order of the text.
    pub(crate) fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | Variable(_) | ContextItem | Root | FunctionRef { .. } => {}
            Sequence(items)
            | Path(items)
            | SimpleMap(items)
            | Or(items)
            | And(items)
            | Concat(items)
            | Union(items)
            | SquareArray(items)
            | StringConstructor(items)
            | Step { predicates: items, .. } => items.iter().for_each(visit),
            Unary { operand: only }
            | Typed { operand: only, .. }
            | CurlyArray(only)
            | Ordering { body: only }
            | Validate { operand: only, .. }
            | Extension { body: only, .. }
            | Delete { target: only } => visit(only),
            Comparison { left, right, .. }
            | Range { from: left, to: right }
            | Insert { source: left, target: right, .. }
            | Replace { target: left, replacement: right }
            | ReplaceValue { target: left, value: right }
            | TransformWith { source: left, modify: right } => {
                visit(left);
                visit(right);
            }
            Filter { base, predicates } => {
                visit(base);
                predicates.iter().for_each(visit);
            }
            Arithmetic { first, rest } => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            IntersectExcept { first, rest } => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            Flwor { clauses, body } => {
                clauses.iter().for_each(|clause| clause.kind.for_each_child(&mut visit));
                visit(body);
            }
            Quantified { bindings, condition, .. } => {
                bindings.iter().for_each(|binding| visit(&binding.value));
                visit(condition);
            }
            If { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|child| visit(child));
            }
            Switch { operand, cases, default } => {
                visit(operand);
                for case in cases {
                    case.values.iter().chain([&case.body]).for_each(&mut visit);
                }
                visit(default);
            }
            Typeswitch { operand, cases } => {
                visit(operand);
                cases.iter().for_each(|case| visit(&case.body));
            }
            Try { body, catches } => {
                visit(body);
                catches.iter().for_each(|catch| visit(&catch.body));
            }
            Call { arguments, .. } => arguments.iter().filter_map(Argument::expr).for_each(visit),
            DynamicCall { function, arguments, .. } => {
                visit(function);
                arguments.iter().filter_map(Argument::expr).for_each(visit);
            }
            InlineFunction(function) => function.body.iter().for_each(visit),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).for_each(visit),
            Lookup { base, key } => {
                visit(base);
                key.as_deref().into_iter().for_each(visit);
            }
            Constructor(constructor) => constructor.for_each_child(visit),
            Rename { target, name } => {
                visit(target);
                name.computed().into_iter().for_each(visit);
            }
            Copy { copies, modify, body } => {
                copies.iter().for_each(|copy| visit(&copy.value));
                visit(modify);
                visit(body);
            }
        }
    }
}

impl ClauseKind {
    fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Self::For { binding, .. } | Self::Let(binding) => visit(&binding.value),
            Self::Window(window) => {
                visit(&window.binding.value);
                visit(&window.start.when);
                window.end.iter().for_each(|end| visit(&end.when));
            }
            Self::Where(condition) => visit(condition),
            Self::OrderBy(keys) => keys.iter().for_each(visit),
            Self::GroupBy(_) | Self::Count(_) => {}
        }
    }
}

impl Constructor {
    fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Self::DirectElement(element) => {
                let values = element.attributes.iter().flat_map(|attribute| &attribute.value);
                for part in values.chain(&element.content) {
                    if let Content::Expr(expr) = part {
                        visit(expr);
                    }
                }
            }
            Self::Element { name, content }
            | Self::Attribute { name, value: content }
            | Self::ProcessingInstruction { target: name, content }
            | Self::Namespace { prefix: name, uri: content } => {
                name.computed().into_iter().chain([content]).for_each(visit);
            }
            Self::Document(content) | Self::Text(content) | Self::Comment(content) => {
                visit(content);
            }
        }
    }
}

impl Argument {
    /// The argument, unless it is a placeholder.
    pub(crate) fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Expr(expr) | Self::Keyword(_, expr) => Some(expr),
            Self::Placeholder => None,
        }
    }
}

impl NodeName {
    /// The expression that gives the name, unless the name is constant.
    pub(crate) fn computed(&self) -> Option<&Expr> {
        match self {
            Self::Constant(_) => None,
            Self::Computed(expr, _) => Some(expr),
        }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        with_stack(|| self.kind = ExprKind::ContextItem);
    }
}

impl Drop for SequenceType {
    fn drop(&mut self) {
        if let Self::Of(item, _) = self {
            with_stack(|| **item = ItemType::Item);
        }
    }
}
