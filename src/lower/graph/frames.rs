//! The loops and conditions around the place being lowered.

use crate::core::{Expr, Op, Reads, Role};
use crate::lower::Lowering;

/// The most conditions that narrow one use of a variable.
const MOST_CONDITIONS: usize = 8;
/// The longest path from a variable that is narrowed along with it.
const MOST_STEPS: usize = 16;
/// The most nested loops whose bindings are traced; the work grows with their cube, and
/// `Shape::variables` has a bit for each.
const MOST_TRACED_LOOPS: usize = 64;

#[derive(Clone)]
pub(in crate::lower) enum Frame {
    Loop(Expr),
    Guard(Expr),
    /// What follows depends on these, whatever they return.
    After(Reads),
}

/// A sort of effect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lower) enum Channel {
    /// Updates of stored nodes and documents.
    Writes,
    /// Changes of cells, maps and variables.
    Mutations,
    /// Items that are sent to the caller beside the result.
    Outputs,
}

impl Channel {
    pub const ALL: [Self; 3] = [Self::Writes, Self::Mutations, Self::Outputs];
}

pub(in crate::lower) struct Nest {
    /// Each with the numbers of risks and of effects that there were when it was opened.
    frames: Vec<(Frame, [usize; 2])>,
    pub effects: Vec<(Channel, Expr)>,
    /// For each loop depth, the open conditions that mention its variable, with their frames.
    conditions: Vec<Vec<(usize, Expr)>>,
    /// Expressions that stand for the errors that may have been raised so far. Only a `try` can
    /// see those, so this is `None` in a program without one.
    risks: Option<Vec<Expr>>,
}

impl Nest {
    pub fn new(catches_errors: bool) -> Self {
        let (frames, effects, conditions) = Default::default();
        Self { frames, effects, conditions, risks: catches_errors.then(Vec::new) }
    }

    pub fn start_catching_errors(&mut self) {
        self.risks.get_or_insert_default();
    }

    pub fn open_frames(&self) -> impl Iterator<Item = &Frame> {
        self.frames.iter().map(|(frame, _)| frame)
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn catches_errors(&self) -> bool {
        self.risks.is_some()
    }

    fn risk_count(&self) -> usize {
        self.risks.as_ref().map_or(0, Vec::len)
    }
}

impl Lowering<'_, '_> {
    /// Notes an error that depends on the items of `cause`, and is never raised without one.
    pub(in crate::lower) fn may_fail(&mut self, cause: Expr) {
        if let Some(risks) = &mut self.nest.risks {
            risks.push(cause);
        }
    }

    /// The same, for reads that no value needs.
    pub(in crate::lower) fn may_fail_on(&mut self, reads: Reads) {
        if self.nest.catches_errors() {
            self.computed(false, reads);
        }
    }

    /// Runs `work`, and returns with its result an expression for the errors that it may raise.
    pub(in crate::lower) fn catching<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Expr) {
        let (risks, effects) = (self.nest.risk_count(), self.nest.effects.len());
        let calls = self.effects.call_count();
        let result = work(self);
        let errors = self.take_risks(risks);
        // An error keeps later effects from being made.
        if !self.is_empty(errors) && self.target.outside.has_stores() {
            let frame = Frame::After(vec![(errors, Role::Used)]);
            self.enclose_effects(effects, &frame);
            self.effects.enclose_calls(calls, &frame);
        }
        (result, errors)
    }

    /// Puts the effects since `mark` inside `frame`.
    fn enclose_effects(&mut self, mark: usize, frame: &Frame) {
        let effects = self.nest.effects.split_off(mark);
        for channel in Channel::ALL.into_iter().filter(|_| !effects.is_empty()) {
            let all = self.sequence(effects.iter().filter(|it| it.0 == channel).map(|it| it.1));
            let all = self.inside(frame, all);
            self.emit(channel, all);
        }
    }

    fn take_risks(&mut self, mark: usize) -> Expr {
        let risks = self.nest.risks.as_mut().map_or_else(Vec::new, |risks| risks.split_off(mark));
        self.sequence(risks)
    }

    /// Runs `work` outside all loops and conditions, for code that other places share.
    pub(in crate::lower) fn detached<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Expr) {
        let fresh = Nest::new(self.nest.catches_errors());
        let outer = std::mem::replace(&mut self.nest, fresh);
        let result = self.catching(work);
        self.release_effects();
        let catches_errors = std::mem::replace(&mut self.nest, outer).catches_errors();
        if catches_errors {
            self.nest.start_catching_errors();
        }
        result
    }

    pub(in crate::lower) fn open(&mut self, frame: Frame) {
        let index = self.nest.frames.len();
        if let Frame::Loop(condition) | Frame::Guard(condition) = frame {
            let mentioned = self.shape(condition).variables;
            for (depth, open) in self.nest.conditions.iter_mut().enumerate().take(MOST_TRACED_LOOPS)
            {
                if mentioned >> depth & 1 == 1 && open.len() < MOST_CONDITIONS {
                    open.push((index, condition));
                }
            }
        }
        if matches!(frame, Frame::Loop(_)) {
            self.nest.conditions.push(Vec::new());
        }
        self.nest.frames.push((frame, [self.nest.risk_count(), self.nest.effects.len()]));
    }

    /// Opens a loop over `source`, and returns its variable.
    pub(in crate::lower) fn open_loop(&mut self, source: Expr) -> Expr {
        let variable = self.add(Op::Variable { source });
        self.lookups.declare(variable, self.shape(source).hangs);
        let bit = 1u64.checked_shl(self.nest.conditions.len() as u32).unwrap_or(0);
        let shape = &mut self.target.core.node_mut(variable).shape;
        shape.variables |= bit;
        shape.hangs = Some((variable, Some(0)));
        self.open(Frame::Loop(variable));
        if self.nest.conditions.len() <= MOST_TRACED_LOOPS {
            return variable;
        }
        // No binding is traced through a receiver.
        self.add(Op::Receiver { operands: vec![variable], bounded: true })
    }

    /// Closes the frames above `depth` around `body`.
    pub(in crate::lower) fn close(&mut self, depth: usize, mut body: Expr) -> Expr {
        while self.nest.frames.len() > depth {
            let Some((frame, [mark, effects])) = self.nest.frames.pop() else { break };
            if matches!(frame, Frame::Loop(_)) {
                self.nest.conditions.pop();
            }
            let index = self.nest.frames.len();
            for open in self.nest.conditions.iter_mut().take(MOST_TRACED_LOOPS) {
                open.pop_if(|(frame, _)| *frame == index);
            }
            let risks = self.take_risks(mark);
            if !self.is_empty(risks) {
                let failure = self.atom(false);
                let failure = self.guarded(risks, failure);
                let risk = self.inside(&frame, failure);
                self.may_fail(risk);
            }
            self.enclose_effects(effects, &frame);
            body = self.inside(&frame, body);
        }
        body
    }

    /// All the items that `body` has under the frames above `depth`, which stay open.
    pub(in crate::lower) fn gathered(&mut self, depth: usize, body: Expr) -> Expr {
        let frames: Vec<Frame> =
            self.nest.frames[depth..].iter().map(|(frame, _)| frame.clone()).collect();
        frames.iter().rev().fold(body, |body, frame| self.inside(frame, body))
    }

    pub(in crate::lower) fn inside(&mut self, frame: &Frame, body: Expr) -> Expr {
        match frame {
            _ if self.is_empty(body) => body,
            &Frame::Loop(variable) => match *self.op(variable) {
                Op::Variable { source } if self.in_model && self.is_empty(source) => source,
                _ => self.add(Op::For { variable, body, predicate: None }),
            },
            &Frame::Guard(condition) => self.guarded(condition, body),
            Frame::After(reads) => self.after(reads.clone(), body),
        }
    }

    /// Lowers `body` inside `frame`.
    pub(in crate::lower) fn within(
        &mut self,
        frame: Frame,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let depth = self.nest.depth();
        self.open(frame);
        let body = body(self);
        self.close(depth, body)
    }

    /// `for $variable in source return body($variable)`.
    pub(in crate::lower) fn for_each(
        &mut self,
        source: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let depth = self.nest.depth();
        let variable = self.open_loop(source);
        let body = body(self, variable);
        self.close(depth, body)
    }

    /// `value`, as far as the open conditions allow the variable that it is, or is a path from.
    pub(in crate::lower) fn narrow(&mut self, value: Expr) -> Expr {
        self.narrow_within(value, MOST_STEPS)
    }

    fn narrow_within(&mut self, value: Expr, steps: usize) -> Expr {
        match *self.op(value) {
            Op::Narrowed { variable, .. } => self.narrow_within(variable, steps),
            Op::Variable { .. } => {
                let mut loops = self.nest.frames.iter().filter_map(|(frame, _)| match frame {
                    Frame::Loop(variable) => Some(*variable),
                    _ => None,
                });
                let depth =
                    loops.by_ref().take(MOST_TRACED_LOOPS).position(|variable| variable == value);
                let open = depth.map_or_else(Vec::new, |depth| self.nest.conditions[depth].clone());
                open.into_iter().fold(value, |wider, (_, condition)| {
                    self.add(Op::Narrowed { wider, variable: value, condition })
                })
            }
            Op::Step { context, axis, test, counted }
                if steps > 0 && self.shape(value).hangs.is_some() =>
            {
                let context = self.narrow_within(context, steps - 1);
                let narrowed = self.add(Op::Step { context, axis, test, counted });
                self.stands_for(narrowed, value);
                narrowed
            }
            _ => value,
        }
    }
}
