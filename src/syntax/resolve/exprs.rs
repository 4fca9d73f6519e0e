//! The names in expressions, and the scopes that expressions open.

use super::{Resolver, Unprefixed};
use crate::source::Result;
use crate::syntax::ast::{
    Argument, Binding, CatchClause, ClauseKind, Constructor, Content, DirectElement,
    ERROR_VARIABLES, Expr, ExprKind, ns,
};

impl Resolver {
    pub(super) fn expr(&mut self, expr: &mut Expr) -> Result<()> {
        self.nested(expr.span, |this| this.scoped(|this| this.inside(expr)))
    }

    /// What this binds is in scope until the end of `expr`.
    fn inside(&mut self, expr: &mut Expr) -> Result<()> {
        use ExprKind::*;
        match &mut expr.kind {
            Literal(_) | ContextItem | Root => Ok(()),
            Variable(name) => self.variable(name),
            Sequence(items)
            | Path(items)
            | SimpleMap(items)
            | Or(items)
            | And(items)
            | Concat(items)
            | Union(items)
            | SquareArray(items)
            | StringConstructor(items) => self.exprs(items),
            Unary { operand: only }
            | CurlyArray(only)
            | Ordering { body: only }
            | Delete { target: only } => self.expr(only),
            Comparison { left, right, .. }
            | Range { from: left, to: right }
            | Insert { source: left, target: right, .. }
            | Replace { target: left, replacement: right }
            | ReplaceValue { target: left, value: right }
            | TransformWith { source: left, modify: right } => self.exprs([&mut **left, right]),
            Step { axis, test, predicates } => {
                self.node_test(*axis, test)?;
                self.exprs(predicates)
            }
            Filter { base, predicates } => self.exprs([&mut **base].into_iter().chain(predicates)),
            Arithmetic { first, rest } => self.operands(first, rest),
            IntersectExcept { first, rest } => self.operands(first, rest),
            Typed { operand, target, .. } => {
                self.expr(operand)?;
                self.types([target], expr.span)
            }
            Flwor { clauses, body } => {
                clauses.iter_mut().try_for_each(|clause| self.clause(&mut clause.kind))?;
                self.expr(body)
            }
            Quantified { bindings, condition, .. } => {
                bindings.iter_mut().try_for_each(|binding| self.binding(binding))?;
                self.expr(condition)
            }
            If { condition, then, otherwise } => self.exprs([&mut **condition, then, otherwise]),
            Switch { operand, cases, default } => {
                self.expr(operand)?;
                for case in cases {
                    self.exprs(case.values.iter_mut().chain([&mut case.body]))?;
                }
                self.expr(default)
            }
            Typeswitch { operand, cases } => {
                self.expr(operand)?;
                cases.iter_mut().try_for_each(|case| {
                    self.scoped(|this| {
                        this.bind(&mut case.variable)?;
                        this.types(&mut case.types, case.span)?;
                        this.expr(&mut case.body)
                    })
                })
            }
            Try { body, catches } => {
                self.expr(body)?;
                self.catches(catches)
            }
            Call { name, arguments } => {
                self.name(name, Unprefixed::Function)?;
                self.arguments(arguments)
            }
            DynamicCall { function, arguments, .. } => {
                self.expr(function)?;
                self.arguments(arguments)
            }
            FunctionRef { name, .. } => self.name(name, Unprefixed::Function),
            InlineFunction(function) => self.function(function, expr.span),
            Map(entries) => self.exprs(entries.iter_mut().flat_map(|(key, value)| [key, value])),
            Lookup { base, key } => self.exprs([&mut **base].into_iter().chain(key.as_deref_mut())),
            Constructor(constructor) => self.constructor(constructor),
            Validate { type_name, operand } => {
                type_name.iter_mut().try_for_each(|name| self.name(name, Unprefixed::Element))?;
                self.expr(operand)
            }
            Extension { pragmas, body } => {
                pragmas.iter_mut().try_for_each(|name| self.name(name, Unprefixed::Nothing))?;
                self.expr(body)
            }
            Rename { target, name } => {
                self.expr(target)?;
                self.node_name(name, Unprefixed::Element)
            }
            Copy { copies, modify, body } => {
                copies.iter_mut().try_for_each(|copy| self.binding(copy))?;
                self.exprs([&mut **modify, body])
            }
        }
    }

    fn operands<T>(&mut self, first: &mut Expr, rest: &mut [(T, Expr)]) -> Result<()> {
        self.expr(first)?;
        self.exprs(rest.iter_mut().map(|(_, operand)| operand))
    }

    fn arguments(&mut self, arguments: &mut [Argument]) -> Result<()> {
        arguments.iter_mut().try_for_each(|argument| match argument {
            Argument::Expr(expr) => self.expr(expr),
            Argument::Keyword(name, expr) => {
                self.name(name, Unprefixed::Nothing)?;
                self.expr(expr)
            }
            Argument::Placeholder => Ok(()),
        })
    }

    fn binding(&mut self, binding: &mut Binding) -> Result<()> {
        self.bound_value(binding)?;
        self.bind([&mut binding.name])
    }

    fn bound_value(&mut self, binding: &mut Binding) -> Result<()> {
        self.types(&mut binding.declared, binding.span)?;
        self.expr(&mut binding.value)
    }

    fn clause(&mut self, clause: &mut ClauseKind) -> Result<()> {
        match clause {
            ClauseKind::For { binding, position, .. } => {
                self.binding(binding)?;
                self.bind(position)
            }
            ClauseKind::Let(binding) => self.binding(binding),
            ClauseKind::Window(window) => {
                self.bound_value(&mut window.binding)?;
                for edge in [&mut window.start].into_iter().chain(&mut window.end) {
                    let names =
                        [&mut edge.current, &mut edge.position, &mut edge.previous, &mut edge.next];
                    self.bind(names.into_iter().flatten())?;
                    self.expr(&mut edge.when)?;
                }
                self.bind([&mut window.binding.name])
            }
            ClauseKind::Where(condition) => self.expr(condition),
            ClauseKind::GroupBy(keys) => keys.iter_mut().try_for_each(|key| self.variable(key)),
            ClauseKind::OrderBy(keys) => self.exprs(keys),
            ClauseKind::Count(name) => self.bind([name]),
        }
    }

    fn catches(&mut self, catches: &mut [CatchClause]) -> Result<()> {
        for local in ERROR_VARIABLES {
            self.variables.bind(local, ns::ERR.into());
        }
        catches.iter_mut().try_for_each(|catch| {
            catch
                .errors
                .iter_mut()
                .try_for_each(|test| self.name_test(test, Unprefixed::Element))?;
            self.expr(&mut catch.body)
        })
    }

    fn constructor(&mut self, constructor: &mut Constructor) -> Result<()> {
        match constructor {
            Constructor::DirectElement(element) => self.direct_element(element),
            Constructor::Element { name, content } => {
                self.node_name(name, Unprefixed::Element)?;
                self.expr(content)
            }
            Constructor::Attribute { name, value: content }
            | Constructor::ProcessingInstruction { target: name, content }
            | Constructor::Namespace { prefix: name, uri: content } => {
                self.node_name(name, Unprefixed::Nothing)?;
                self.expr(content)
            }
            Constructor::Document(content)
            | Constructor::Text(content)
            | Constructor::Comment(content) => self.expr(content),
        }
    }

    fn direct_element(&mut self, element: &mut DirectElement) -> Result<()> {
        self.declare_prefixes(&element.namespaces);
        self.name(&mut element.name, Unprefixed::Element)?;
        for attribute in &mut element.attributes {
            self.name(&mut attribute.name, Unprefixed::Nothing)?;
            self.content(&mut attribute.value)?;
        }
        self.content(&mut element.content)
    }

    fn content(&mut self, parts: &mut [Content]) -> Result<()> {
        parts.iter_mut().try_for_each(|part| match part {
            Content::Expr(expr) => self.expr(expr),
            Content::Text(..) => Ok(()),
        })
    }
}
