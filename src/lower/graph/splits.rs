//! Where to keep a variable's bindings apart by what lies above them.
//!
//! A split returns the very nodes of its source, so placing one changes only how precise a verdict is.

use std::collections::BTreeMap;

use crate::core::{Axis, Expr, Name, Op, Test};
use crate::lower::Lowering;

/// Through how many expressions a split moves towards the start of its path.
const MOST_MOVES: usize = 8;
/// The most ancestor tests by which one variable's bindings are told apart; each doubles them.
const MOST_ANCESTOR_TESTS: usize = 2;
/// The most splits along one path. Each copies all that lies above its nodes, earlier copies too.
const MOST_SPLITS: usize = 6;
/// How many expressions back along a path those are looked for.
const MOST_LOOKED_BACK: usize = 256;

/// What paths from each loop variable look at above it.
#[derive(Default)]
pub(in crate::lower) struct Lookups(BTreeMap<Expr, Lookup>);

#[derive(Default)]
struct Lookup {
    /// Where the variable's own source hangs.
    outer: Option<(Expr, Option<i32>)>,
    levels: i32,
    ancestors: Vec<Test>,
}

impl Lookups {
    pub fn declare(&mut self, variable: Expr, outer: Option<(Expr, Option<i32>)>) {
        self.0.insert(variable, Lookup { outer, ..Lookup::default() });
    }

    /// Notes a step from a node that hangs so: to its parent, or to its ancestors that pass a test.
    pub fn note(&mut self, mut hangs: Option<(Expr, Option<i32>)>, ancestor: Option<Test>) {
        while let Some((variable, depth)) = hangs {
            let Some(lookup) = self.0.get_mut(&variable) else { return };
            match (ancestor, depth) {
                (Some(test), _) if lookup.ancestors.contains(&test) => return,
                (Some(_), _) if lookup.ancestors.len() == MOST_ANCESTOR_TESTS => return,
                (Some(test), _) => lookup.ancestors.push(test),
                (None, Some(depth)) if depth <= 0 => lookup.levels = lookup.levels.max(1 - depth),
                (None, _) => return,
            }
            hangs = lookup.outer.map(|(outer, more)| (outer, depth.zip(more).map(|(a, b)| a + b)));
        }
    }
}

#[derive(Clone, Copy)]
enum Split {
    /// By the types of so many ancestors.
    Parents(u32),
    /// By whether an ancestor passes the test.
    Ancestor(Test),
}

impl Lowering<'_, '_> {
    /// Tells each variable's bindings apart by what the paths from it look at above them.
    pub(in crate::lower) fn split_variables(&mut self) {
        for (variable, lookup) in std::mem::take(&mut self.lookups.0) {
            let parents = Split::Parents(lookup.levels.clamp(0, 2) as u32);
            for split in lookup.ancestors.into_iter().map(Split::Ancestor).chain([parents]) {
                if !matches!(split, Split::Parents(0)) && self.splits_before(variable) < MOST_SPLITS
                {
                    self.split_variable(variable, split, MOST_MOVES);
                }
            }
        }
    }

    /// The most splits that an item of `expr` has come through. A path that is too long to follow
    /// counts as having all that it may.
    fn splits_before(&self, expr: Expr) -> usize {
        let (mut most, mut pending) = (0, vec![(expr, 0)]);
        for _ in 0..MOST_LOOKED_BACK {
            let Some((expr, splits)) = pending.pop() else { return most };
            most = most.max(splits);
            match *self.op(expr) {
                Op::SplitByParent { source, .. } | Op::SplitByAncestor { source, .. } => {
                    pending.push((source, splits + 1));
                }
                Op::Sequence(left, right) => pending.extend([(left, splits), (right, splits)]),
                Op::Step { context: source, .. }
                | Op::Variable { source }
                | Op::Narrowed { variable: source, .. }
                | Op::For { body: source, .. }
                | Op::Guarded { body: source, .. }
                | Op::Set { left: source, .. }
                | Op::Sift { source, .. }
                | Op::Alias(source)
                | Op::Topmost(source) => pending.push((source, splits)),
                _ => {}
            }
        }
        MOST_SPLITS
    }

    fn split_variable(&mut self, variable: Expr, split: Split, moves: usize) {
        let Op::Variable { source } = *self.op(variable) else { return };
        let source = self.split(source, split, moves);
        self.target.core.node_mut(variable).op = Op::Variable { source };
    }

    /// `source`, split before its name tests, which then read only the names on the ways that count.
    fn split(&mut self, source: Expr, split: Split, moves: usize) -> Expr {
        let shape = self.shape(source);
        // Splitting what has been split before could go on for ever.
        if shape.cyclic || shape.has_one_chain || matches!(split, Split::Parents(0)) {
            return source;
        }
        let earlier =
            moves.checked_sub(1).and_then(|moves| self.split_earlier(source, split, moves));
        earlier.unwrap_or_else(|| {
            self.add(match split {
                Split::Parents(levels) => Op::SplitByParent { source, levels },
                Split::Ancestor(test) => Op::SplitByAncestor { source, test },
            })
        })
    }

    fn split_earlier(&mut self, source: Expr, split: Split, moves: usize) -> Option<Expr> {
        let op = match (self.op(source).clone(), split) {
            (Op::SplitByAncestor { test, .. }, Split::Ancestor(same)) if test == same => {
                return Some(source);
            }
            (Op::SplitByParent { source, levels }, Split::Ancestor(_)) => {
                Op::SplitByParent { source: self.split(source, split, moves), levels }
            }
            (Op::For { variable, body, .. }, _) if self.is_filter(variable, body) => {
                self.split_variable(variable, split, moves);
                return Some(source);
            }
            (Op::Alias(value), _) => Op::Alias(self.split(value, split, moves)),
            (Op::Sequence(left, right), _) => {
                Op::Sequence(self.split(left, split, moves), self.split(right, split, moves))
            }
            (Op::Step { context, axis: axis @ Axis::Itself, test, counted }, _) => {
                Op::Step { context: self.split(context, split, moves), axis, test, counted }
            }
            (
                Op::Step { context, axis: axis @ (Axis::Child | Axis::Attribute), test, counted },
                _,
            ) if self.target.symbols.test_parts(test).1 != Name::ANY => {
                let above = match split {
                    Split::Parents(levels) => Split::Parents(levels - 1),
                    same => same,
                };
                let mut context = self.split(context, above, moves);
                // Right after `//`, a step would merge its parents again.
                if matches!(self.op(context), Op::Step { axis: Axis::DescendantOrSelf, .. }) {
                    context = self.add(Op::Alias(context));
                }
                Op::Step { context, axis, test, counted }
            }
            _ => return None,
        };
        let goes_down = matches!(op, Op::Step { axis: Axis::Child | Axis::Attribute, .. });
        let rebuilt = self.add_reading(op, self.target.core.node(source).reads.clone());
        self.stands_for(rebuilt, source);
        (!goes_down || rebuilt.unfolds()).then_some(rebuilt)
    }

    /// Whether a loop with this body returns only the items of its variable.
    fn is_filter(&self, variable: Expr, mut body: Expr) -> bool {
        while let Op::Guarded { body: inner, .. } | Op::Alias(inner) = *self.op(body) {
            body = inner;
        }
        body == variable
            || matches!(*self.op(body), Op::Narrowed { variable: it, .. } if it == variable)
    }
}
