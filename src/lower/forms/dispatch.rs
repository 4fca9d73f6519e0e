//! The dispatch over all expressions.

use crate::core::{Expr, Name, Op, Pattern, Reads, Role};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::source::{Diagnostic, Error};
use crate::syntax::ast::{self, ExprKind, Literal};
use crate::syntax::with_stack;

impl<'a> Lowering<'a, '_> {
    /// Lowers an expression in a place where an update may stand.
    pub(in crate::lower) fn tail(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        if self.error.is_some() {
            return self.empty();
        }
        let lower = |this: &mut Self| {
            let value = this.dispatch(expr, scope);
            this.with_keys(expr, value, scope)
        };
        with_stack(|| self.at(expr.span, lower))
    }

    /// Lowers an expression whose value is used.
    pub(in crate::lower) fn value(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        let value = self.tail(expr, scope);
        if self.shape(value).updating {
            let error =
                Error::new("an update stands where a value is needed").with_code("XUST0001");
            self.at(expr.span, |this| this.fail(error));
        }
        value
    }

    pub(in crate::lower) fn lower_condition(
        &mut self,
        expr: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let value = self.value(expr, scope);
        self.condition(value)
    }

    pub(in crate::lower) fn operands(
        &mut self,
        exprs: impl IntoIterator<Item = &'a ast::Expr>,
        role: Role,
        scope: &Scope<'a>,
    ) -> Reads {
        exprs.into_iter().map(|expr| (self.value(expr, scope), role)).collect()
    }

    fn dispatch(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Variable(name) => self.variable(name, scope),
            ExprKind::ContextItem => self.context_item(scope),
            ExprKind::Sequence(parts) => {
                let parts: Vec<Expr> = parts.iter().map(|part| self.tail(part, scope)).collect();
                self.sequence(parts)
            }
            ExprKind::Root => self.root(scope),
            ExprKind::Path(parts) | ExprKind::SimpleMap(parts) => self.path(parts, scope),
            ExprKind::Step { .. } => self.path(std::slice::from_ref(expr), scope),
            ExprKind::Filter { base, predicates } => {
                let source = self.value(base, scope);
                self.filtered(source, predicates, scope)
            }

            ExprKind::Or(parts) => {
                let any: Vec<Expr> =
                    parts.iter().map(|part| self.lower_condition(part, scope)).collect();
                let any = self.sequence(any);
                self.truth(any)
            }
            ExprKind::And(parts) => self.conjunction(parts, scope),
            ExprKind::Comparison { operator, left, right } => {
                self.comparison(expr, *operator, [left, right], scope)
            }
            ExprKind::Concat(parts) | ExprKind::StringConstructor(parts) => {
                let reads = self.operands(parts, Role::Value, scope);
                let parts: Vec<Expr> = reads.iter().map(|&(part, _)| part).collect();
                let value = self.computed(false, reads);
                self.concatenated(value, &parts)
            }
            ExprKind::Range { from, to } => self.arithmetic([&**from, to], scope),
            ExprKind::Unary { operand } => self.arithmetic([&**operand], scope),
            ExprKind::Arithmetic { first, rest } => {
                let rest = rest.iter().map(|(_, next)| next);
                let value = self.arithmetic([&**first].into_iter().chain(rest), scope);
                self.without_slash(value)
            }
            ExprKind::Union(parts) => self.union(parts, scope),
            ExprKind::IntersectExcept { first, rest } => self.intersect_except(first, rest, scope),
            ExprKind::Typed { operator, operand, target } => {
                let operand = self.value(operand, scope);
                let value = self.typed(*operator, operand, target);
                let is_cast = *operator == ast::TypeOperator::Cast;
                self.converted(value, operand, is_cast.then_some(target))
            }

            ExprKind::Flwor { clauses, body } => self.flwor(clauses, body, scope),
            ExprKind::Quantified { every, bindings, condition } => {
                self.quantified(*every, bindings, condition, scope)
            }
            ExprKind::If { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], scope)
            }
            ExprKind::Switch { operand, cases, default } => {
                self.switch(operand, cases, default, scope)
            }
            ExprKind::Typeswitch { operand, cases } => self.typeswitch(operand, cases, scope),
            ExprKind::Try { .. } if !self.nest.catches_errors() => self.unforeseen("try"),
            ExprKind::Try { body, catches } => self.try_catch(body, catches, scope),

            ExprKind::Call { name, arguments } => self.static_call(name, arguments, scope),
            ExprKind::DynamicCall { function, arguments, updating } => {
                self.dynamic_call(function, arguments, *updating, scope)
            }
            ExprKind::FunctionRef { name, arity } => self.function_reference(name, *arity, scope),
            ExprKind::InlineFunction(function) => self.inline_function(function, scope),
            ExprKind::Map(entries) => self.map(entries, scope),
            ExprKind::SquareArray(members) => self.square_array(members, scope),
            ExprKind::CurlyArray(members) => {
                let members = self.value(members, scope);
                self.array(vec![(Name::ANY, members)], vec![(members, Role::Used)])
            }
            ExprKind::Lookup { base, key } => {
                let source = self.value(base, scope);
                let key = key.as_ref().map(|key| self.value(key, scope));
                self.lookup(source, key)
            }

            ExprKind::Constructor(constructor) => self.constructor(constructor, scope),
            ExprKind::Ordering { body } => self.tail(body, scope),
            ExprKind::Extension { pragmas, body } => self.extension(pragmas, body, scope),
            ExprKind::Validate { operand, .. } => {
                let source = self.value(operand, scope);
                self.snapshot(source, Vec::new())
            }

            ExprKind::Insert { source, position, target } => {
                self.insert(source, *position, target, scope)
            }
            ExprKind::Delete { target } => self.delete(target, scope),
            ExprKind::Replace { target, replacement } => self.replace(target, replacement, scope),
            ExprKind::ReplaceValue { target, value } => self.replace_value(target, value, scope),
            ExprKind::Rename { target, name } => self.rename(target, name, scope),
            ExprKind::Copy { copies, modify, body } => {
                self.copy_modify(copies, modify, body, scope)
            }
            ExprKind::TransformWith { source, modify } => {
                self.transform_with(source, modify, scope)
            }
        }
    }

    pub(in crate::lower) fn variable(&mut self, name: &'a ast::Name, scope: &Scope<'a>) -> Expr {
        let Some(value) = scope.get(name.key()) else {
            let value = self.global(name);
            return self.with_assignments(name, value);
        };
        if *name.uri == *ast::ns::ERR
            && !self.meaning.is_database
            && self.outside.error_details.contains(&value)
        {
            let warning = Diagnostic::new(format!("an engine may put any node into ${name}"));
            self.warn(warning.with_help("$err:code depends only on what can raise the error"));
        }
        self.may_fail_late(value);
        let value = self.narrow(value);
        self.with_assignments(name, value)
    }

    pub(in crate::lower) fn string(&mut self, text: &str) -> Expr {
        self.literal(&Literal::String(text.to_owned()))
    }

    /// The string that `value` is or converts to, if it is a string or an integer literal.
    pub(in crate::lower) fn literal_text(&self, value: Expr) -> Option<&str> {
        let pattern = self.target.symbols.pattern(self.key(value));
        match (pattern.namespace.as_deref()?, pattern.local.as_deref()?) {
            (INTEGER_LITERAL, "") => Some("0"),
            (INTEGER_LITERAL | STRING_LITERAL, text) => Some(text),
            _ => None,
        }
    }

    fn literal(&mut self, literal: &Literal) -> Expr {
        // A literal is named so that it can be told as a key or a URI. No namespace has a space.
        let (number, pattern) = match literal {
            Literal::String(text) => (false, Pattern::exact(STRING_LITERAL, text)),
            Literal::Integer(digits) => (true, integer_key(digits)),
            Literal::Decimal(_) | Literal::Double(_) => (true, Pattern::default()),
        };
        let literal = self.target.symbols.name(pattern);
        self.add(Op::Atom { number, literal })
    }

    /// The key that `value` is, or [`Name::ANY`] if it is computed.
    pub(in crate::lower) fn key(&self, value: Expr) -> Name {
        match *self.op(value) {
            Op::Atom { literal, .. } => literal,
            _ => Name::ANY,
        }
    }

    /// The string that `value` is, if it is a literal.
    pub(in crate::lower) fn string_literal(&self, value: Expr) -> Option<&str> {
        let pattern = self.target.symbols.pattern(self.key(value));
        pattern.local.as_deref().filter(|_| pattern.namespace.as_deref() == Some(STRING_LITERAL))
    }

    /// A pragma is taken for a hint, unless there is no expression to fall back on.
    fn extension(&mut self, pragmas: &[ast::Name], body: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        match (pragmas.first(), &body.kind) {
            (Some(name), ExprKind::Sequence(parts)) if parts.is_empty() => {
                let message = format!(
                    "nothing is known of the pragma {name}, so it may read anything, and in an update change anything"
                );
                let help = "put an expression that does the same between its braces";
                self.opaque(name, Vec::new(), Diagnostic::new(message).with_help(help))
            }
            _ => {
                let parts = [self.tail(body, scope), self.upsetting(pragmas.iter())];
                self.sequence(parts)
            }
        }
    }
}

pub(in crate::lower) fn integer_key(digits: &str) -> Pattern {
    Pattern::exact(INTEGER_LITERAL, digits.trim_start_matches('0'))
}

const STRING_LITERAL: &str = " string";
const INTEGER_LITERAL: &str = " integer";
