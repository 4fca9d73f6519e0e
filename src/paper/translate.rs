//! XQuery as the facts of `language.rs`. Paths, predicates and `where` are spelt out as the paper
//! does, and all else that its grammars lack is refused by name.

use super::refused::construct;
use super::terms::{FIRST, Terms};
use crate::core::Position;
use crate::datalog::Word;
use crate::domain::Column;
use crate::source::{Error, Location, Result, Span};
use crate::syntax::ast::{
    self, ClauseKind, Constructor, Content, ExprKind, InsertPosition, Literal, NodeName,
};
use crate::syntax::{Expression, with_stack};

/// A row of the relation of that name.
pub(super) type Row = (&'static str, Vec<Word>);

/// One query or update.
pub(super) struct Translated {
    pub whole: u32,
    pub rows: Vec<Row>,
    pub is_update: bool,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stand {
    /// Its result is that of the whole, so it may be an update.
    Tail,
    Operand,
    /// In the source of a `for` or a `let`, where the paper allows no constructor.
    Source,
}

pub(super) struct Translator<'a> {
    pub(super) terms: &'a mut Terms,
    expression: &'a Expression,
    side: char,
    rows: Vec<Row>,
    is_update: bool,
    variables: Vec<(&'a ast::Name, u32)>,
    /// The variable that `.` stands for.
    pub(super) focus: u32,
    stand: Stand,
}

/// The labels of the expressions start with `side`.
pub(super) fn translate(
    expression: &Expression,
    side: char,
    terms: &mut Terms,
) -> Result<Translated> {
    let (rows, variables, stand) = (Vec::new(), Vec::new(), Stand::Tail);
    let mut translator = Translator {
        terms,
        expression,
        side,
        rows,
        is_update: false,
        variables,
        focus: FIRST,
        stand,
    };
    let module = expression.module();
    let Some(body) = module.body.as_ref().filter(|_| expression.function().is_none()) else {
        return translator.refuse("a function or a library module", expression.location().span());
    };
    if let Some(declared) = &module.prolog.context_item {
        return translator.refuse("a declared context item", declared.span);
    }
    if !expression.later_statements().is_empty() {
        return translator.refuse("a script of several statements", body.span);
    }
    let whole = translator.expr(body)?;
    Ok(Translated { whole, rows: translator.rows, is_update: translator.is_update })
}

impl<'a> Translator<'a> {
    pub(super) fn refuse<T>(&self, what: &str, span: Span) -> Result<T> {
        Err(Error::new(format!("{what} is not in the paper's core language"))
            .at(Location::new(self.expression.source(), span))
            .with_help("rewrite it with for, let, if, steps and elements, or leave out --paper"))
    }

    /// A new expression, as a row of `relation`. `form` tells apart those that one text becomes.
    pub(super) fn add(
        &mut self,
        relation: &'static str,
        form: &str,
        span: Span,
        columns: &[u32],
    ) -> u32 {
        let exp = self.terms.exp(self.side, form, Location::new(self.expression.source(), span));
        self.rows.push((relation, [exp].iter().chain(columns).map(|&id| id.word()).collect()));
        exp
    }

    pub(super) fn standing<T>(&mut self, stand: Stand, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.stand;
        self.stand = if outer == Stand::Source { outer } else { stand };
        let result = work(self);
        self.stand = outer;
        result
    }

    pub(super) fn operand(&mut self, expr: &'a ast::Expr) -> Result<u32> {
        self.standing(Stand::Operand, |this| this.expr(expr))
    }

    pub(super) fn expr(&mut self, expr: &'a ast::Expr) -> Result<u32> {
        with_stack(|| self.form(expr))
    }

    fn form(&mut self, expr: &'a ast::Expr) -> Result<u32> {
        let span = expr.span;
        Ok(match &expr.kind {
            ExprKind::Literal(Literal::String(_)) => self.add("string", "", span, &[]),
            ExprKind::Variable(_) | ExprKind::ContextItem | ExprKind::Root => {
                let variable = self.variable(expr)?.unwrap_or(FIRST);
                self.add("variable", "", span, &[variable])
            }
            ExprKind::Sequence(parts) => {
                let parts = parts.iter().map(|part| self.expr(part)).collect::<Result<_>>()?;
                self.sequence(parts, span)
            }
            ExprKind::Path(parts) => self.path(parts)?,
            ExprKind::Step { .. } => self.step(expr, self.focus, span)?,
            ExprKind::Filter { base, predicates } => {
                let source = self.standing(Stand::Source, |this| this.expr(base))?;
                self.filtered(source, predicates, span)?
            }
            ExprKind::Flwor { clauses, body } => self.clauses(clauses, body, span)?,
            ExprKind::If { condition, then, otherwise } => {
                let parts = [self.condition(condition)?, self.expr(then)?, self.expr(otherwise)?];
                self.add("if_then", "", span, &parts)
            }
            ExprKind::Constructor(constructor) => self.constructor(constructor, span)?,
            ExprKind::Delete { target } => {
                let target = self.operand(target)?;
                self.update("delete", span, &[target])?
            }
            ExprKind::Rename { target, name } => {
                let columns = [self.operand(target)?, self.tag(name, span)?];
                self.update("rename", span, &columns)?
            }
            ExprKind::Insert { source, position, target } => {
                let position = match position {
                    InsertPosition::Into => Position::Into,
                    InsertPosition::AsFirst => Position::First,
                    InsertPosition::AsLast => Position::Last,
                    InsertPosition::Before => Position::Before,
                    InsertPosition::After => Position::After,
                };
                let columns = [self.operand(source)?, position as u32, self.operand(target)?];
                self.update("insert", span, &columns)?
            }
            ExprKind::Replace { target, replacement } => {
                let columns = [self.operand(target)?, self.operand(replacement)?];
                self.update("replace", span, &columns)?
            }
            other => return self.refuse(&construct(other), span),
        })
    }

    /// The variable that `expr` is, if it is one.
    pub(super) fn variable(&self, expr: &ast::Expr) -> Result<Option<u32>> {
        Ok(match &expr.kind {
            ExprKind::Root => Some(FIRST),
            ExprKind::ContextItem => Some(self.focus),
            ExprKind::Variable(name) => {
                match self.variables.iter().rfind(|(bound, _)| bound.key() == name.key()) {
                    Some(&(_, variable)) => Some(variable),
                    None => return self.refuse(&format!("the global variable ${name}"), expr.span),
                }
            }
            _ => None,
        })
    }

    fn update(&mut self, relation: &'static str, span: Span, columns: &[u32]) -> Result<u32> {
        if self.stand != Stand::Tail {
            return self.refuse("an update inside a query", span);
        }
        self.is_update = true;
        Ok(self.add(relation, "", span, columns))
    }

    pub(super) fn sequence(&mut self, parts: Vec<u32>, span: Span) -> u32 {
        let pair = |first, second| self.add("sequence", "", span, &[first, second]);
        parts.into_iter().reduce(pair).unwrap_or_else(|| self.add("empty", ":empty", span, &[]))
    }

    fn clauses(&mut self, all: &'a [ast::Clause], body: &'a ast::Expr, whole: Span) -> Result<u32> {
        let [clause, rest @ ..] = all else { return self.expr(body) };
        let inner = |this: &mut Self| {
            let span = rest.first().map_or(whole, |next| next.span.to(body.span));
            with_stack(|| this.clauses(rest, body, span))
        };
        let (relation, binding) = match &clause.kind {
            ClauseKind::For { binding, allowing_empty: false, position: None } => {
                ("for_in", binding)
            }
            ClauseKind::Let(binding) => ("let_be", binding),
            ClauseKind::Where(condition) => {
                let (condition, then) = (self.condition(condition)?, inner(self)?);
                return Ok(self.only_if(condition, then, whole));
            }
            ClauseKind::For { .. } => return self.refuse("`at` or `allowing empty`", clause.span),
            ClauseKind::OrderBy(_) => return self.refuse("`order by`", clause.span),
            ClauseKind::GroupBy(_) => return self.refuse("`group by`", clause.span),
            _ => return self.refuse("a clause other than for, let and where", clause.span),
        };
        if binding.declared.is_some() {
            return self.refuse("a declared type", binding.span);
        }
        let source = self.standing(Stand::Source, |this| this.expr(&binding.value))?;
        let variable = self.terms.variable(&format!("${}", binding.name));
        self.variables.push((&binding.name, variable));
        let body = inner(self)?;
        self.variables.pop();
        Ok(self.add(relation, "", whole, &[variable, source, body]))
    }

    fn constructor(&mut self, constructor: &'a Constructor, span: Span) -> Result<u32> {
        if self.stand == Stand::Source {
            return self.refuse("a constructor in the source of a for, a let or a path", span);
        }
        let columns = match constructor {
            Constructor::Element { name, content } => {
                [self.tag(name, span)?, self.operand(content)?]
            }
            Constructor::DirectElement(element) => {
                if let Some(attribute) = element.attributes.first() {
                    return self.refuse("an attribute", attribute.span);
                }
                let parts = element.content.iter().map(|part| match part {
                    Content::Text(..) => Ok(self.add("string", ":text", span, &[])),
                    Content::Expr(expr) => self.operand(expr),
                });
                let parts = parts.collect::<Result<_>>()?;
                [self.terms.dtd.tag(&element.name.local), self.sequence(parts, span)]
            }
            _ => return self.refuse("a constructor of anything but an element", span),
        };
        Ok(self.add("element", "", span, &columns))
    }

    fn tag(&mut self, name: &NodeName, span: Span) -> Result<u32> {
        match name {
            NodeName::Constant(name) => Ok(self.terms.dtd.tag(&name.local)),
            NodeName::Computed(..) => self.refuse("a computed name", span),
        }
    }
}
