//! The calls that lead from an entry point to a place, from the syntax trees.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::EntryPoint;
use crate::sorting::Order;
use crate::source::{Location, Span};
use crate::syntax::Expression;
use crate::syntax::ast::{Expr, ExprKind, Module, Name};

/// A call of a function, or a use of a global variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call {
    /// As written there: `lib:price`, or `$lib:books`.
    pub name: String,
    /// Where it is called or used.
    pub location: Location,
}

impl EntryPoint {
    /// The fewest calls that lead from here to the function or variable that holds `place`: none
    /// if that is this entry point. Without any such way, the answer is `None`.
    pub fn calls_to(&self, place: &Location) -> Option<Vec<Call>> {
        Calls::of(self).to(place)
    }
}

/// The functions and global variables that an entry point refers to, nearest first.
#[derive(Default)]
pub(crate) struct Calls<'a>(Vec<Reached<'a>>);

struct Reached<'a> {
    declaration: Declaration<'a>,
    /// The index of its first user, and the name by which that refers to it.
    by: Option<(usize, &'a Name)>,
}

#[derive(Clone, Copy)]
struct Declaration<'a> {
    module: &'a Module,
    span: Span,
    body: Option<&'a Expr>,
    /// A variable has none.
    arity: Option<usize>,
}

impl<'a> Calls<'a> {
    pub fn of(entry: &'a EntryPoint) -> Self {
        let Ok(expression) = &entry.expression else { return Self::default() };
        let declarations = declarations(expression);
        let module = expression.module();
        let body = expression.function().map_or(&module.body, |it| &it.function.body).as_ref();
        let span = expression.location().span();
        let start = Declaration { module, span, body, arity: None };
        let mut reached = vec![Reached { declaration: start, by: None }];
        let mut seen = FxHashSet::from_iter([(std::ptr::from_ref(module), span)]);
        let mut next = 0;
        while let Some(user) = reached.get(next).map(|it| it.declaration) {
            for (name, arity) in references(user.body) {
                let namesakes = declarations.get(&name.key()).map_or(&[][..], Vec::as_slice);
                // Parameters with defaults let a call have fewer arguments.
                let fitting = namesakes.iter().filter(|it| it.arity.is_some() == arity.is_some());
                let fitting = fitting.filter(|it| it.arity >= arity).min_by_key(|it| it.arity);
                if let Some(&declaration) = fitting
                    && seen.insert((std::ptr::from_ref(declaration.module), declaration.span))
                {
                    reached.push(Reached { declaration, by: Some((next, name)) });
                }
            }
            next += 1;
        }
        Self(reached)
    }

    fn holder(&self, place: &Location) -> Option<&Reached<'a>> {
        self.0.iter().find(|Reached { declaration: Declaration { module, span, .. }, .. }| {
            Arc::ptr_eq(&module.source, place.source()) && span.to(place.span()) == *span
        })
    }

    pub fn reach(&self, place: &Location) -> bool {
        self.holder(place).is_some()
    }

    /// See [`EntryPoint::calls_to`].
    pub fn to(&self, place: &Location) -> Option<Vec<Call>> {
        let (mut calls, mut here) = (Vec::new(), self.holder(place)?);
        while let Some((user, name)) = here.by {
            let sign = if here.declaration.arity.is_none() { "$" } else { "" };
            here = &self.0[user];
            let location = Location::new(&here.declaration.module.source, name.span);
            calls.push(Call { name: format!("{sign}{name}"), location });
        }
        calls.reverse();
        Some(calls)
    }
}

fn declarations(expression: &Expression) -> FxHashMap<(&str, &str), Vec<Declaration<'_>>> {
    let mut all = FxHashMap::<_, Vec<_>>::default();
    for module in expression.modules() {
        for declared in &module.prolog.functions {
            let (span, body) = (declared.span, declared.function.body.as_ref());
            let arity = Some(declared.function.parameters.len());
            let declaration = Declaration { module, span, body, arity };
            all.entry(declared.name.key()).or_default().push(declaration);
        }
        for declared in &module.prolog.variables {
            let (span, body) = (declared.span, declared.value.as_ref());
            let declaration = Declaration { module, span, body, arity: None };
            all.entry(declared.name.key()).or_default().push(declaration);
        }
    }
    all
}

/// The functions, with their arities, and the variables that `body` names, in the text's order.
fn references(body: Option<&Expr>) -> Vec<(&Name, Option<usize>)> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(body));
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Call { name, arguments, .. } => found.push((name, Some(arguments.len()))),
            ExprKind::FunctionRef { name, arity } => found.push((name, Some(*arity))),
            ExprKind::Variable(name) => found.push((name, None)),
            _ => {}
        }
        expr.for_each_child(|child| pending.push(child));
    }
    found.order_by_key(|(name, _)| name.span);
    found
}
