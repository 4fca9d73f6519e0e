//! Checks one rule, in written order, and gives each of its values a slot.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::hints::hints;
use crate::datalog::errors::{counted, error_at};
use crate::datalog::host::{Kind, TypeId, Word};
use crate::datalog::plan::Slot;
use crate::datalog::program::{
    Aggregate, Aggregator, Atom, Column, Constant, Expr, Goal, Head, Program, Relation, RelationId,
    Rule,
};
use crate::datalog::syntax::File;
use crate::datalog::syntax::ast::{self, Form, Name};
use crate::source::{Error, Location, Result, Source, Span, nearest};

/// A join recurses once for each goal.
const MAX_GOALS: usize = 128;

pub(super) struct Checker<'a> {
    pub program: &'a Program,
    source: &'a Arc<Source>,
    variables: FxHashMap<&'a str, (Slot, TypeId)>,
    hints: FxHashMap<&'a str, TypeId>,
    slots: Vec<Option<Constant>>,
    body: Vec<Goal>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, source: &'a Arc<Source>) -> Self {
        let (variables, hints) = Default::default();
        Self { program, source, variables, hints, slots: Vec::new(), body: Vec::new() }
    }

    pub fn rule(mut self, file: &File, rule: &ast::Rule<'a>) -> Result<Rule> {
        self.check_body(rule)?;
        let heads = rule.heads.iter().map(|head| self.head(head)).try_collect()?;
        if self.body.len() > MAX_GOALS {
            let message = format!("this rule has more than {MAX_GOALS} conditions and calls");
            return Err(self.error(rule.span, message).with_help("split it"));
        }
        let location = self.locate(rule.span);
        let (name, intent) = match file.label(rule.span) {
            Some(label) => (label.name.to_owned(), label.intent),
            None => (format!("{}:{}", self.source.name(), location.line()), String::new()),
        };
        Ok(Rule {
            name,
            intent,
            location,
            heads,
            slots: self.slots,
            computed: self.body.iter().filter_map(Goal::result).collect(),
            plans: (0..=self.body.len()).map(|_| OnceLock::new()).collect(),
            body: self.body,
        })
    }

    /// The declarations that the rule's undeclared heads imply.
    pub fn undeclared_heads(mut self, rule: &ast::Rule<'a>) -> Result<Vec<Relation>> {
        self.check_body(rule)?;
        let program = self.program;
        let mut relations = Vec::new();
        for head in rule.heads.iter().filter(|head| !program.names.contains_key(head.name.text)) {
            let column = |argument: &ast::Expr<'a>| {
                let (_, of) = self.expr(argument, None)?;
                let name = argument.variable().map_or_else(
                    || program.vocabulary.type_name(of).to_lowercase(),
                    |name| name.text.to_owned(),
                );
                Ok(Column { name, of })
            };
            relations.push(Relation {
                name: head.name.text.to_owned(),
                meaning: String::new(),
                columns: head.arguments.iter().map(column).collect::<Result<_>>()?,
                location: self.locate(head.span),
            });
        }
        Ok(relations)
    }

    fn check_body(&mut self, rule: &ast::Rule<'a>) -> Result<()> {
        if rule.body.iter().any(|goal| matches!(goal, ast::Goal::Let(..) | ast::Goal::For(..))) {
            self.hints = hints(self.program, rule);
        }
        rule.body.iter().try_for_each(|goal| self.goal(goal))
    }

    fn goal(&mut self, goal: &ast::Goal<'a>) -> Result<()> {
        let checked = match goal {
            ast::Goal::Atom(atom) => return self.joined(atom),
            ast::Goal::Not(atom) => Goal::Not(self.looked_up(atom, None)?),
            ast::Goal::If(condition) => Goal::If(self.condition(condition)?),
            ast::Goal::Let(name, value) => {
                let (value, of) = self.expr(value, self.hint(*name, value))?;
                Goal::Let(self.bind(*name, of)?, value)
            }
            ast::Goal::IfLet(name, call) => {
                let (value, of) = self.call(call, true)?;
                Goal::Let(self.bind(*name, of)?, value)
            }
            ast::Goal::Aggregate(name, call, atom) => {
                let (aggregate, of) = self.aggregate(call, atom)?;
                Goal::Aggregate(self.bind(*name, of)?, aggregate)
            }
            ast::Goal::For(name, values) => {
                let first = values
                    .first()
                    .ok_or_else(|| self.error(name.span, "this `for` has no values"))?;
                let (_, of) = self.constant(first, self.hint(*name, first))?;
                let mut slots = Vec::new();
                for value in values {
                    let (constant, _) = self.constant(value, Some(of))?;
                    slots.push(self.new_slot(Some(constant)));
                }
                Goal::For(self.bind(*name, of)?, slots)
            }
        };
        self.body.push(checked);
        Ok(())
    }

    fn hint(&self, name: Name, value: &ast::Expr) -> Option<TypeId> {
        self.hints.get(name.text).copied().filter(|_| value.is_literal())
    }

    /// A positive atom, which binds the variables that are new.
    fn joined(&mut self, atom: &ast::Atom<'a>) -> Result<()> {
        let (relation, columns) = self.relation(atom)?;
        let first_new = self.slots.len();
        let mut arguments = Vec::new();
        let mut afterwards = Vec::new();
        for (argument, column) in atom.arguments.iter().zip(columns) {
            arguments.push(match argument.form {
                Form::Wildcard => None,
                Form::Variable(name) if !self.variables.contains_key(name.text) => Some(self.bind(name, column.of)?),
                _ => {
                    let (value, _) = self.expr(argument, Some(column.of))?;
                    let is_new = |part: &Expr| {
                        matches!(*part, Expr::Slot(slot) if slot >= first_new && self.slots[slot].is_none())
                    };
                    // In `atom(x, f(x))`, the call has to wait for the row.
                    if !matches!(value, Expr::Slot(_)) && value.contains(&is_new) {
                        let slot = self.new_slot(None);
                        afterwards.push(Goal::Let(slot, value));
                        Some(slot)
                    } else {
                        Some(self.store(value))
                    }
                }
            });
        }
        self.body.push(Goal::Atom(Atom { relation, arguments, location: self.locate(atom.span) }));
        self.body.append(&mut afterwards);
        Ok(())
    }

    /// A negated or aggregated atom, which binds nothing, and leaves the column `open` free.
    fn looked_up(&mut self, atom: &ast::Atom<'a>, open: Option<usize>) -> Result<Atom> {
        let (relation, columns) = self.relation(atom)?;
        let mut arguments = Vec::new();
        for (index, (argument, column)) in atom.arguments.iter().zip(columns).enumerate() {
            let is_free = matches!(argument.form, Form::Wildcard) || open == Some(index);
            arguments.push(if is_free { None } else { Some(self.argument(argument, column)?) });
        }
        Ok(Atom { relation, arguments, location: self.locate(atom.span) })
    }

    fn aggregate(
        &mut self,
        call: &ast::Atom<'a>,
        atom: &ast::Atom<'a>,
    ) -> Result<(Aggregate, TypeId)> {
        let Name { text: name, span } = call.name;
        let aggregator =
            Aggregator::ALL.into_iter().find(|known| known.name() == name).ok_or_else(|| {
                self.error(span, format!("the aggregator `{name}` is outside the subset"))
                    .with_help("there are `min`, `max`, `sum` and `count`")
            })?;
        let (_, columns) = self.relation(atom)?;
        let column = match (aggregator, call.arguments.as_slice()) {
            (Aggregator::Count, []) => None,
            (Aggregator::Count, _) => {
                return Err(self.error(call.span, "`count` takes no arguments"));
            }
            (_, [ast::Expr { form: Form::Variable(over), .. }]) => {
                Some(self.aggregated_column(*over, atom)?)
            }
            _ => return Err(self.error(call.span, format!("`{name}` takes one variable"))),
        };
        let of = column.map_or(TypeId::USIZE, |column| columns[column].of);
        let known = self.program.vocabulary.type_of(of);
        let max = match known.kind {
            Kind::Integer { max } => max,
            _ if aggregator == Aggregator::Sum => {
                return Err(self.error(call.span, format!("`{}` is not a number", known.name)));
            }
            _ => self.require_order(of, call.span).map(|()| Word::MAX)?,
        };
        Ok((Aggregate { aggregator, atom: self.looked_up(atom, column)?, column, max }, of))
    }

    fn aggregated_column(&self, over: Name, atom: &ast::Atom) -> Result<usize> {
        self.require_new(over)?;
        let is_over =
            |argument: &ast::Expr| argument.variable().is_some_and(|name| name.text == over.text);
        atom.arguments.iter().positions(is_over).exactly_one().map_err(|_| {
            let message =
                format!("`{}` must be exactly one argument of `{}`", over.text, atom.name.text);
            self.error(over.span, message)
        })
    }

    fn head(&mut self, head: &ast::Atom<'a>) -> Result<Head> {
        let (relation, columns) = self.relation(head)?;
        let arguments = head.arguments.iter().zip(columns);
        let arguments =
            arguments.map(|(argument, column)| self.argument(argument, column)).try_collect()?;
        Ok(Head { relation, arguments })
    }

    fn argument(&mut self, argument: &ast::Expr<'a>, column: &Column) -> Result<Slot> {
        let (value, _) = self.expr(argument, Some(column.of))?;
        Ok(self.store(value))
    }

    /// The slot that holds `value` from here on.
    fn store(&mut self, value: Expr) -> Slot {
        if let Expr::Slot(slot) = value {
            return slot;
        }
        let slot = self.new_slot(None);
        self.body.push(Goal::Let(slot, value));
        slot
    }

    /// The atom's relation, which has a column for each argument.
    pub fn relation(&self, atom: &ast::Atom) -> Result<(RelationId, &'a [Column])> {
        let Name { text: name, span } = atom.name;
        let id = self.program.relation_named(name).map_err(|error| error.at(self.locate(span)))?;
        let columns = &self.program.relation(id).columns;
        if columns.len() == atom.arguments.len() {
            return Ok((id, columns));
        }
        let has = counted(columns.len(), "column");
        let names = columns.iter().map(|column| &column.name).join(", ");
        Err(self
            .error(atom.span, format!("`{name}` has {has}, not {}", atom.arguments.len()))
            .with_help(format!("it is `{name}({names})`")))
    }

    pub fn variable(&self, name: Name) -> Result<(Slot, TypeId)> {
        if let Some(&bound) = self.variables.get(name.text) {
            return Ok(bound);
        }
        self.require_new(name)?;
        let similar =
            nearest(name.text, self.variables.keys().copied()).filter(|_| name.text.len() > 2);
        let help = match similar {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => "an atom, `let`, `agg` or `for` must bind it before it is used".to_owned(),
        };
        Err(self
            .error(name.span, format!("the variable `{}` is not bound", name.text))
            .with_help(help))
    }

    fn bind(&mut self, name: Name<'a>, of: TypeId) -> Result<Slot> {
        self.require_new(name)?;
        let slot = self.new_slot(None);
        self.variables.insert(name.text, (slot, of));
        Ok(slot)
    }

    fn require_new(&self, Name { text, span }: Name) -> Result<()> {
        // A constant without its type would silently match every value.
        if text.starts_with(char::is_uppercase) {
            let vocabulary = self.program.vocabulary();
            let owner = vocabulary
                .types()
                .find(|(_, known)| known.constants.iter().any(|(name, _)| name == text));
            let help = match owner {
                Some((_, owner)) => format!("did you mean `{}::{text}`?", owner.name),
                None => {
                    "variables start in lower case, and constants are `Type::Constant`".to_owned()
                }
            };
            return Err(self
                .error(span, format!("`{text}` is neither a variable nor a constant"))
                .with_help(help));
        }
        if self.variables.contains_key(text) {
            return Err(self
                .error(span, format!("this would shadow the variable `{text}`"))
                .with_help("choose another name, or compare with `==`"));
        }
        Ok(())
    }

    pub fn new_slot(&mut self, constant: Option<Constant>) -> Slot {
        self.slots.push(constant);
        self.slots.len() - 1
    }

    pub fn locate(&self, span: Span) -> Location {
        Location::new(self.source, span)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        error_at(self.source, span, message)
    }
}
