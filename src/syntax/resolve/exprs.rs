//! The names in expressions, and the scopes that expressions open.

use super::{Fit, Resolver, Unprefixed};
use crate::source::Result;
use crate::syntax::ast::{
    Argument, Binding, CatchClause, ClauseKind, Constructor, Content, DirectElement,
    ERROR_VARIABLES, Expr, ExprKind, ItemType, KindTest, NameTest, NodeTest, SequenceType,
    TypeOperator, TypeswitchCase, ns,
};
use crate::syntax::desugar::{At, Unlisted, take};
use crate::syntax::errors::syntax_error;

impl Resolver {
    pub(super) fn expr(&mut self, expr: &mut Expr) -> Result<()> {
        self.nested(expr.span, |this| this.scoped(|this| this.inside(expr)))
    }

    /// What this binds is in scope until the end of `expr`.
    fn inside(&mut self, expr: &mut Expr) -> Result<()> {
        use ExprKind::*;
        if self.focused(expr)? {
            return Ok(());
        }
        self.spell_focus(expr);
        let at = At(expr.span);
        match &mut expr.kind {
            Literal(_) | ContextItem | Root => Ok(()),
            Variable(name) => {
                self.variable(name).map(|given| given.into_iter().for_each(|it| expr.kind = it))
            }
            Path(items) | SimpleMap(items) => {
                self.exprs(items.first_mut())?;
                self.refocused(|this| this.exprs(items.iter_mut().skip(1)))
            }
            TransformWith { source, modify } => {
                self.expr(source)?;
                self.refocused(|this| this.expr(modify))
            }
            Sequence(items)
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
            | ReplaceValue { target: left, value: right } => self.exprs([&mut **left, right]),
            Step { axis, test, predicates } => {
                if matches!(test, NodeTest::Name(NameTest::Name(name)) if Unlisted::of(name).is_some())
                {
                    *test = NodeTest::Kind(KindTest::Any);
                    predicates.insert(0, at.opaque_test(at.expr(ContextItem)));
                }
                self.node_test(*axis, test)?;
                self.exprs(predicates)
            }
            Filter { base, predicates } => {
                self.expr(base)?;
                self.refocused(|this| this.exprs(predicates))
            }
            Arithmetic { first, rest } => self.operands(first, rest),
            IntersectExcept { first, rest } => self.operands(first, rest),
            Typed { operator, operand, target } => {
                if self.typed(*operator, operand, target, at)? != Fit::Exact {
                    *expr = at.opaque_test(take(operand));
                }
                Ok(())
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
                let unsure = self.typeswitch_cases(cases)?;
                if !unsure.is_empty() {
                    expr.kind = at.typeswitch(take(operand), unsure, std::mem::take(cases));
                }
                Ok(())
            }
            Try { body, catches } => {
                self.expr(body)?;
                self.catches(catches)
            }
            Call { name, arguments } => {
                self.function_name(name, arguments.len())?;
                self.naming.varies |=
                    self.declaring_constructors > 0 && name.local.contains("eval");
                self.arguments(arguments, true)
            }
            DynamicCall { function, arguments, .. } => {
                self.expr(function)?;
                self.arguments(arguments, false)
            }
            FunctionRef { name, arity } => self.function_name(name, *arity),
            InlineFunction(function) => self.refocused(|this| this.function(function, at.0)),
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

    /// Says how well the type of an `instance of` fits. For the other operators, a wider one does.
    fn typed(
        &mut self,
        operator: TypeOperator,
        operand: &mut Expr,
        target: &mut SequenceType,
        at: At,
    ) -> Result<Fit> {
        if operator == TypeOperator::Treat {
            return self.declared(Some(target), Some(operand), at.0).map(|()| Fit::Exact);
        }
        self.expr(operand)?;
        if operator != TypeOperator::InstanceOf
            && let SequenceType::Of(item, _) = target
            && let ItemType::Atomic(name) = &mut **item
        {
            return self.atomic_type(name).map(|_| Fit::Exact);
        }
        self.types([target], at.0)
    }

    /// Takes out the cases whose types are not exact.
    fn typeswitch_cases(&mut self, cases: &mut Vec<TypeswitchCase>) -> Result<Vec<TypeswitchCase>> {
        let mut unsure = Vec::new();
        for mut case in std::mem::take(cases) {
            let fit = self.types(&mut case.types, case.span)?;
            self.scoped(|this| {
                this.bind(&mut case.variable)?;
                this.expr(&mut case.body)
            })?;
            if fit == Fit::Exact { cases.push(case) } else { unsure.push(case) }
        }
        Ok(unsure)
    }

    fn arguments(&mut self, arguments: &mut [Argument], is_static: bool) -> Result<()> {
        let is_named = |argument: &Argument| matches!(argument, Argument::Keyword(..));
        let last_positional = arguments.iter().rposition(|argument| !is_named(argument));
        for (index, argument) in arguments.iter_mut().enumerate() {
            match argument {
                Argument::Keyword(name, _) if !is_static || last_positional > Some(index) => {
                    let message = "only the last arguments of a static call can have names";
                    return Err(syntax_error(&self.source, name.span, message));
                }
                Argument::Keyword(name, expr) => {
                    self.name(name, Unprefixed::Nothing)?;
                    self.expr(expr)?;
                }
                Argument::Expr(expr) => self.expr(expr)?,
                Argument::Placeholder => {}
            }
        }
        Ok(())
    }

    fn binding(&mut self, binding: &mut Binding) -> Result<()> {
        self.bound_value(binding)?;
        self.bind([&mut binding.name])
    }

    fn bound_value(&mut self, binding: &mut Binding) -> Result<()> {
        self.declared(binding.declared.as_mut(), Some(&mut binding.value), binding.span)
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
            ClauseKind::GroupBy(keys) => {
                keys.iter_mut().try_for_each(|key| self.variable(key).map(drop))
            }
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
        let declares = usize::from(!element.namespaces.is_empty());
        self.declaring_constructors += declares;
        self.name(&mut element.name, Unprefixed::Element)?;
        for attribute in &mut element.attributes {
            self.name(&mut attribute.name, Unprefixed::Nothing)?;
            self.content(&mut attribute.value)?;
        }
        self.content(&mut element.content)?;
        self.declaring_constructors -= declares;
        Ok(())
    }

    fn content(&mut self, parts: &mut [Content]) -> Result<()> {
        parts.iter_mut().try_for_each(|part| match part {
            Content::Expr(expr) => self.expr(expr),
            Content::Text(..) => Ok(()),
        })
    }
}
