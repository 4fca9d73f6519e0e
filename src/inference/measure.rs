//! An expression's shape as the facts from which Table 3 computes k.

use rustc_hash::FxHashMap;

use crate::core::{Action, Axis, Core, Expr, Kind, Op, Symbols, Test};
use crate::domain::{Measure, Subject};
use crate::lower::Lowered;
use crate::storage::Relations;
use crate::syntax::with_stack;

/// The measure of what counts nothing.
const ZERO: Measure = Measure(0);

struct Measuring<'a> {
    core: &'a Core,
    symbols: &'a mut Symbols,
    facts: &'a mut Relations,
    /// `None` while an expression is being measured.
    measures: FxHashMap<Expr, Option<Measure>>,
    has_function_items: bool,
}

/// Adds the measure of `subject` to `facts`, unless it may recurse and so has none.
pub(crate) fn encode(
    subject: Subject,
    lowered: &Lowered,
    core: &Core,
    symbols: &mut Symbols,
    facts: &mut Relations,
) {
    let has_function_items =
        lowered.exprs.iter().any(|&expr| matches!(core.node(expr).op, Op::Function { .. }));
    let measures = FxHashMap::default();
    let mut measuring = Measuring { core, symbols, facts, measures, has_function_items };
    let whole = measuring.measure(lowered.body);
    facts.measure_zero = vec![(ZERO,)];
    facts.measured.extend(whole.map(|measure| (subject, measure)));
}

impl Measuring<'_> {
    fn measure(&mut self, expr: Expr) -> Option<Measure> {
        if let Some(&known) = self.measures.get(&expr) {
            return known;
        }
        self.measures.insert(expr, None);
        let reads = self.core.node(expr).reads.iter().map(|&(operand, _)| operand);
        let measure = with_stack(|| {
            let own = self.own(expr)?;
            self.either(own, reads)
        });
        self.measures.insert(expr, measure);
        measure
    }

    fn own(&mut self, expr: Expr) -> Option<Measure> {
        let core = self.core;
        Some(match core.node(expr).op {
            // A variable's source is counted once, by its loop.
            Op::Variable { .. } | Op::Narrowed { .. } => ZERO,
            Op::Step { context, axis, test, counted } => {
                let recursive = matches!(
                    axis,
                    Axis::Descendant
                        | Axis::DescendantOrSelf
                        | Axis::Ancestor
                        | Axis::AncestorOrSelf
                );
                let step = match recursive {
                    true => self.make(|facts, measure| facts.measure_recursion.push((measure,))),
                    false if counted => self.tag(expr, test),
                    false => ZERO,
                };
                self.both(step, [context])?
            }
            Op::For { variable, body, .. } => {
                let Op::Variable { source } = core.node(variable).op else { return None };
                self.both(ZERO, [source, body])?
            }
            Op::Guarded { condition: first, body: second }
            | Op::Set { left: first, right: second, .. } => self.both(ZERO, [first, second])?,
            Op::Construct { kind, name, ref content } => {
                let test = self.symbols.test(kind, name);
                let tag = if kind == Kind::Element { self.tag(expr, test) } else { ZERO };
                let content = self.either(ZERO, content.iter().copied())?;
                self.sum(tag, content)
            }
            Op::Update { target, ref action } => {
                let brought = match *action {
                    Action::Insert(_, ref content) => self.either(ZERO, content.iter().copied())?,
                    Action::Replace(content) => self.measure(content)?,
                    Action::Rename { tag, .. } => self.tag(expr, tag),
                    _ => ZERO,
                };
                self.both(brought, [target])?
            }
            Op::Receiver { ref operands, bounded: true } => {
                self.either(ZERO, operands.first().copied())?
            }
            // A function item may be handed to itself.
            Op::Call { .. } if self.has_function_items => return None,
            _ => self.either(ZERO, core.node(expr).operands())?,
        })
    }

    fn make(&mut self, describe: impl FnOnce(&mut Relations, Measure)) -> Measure {
        let facts = &mut *self.facts;
        let leaves = 1 + facts.measure_tag.len() + facts.measure_recursion.len();
        let next = Measure((leaves + facts.measure_either.len() + facts.measure_both.len()) as u32);
        describe(facts, next);
        next
    }

    fn tag(&mut self, expr: Expr, test: Test) -> Measure {
        self.make(|facts, measure| facts.measure_tag.push((measure, expr.side(), test)))
    }

    fn sum(&mut self, left: Measure, right: Measure) -> Measure {
        match (left, right) {
            (ZERO, only) | (only, ZERO) => only,
            _ => self.make(|facts, measure| facts.measure_both.push((measure, left, right))),
        }
    }

    fn both(&mut self, first: Measure, more: impl IntoIterator<Item = Expr>) -> Option<Measure> {
        more.into_iter().try_fold(first, |left, expr| {
            let right = self.measure(expr)?;
            Some(self.sum(left, right))
        })
    }

    fn either(&mut self, first: Measure, more: impl IntoIterator<Item = Expr>) -> Option<Measure> {
        more.into_iter().try_fold(first, |left, expr| {
            Some(match (left, self.measure(expr)?) {
                (ZERO, only) | (only, ZERO) => only,
                (left, right) if left == right => left,
                (left, right) => {
                    self.make(|facts, measure| facts.measure_either.push((measure, left, right)))
                }
            })
        })
    }
}
