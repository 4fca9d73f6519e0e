//! Syntax trees to the core language, whose expressions become facts.
//!
//! In: an [`Expression`]. Out: a [`Lowered`] body in the batch's [`Core`].
//!
//! Lowering spells things out and infers nothing. A condition becomes an expression that returns
//! something wherever the condition may hold. A computed value becomes one atomic item that
//! `reads` its operands. A function is copied to each place that calls it.

mod calls;
mod forms;
mod graph;
mod outside;
pub(crate) mod shortcuts;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::calls::{function_items, static_calls};
use self::graph::{frames, splits};
use crate::core::{Core, Expr, Side, Spread, Symbols};
use crate::source::{Diagnostic, Error, Location, Result, Source, Span};
use crate::syntax::Expression;

/// What the user has told us about the world outside an expression.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outside {
    /// The URIs of documents that fit the schema; `*` stands for all.
    pub documents: Vec<String>,
    pub atomic_externals: bool,
}

/// Where lowered expressions go, and what lowering needs to know.
pub(crate) struct Target<'a> {
    pub core: &'a mut Core,
    pub symbols: &'a mut Symbols,
    pub outside: &'a Outside,
    pub spread: Spread,
    pub side: Side,
}

/// Whether an expression can stand as a query, as an update, or as both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Query,
    Update,
    /// `()`, or a call of something unknown.
    Either,
}

/// One query or update in the core language.
#[derive(Debug)]
pub(crate) struct Lowered {
    pub body: Expr,
    /// `body` and all that it refers to, in the order of their making.
    pub exprs: Vec<Expr>,
    pub category: Category,
    pub warnings: Vec<Diagnostic>,
    /// The warning to give for each unknown call that no rule understands.
    pub unknown_calls: FxHashMap<Expr, Diagnostic>,
    /// The steps with a name test that the user wrote, and where.
    pub written_steps: Vec<(Expr, Location)>,
    pub whole: Location,
    places: FxHashMap<Expr, (Arc<Source>, Span)>,
}

impl Lowered {
    /// Where `expr` stands in the text.
    pub fn location(&self, expr: Expr) -> Location {
        match self.places.get(&expr) {
            Some((source, span)) => Location::new(source, *span),
            None => self.whole.clone(),
        }
    }
}

/// The state of lowering one expression.
struct Lowering<'a, 't> {
    target: Target<'t>,
    /// The place being lowered. Inside the model of a built-in function, it stays at the call.
    here: (&'a Arc<Source>, Span),
    in_model: bool,
    places: FxHashMap<Expr, (Arc<Source>, Span)>,
    /// For each Boolean value, a condition that holds wherever it is true.
    truths: FxHashMap<Expr, Expr>,
    /// The conditions so far, in a text that catches errors.
    conditions: Vec<Expr>,
    nest: frames::Nest,
    lookups: splits::Lookups,
    declared: static_calls::Declared<'a>,
    items: function_items::FunctionItems<'a>,
    outside: outside::Known<'a>,
    warnings: Vec<Diagnostic>,
    unknown_calls: FxHashMap<Expr, Diagnostic>,
    written_steps: BTreeMap<Expr, Vec<Location>>,
    /// The first error. Lowering goes on past it, which keeps every other signature simple.
    error: Option<Error>,
}

pub(crate) fn lower(expression: &Expression, target: Target<'_>) -> Result<Lowered> {
    let whole = expression.location();
    let mut lowering = Lowering {
        here: (expression.source(), whole.span()),
        in_model: false,
        places: FxHashMap::default(),
        truths: FxHashMap::default(),
        conditions: Vec::new(),
        nest: frames::Nest::new(expression.catches_errors()),
        lookups: splits::Lookups::default(),
        declared: static_calls::Declared::new(expression, target.core.len()),
        items: function_items::FunctionItems::default(),
        outside: outside::Known::new(expression),
        warnings: Vec::new(),
        unknown_calls: FxHashMap::default(),
        written_steps: BTreeMap::new(),
        error: None,
        target,
    };
    let written = lowering.entry(expression);
    let category = lowering.category(written);
    let body = lowering.with_roots(written, category);
    lowering.finish_function_items(body);
    lowering.split_variables();
    if let Some(error) = lowering.error {
        return Err(error);
    }
    Ok(Lowered {
        body,
        exprs: lowering.target.core.reachable([body]),
        category,
        warnings: lowering.warnings,
        unknown_calls: lowering.unknown_calls,
        written_steps: (lowering.written_steps.into_iter())
            .flat_map(|(step, places)| places.into_iter().map(move |place| (step, place)))
            .collect(),
        whole,
        places: lowering.places,
    })
}
