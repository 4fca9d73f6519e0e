//! Checks expressions.

use itertools::Itertools;

use super::rule::Checker;
use crate::datalog::errors::{counted, unknown};
use crate::datalog::host::{Kind, TypeId};
use crate::datalog::program::{Constant, Expr};
use crate::datalog::syntax::ast::{self, Form, Name};
use crate::datalog::syntax::lexer::Comparison;
use crate::source::{Result, Span};

impl<'a> Checker<'a> {
    /// Checks an expression that must have the type `expected`, if that is given.
    pub(super) fn expr(
        &mut self,
        expr: &ast::Expr<'a>,
        expected: Option<TypeId>,
    ) -> Result<(Expr, TypeId)> {
        let (checked, of) = match &expr.form {
            Form::Wildcard => {
                return Err(
                    self.error(expr.span, "`_` can only be an argument of an atom in a body")
                );
            }
            Form::Variable(name) => {
                let (slot, of) = self.variable(*name)?;
                (Expr::Slot(slot), of)
            }
            Form::Constant(..) | Form::Integer(_) | Form::Bool(_) | Form::Text(_) => {
                let (constant, of) = self.constant(expr, expected)?;
                (Expr::Slot(self.new_slot(Some(constant))), of)
            }
            Form::Call(call) => self.call(call, false)?,
            Form::Compare(how, sides) => (self.comparison(*how, sides, expr.span)?, TypeId::BOOL),
            Form::Not(operand) => (Expr::Not(Box::new(self.condition(operand)?)), TypeId::BOOL),
            Form::All(parts) => (Expr::All(self.conditions(parts)?), TypeId::BOOL),
            Form::Any(parts) => (Expr::Any(self.conditions(parts)?), TypeId::BOOL),
        };
        self.agree(expr.span, of, expected)?;
        Ok((checked, of))
    }

    pub(super) fn condition(&mut self, expr: &ast::Expr<'a>) -> Result<Expr> {
        Ok(self.expr(expr, Some(TypeId::BOOL))?.0)
    }

    fn conditions(&mut self, parts: &[ast::Expr<'a>]) -> Result<Vec<Expr>> {
        parts.iter().map(|part| self.condition(part)).collect()
    }

    fn comparison(
        &mut self,
        how: Comparison,
        sides: &[ast::Expr<'a>; 2],
        span: Span,
    ) -> Result<Expr> {
        // A literal takes its type from the other side.
        let first = usize::from(sides[0].is_literal());
        let (one, of) = self.expr(&sides[first], None)?;
        let (other, _) = self.expr(&sides[1 - first], Some(of))?;
        if !matches!(how, Comparison::Equal | Comparison::Unequal) {
            self.require_order(of, span)?;
        }
        Ok(Expr::Compare(how, Box::new(if first == 0 { [one, other] } else { [other, one] })))
    }

    pub(super) fn require_order(&self, of: TypeId, span: Span) -> Result<()> {
        let known = self.program.vocabulary.type_of(of);
        match known.kind {
            Kind::Ordered | Kind::OrderedText | Kind::Integer { .. } => Ok(()),
            Kind::Opaque | Kind::Text => {
                Err(self.error(span, format!("`{}` has no order", known.name)))
            }
        }
    }

    pub(super) fn call(
        &mut self,
        call: &ast::Atom<'a>,
        is_partial: bool,
    ) -> Result<(Expr, TypeId)> {
        let vocabulary = self.program.vocabulary();
        let Name { text: name, span } = call.name;
        let id = vocabulary.function_named(name).ok_or_else(|| {
            unknown("function", name, vocabulary.function_names()).at(self.locate(span))
        })?;
        let function = vocabulary.function(id);
        if function.parameters.len() != call.arguments.len() {
            let takes = counted(function.parameters.len(), "argument");
            let types = function.parameters.iter().map(|&of| vocabulary.type_name(of)).join(", ");
            return Err(self
                .error(call.span, format!("`{name}` takes {takes}, not {}", call.arguments.len()))
                .with_help(format!("it is `{name}({types})`")));
        }
        if function.is_partial != is_partial {
            let (has, binder) = if is_partial {
                ("always has a", "let x")
            } else {
                ("may have no", "if let Some(x)")
            };
            return Err(self
                .error(call.span, format!("`{name}` {has} result"))
                .with_help(format!("write `{binder} = {name}(…)`")));
        }
        let arguments = call.arguments.iter().zip(&function.parameters);
        let arguments = arguments.map(|(argument, &of)| Ok(self.expr(argument, Some(of))?.0));
        Ok((Expr::Call(id, arguments.collect::<Result<_>>()?), function.result))
    }

    pub(super) fn constant(
        &self,
        expr: &ast::Expr,
        expected: Option<TypeId>,
    ) -> Result<(Constant, TypeId)> {
        let vocabulary = self.program.vocabulary();
        let (constant, of) = match &expr.form {
            Form::Bool(value) => (Constant::Word((*value).into()), TypeId::BOOL),
            Form::Constant(owner, name) => {
                let of = self.type_named(*owner)?;
                let constants = &vocabulary.type_of(of).constants;
                let (_, word) =
                    constants.iter().find(|(known, _)| known == name.text).ok_or_else(|| {
                        let known = constants.iter().map(|(known, _)| known.as_str());
                        unknown(&format!("`{}` constant", owner.text), name.text, known)
                            .at(self.locate(name.span))
                    })?;
                (Constant::Word(*word), of)
            }
            Form::Integer(value) => {
                let of = expected.unwrap_or(TypeId::USIZE);
                let name = vocabulary.type_name(of);
                match vocabulary.type_of(of).kind {
                    Kind::Integer { max } if *value <= max => (Constant::Word(*value), of),
                    Kind::Integer { max } => {
                        return Err(self.error(expr.span, format!("the largest `{name}` is {max}")));
                    }
                    _ => {
                        return Err(
                            self.error(expr.span, format!("expected `{name}`, found a number"))
                        );
                    }
                }
            }
            Form::Text(text) => {
                let of = self.text_type(expr.span, expected)?;
                (Constant::Text(of, text.clone(), self.locate(expr.span)), of)
            }
            _ => return Err(self.error(expr.span, "expected a constant")),
        };
        self.agree(expr.span, of, expected)?;
        Ok((constant, of))
    }

    fn text_type(&self, span: Span, expected: Option<TypeId>) -> Result<TypeId> {
        let vocabulary = self.program.vocabulary();
        let fitting = vocabulary
            .types()
            .filter(|(_, known)| matches!(known.kind, Kind::Text | Kind::OrderedText))
            .filter(|&(id, _)| expected.is_none_or(|of| of == id));
        fitting.map(|(id, _)| id).exactly_one().map_err(|_| match expected {
            Some(of) => {
                self.error(span, format!("expected `{}`, found a string", vocabulary.type_name(of)))
            }
            None => self
                .error(span, "cannot infer the type of this string")
                .with_help("declare the relation that it stands in, or compare it with a variable"),
        })
    }

    pub(super) fn type_named(&self, name: Name) -> Result<TypeId> {
        let vocabulary = self.program.vocabulary();
        vocabulary.type_named(name.text).ok_or_else(|| {
            let known = vocabulary.types().map(|(_, known)| known.name.as_str());
            unknown("type", name.text, known).at(self.locate(name.span))
        })
    }

    fn agree(&self, span: Span, found: TypeId, expected: Option<TypeId>) -> Result<()> {
        let Some(expected) = expected.filter(|&expected| expected != found) else { return Ok(()) };
        let [expected, found] = [expected, found].map(|of| self.program.vocabulary.type_name(of));
        let location = self.locate(span);
        Err(self
            .error(span, format!("expected `{expected}`, but `{}` is `{found}`", location.text())))
    }
}
