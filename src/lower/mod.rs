//! Syntax trees to the core language, whose expressions become facts.
//!
//! In: an [`Expression`]. Out: a [`Lowered`] body in the batch's [`Core`].
//!
//! Lowering spells things out and infers nothing. A condition becomes an expression that returns
//! something wherever the condition may hold. A computed value becomes one atomic item that
//! `reads` its operands. A function is copied to each place that calls it.

mod calls;
mod engines;
mod forms;
mod graph;
mod keys;
mod memo;
mod outcome;
mod outside;
pub(crate) mod shortcuts;
mod whole;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::calls::{copies, function_items, modelled};
use self::engines::{effects, evaluation, spelling, state, stores};
use self::graph::{frames, splits};
pub(crate) use self::memo::{Memo, Outlines};
pub(crate) use self::outside::Outside;
use crate::core::{Core, Expr, KeyTable, Side, Spread, Symbols};
use crate::dialect::Meaning;
use crate::models::Catalogue;
use crate::source::{Diagnostic, Error, Location, Result, Source, Span};
use crate::syntax::Expression;

/// Where lowered expressions go, and what lowering needs to know.
pub(crate) struct Target<'a> {
    pub core: &'a mut Core,
    pub symbols: &'a mut Symbols,
    pub keys: &'a mut KeyTable,
    pub outside: &'a Outside,
    pub spread: Spread,
    pub side: Side,
    pub purpose: Purpose,
    /// Whether a node that the text holds may get another name while it runs.
    pub names_may_change: bool,
    /// The most expressions that a database's text may have and still be followed node by node.
    pub most_expressions: usize,
    pub memo: &'a mut Memo,
}

impl Target<'_> {
    fn reborrowed(&mut self) -> Target<'_> {
        Target { core: self.core, symbols: self.symbols, keys: self.keys, memo: self.memo, ..*self }
    }
}

/// What is wanted of a text that may both read and write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Result,
    Writes,
    /// Its writes if it has any, and else its result.
    Alone,
}

/// A call of something that nothing describes.
#[derive(Clone, Debug)]
pub(crate) struct UnknownCall {
    /// As `name#arity`.
    pub function: String,
    /// What to say if no rule understands it.
    pub warning: Diagnostic,
    /// A line for a function table to start from.
    pub line: Option<String>,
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
    pub unknown_calls: FxHashMap<Expr, UnknownCall>,
    /// Whether there is anything in the text that could write.
    pub may_write: bool,
    /// Whether a later part of it may see what an earlier one writes.
    pub sees_own_writes: bool,
    pub renames: bool,
    /// The addresses of which no start is known, each with the variable that is to blame.
    pub open_addresses: Vec<(Location, Option<Arc<str>>)>,
    /// The steps with a name test that the user wrote, and where.
    pub written_steps: Vec<(Expr, Location)>,
    pub keys: keys::KeyFacts,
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
    given: &'a Outside,
    meaning: &'static Meaning,
    catalogue: Catalogue<'a>,
    /// The calls whose models are being lowered, since the last code of the user's.
    modelling: Vec<modelled::Modelled<'a>>,
    /// The place being lowered. Inside the model of a built-in function, it stays at the call.
    here: (&'a Arc<Source>, Span),
    in_model: bool,
    places: FxHashMap<Expr, (Arc<Source>, Span)>,
    /// For each Boolean value, a condition that holds wherever it is true.
    truths: FxHashMap<Expr, Expr>,
    /// The conditions so far, in a text that catches errors.
    conditions: Vec<Expr>,
    last_if: Option<forms::choices::LoweredIf<'a>>,
    nest: frames::Nest,
    lookups: splits::Lookups,
    keys: keys::Keys,
    declared: copies::Declared<'a>,
    trials: copies::Trials,
    items: function_items::FunctionItems<'a>,
    outside: outside::Known<'a>,
    programs: evaluation::Programs<'a>,
    effects: effects::Effects,
    spellings: spelling::Spellings,
    stores: stores::Stores,
    mutable: state::Mutable<'a>,
    warnings: Vec<Diagnostic>,
    unknown_calls: FxHashMap<Expr, UnknownCall>,
    written_steps: BTreeMap<Expr, Vec<Location>>,
    /// The first error. Lowering goes on past it, which keeps every other signature simple.
    error: Option<Error>,
}

impl<'a, 't: 'a> Lowering<'a, 't> {
    fn new(
        expression: &'a Expression,
        declared: copies::Declared<'a>,
        target: Target<'t>,
        shelf: &'a evaluation::Shelf,
    ) -> Self {
        let given = target.outside;
        let meaning = given.dialect.meaning();
        Self {
            given,
            meaning,
            catalogue: Catalogue::new(given.dialect, &given.functions),
            modelling: Vec::new(),
            programs: evaluation::Programs::new(shelf),
            effects: effects::Effects::new(meaning.writes_at_once),
            spellings: spelling::Spellings::default(),
            stores: stores::Stores::default(),
            mutable: state::Mutable::default(),
            here: (expression.source(), expression.location().span()),
            in_model: false,
            places: FxHashMap::default(),
            truths: FxHashMap::default(),
            conditions: Vec::new(),
            last_if: None,
            nest: frames::Nest::new(declared.functions().catch_errors()),
            lookups: splits::Lookups::default(),
            keys: keys::Keys::default(),
            declared,
            trials: copies::Trials::default(),
            items: function_items::FunctionItems::default(),
            outside: outside::Known::new(expression, meaning, None),
            warnings: Vec::new(),
            unknown_calls: FxHashMap::default(),
            written_steps: BTreeMap::new(),
            error: None,
            target,
        }
    }
}

pub(crate) fn lower(expression: &Expression, mut target: Target<'_>) -> Result<Lowered> {
    let wanted = Some(target.purpose).filter(|_| !target.names_may_change);
    let outline = match wanted.and_then(|it| target.memo.take_outline(expression, it)) {
        Some(outline) => outline,
        None => match follow(expression, target.reborrowed())? {
            Followed::Small(lowered) => return Ok(lowered),
            Followed::Large(Outlines { wanted, writes }) => {
                // Its writes are most often asked for next, and a large text takes long to lower.
                target.memo.keep_outlines(expression, None, writes);
                wanted
            }
        },
    };
    let (start, shelf) = (target.core.len(), evaluation::Shelf::default());
    let lowering = Lowering::new(expression, copies::Declared::none(start), target, &shelf);
    Ok(lowering.outlined(expression, start, outline))
}

/// The outlines of a text that is too large to be followed node by node. They hold in any batch.
pub(crate) fn outlines(expression: &Expression, target: Target<'_>) -> Option<Outlines> {
    match follow(expression, target) {
        Ok(Followed::Large(outlines)) => Some(outlines),
        Ok(Followed::Small(_)) | Err(_) => None,
    }
}

enum Followed {
    Small(Lowered),
    /// Nothing of it is left in the core.
    Large(Outlines),
}

fn follow(expression: &Expression, target: Target<'_>) -> Result<Followed> {
    let (start, shelf) = (target.core.len(), evaluation::Shelf::default());
    let declared = copies::Declared::new(expression, target.outside.dialect.meaning(), start);
    let mut lowering = Lowering::new(expression, declared, target, &shelf);
    let (body, whole) = lowering.whole(expression);
    lowering.split_variables();
    let keys = lowering.split_by_keys();
    if let Some(error) = lowering.error {
        lowering.target.core.keep(start, &[]);
        return Err(error);
    }
    let exprs = lowering.target.core.reachable([body]);
    if let Some(outlines) = lowering.outlines(expression, &exprs, whole) {
        lowering.target.core.keep(start, &[]);
        return Ok(Followed::Large(outlines));
    }
    let gist = lowering.gist(&exprs, whole.category);
    Ok(Followed::Small(lowering.finished(expression, start, (body, exprs), gist, keys)))
}
