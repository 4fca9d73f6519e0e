//! What an expression does wherever it is evaluated, whether or not its value is used.
//!
//! An effect is wrapped in the loops and conditions around it, and joins the text's others. One in
//! code that several calls share counts as made, and each call leaves a mark that reads its conditions.

use crate::core::{Expr, Kind, Name, Op, Role};
use crate::lower::Lowering;
use crate::lower::graph::frames::{Channel, Frame};

/// Some code that is lowered once for several calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::lower) struct SharedCode(usize);

impl SharedCode {
    /// All function items that are used as values.
    pub const FUNCTION_ITEMS: Self = Self(1);
}

struct Call {
    frames: Vec<Frame>,
    caller: SharedCode,
    callee: SharedCode,
    marked: [bool; 3],
}

pub(in crate::lower) struct Effects {
    /// All effects of each channel.
    gathered: [Option<Expr>; 3],
    /// For each piece of shared code, the channels in which it has effects.
    present: Vec<[bool; 3]>,
    current: SharedCode,
    calls: Vec<Call>,
    activity: usize,
    /// Whether a later part of the text may see what an earlier one writes.
    pub are_seen: bool,
    pub has_update: bool,
    pub has_rename: bool,
}

impl Effects {
    pub fn new(are_seen: bool) -> Self {
        let (gathered, current, calls, activity) = Default::default();
        let present = vec![[false; 3]; 2];
        Self {
            gathered,
            present,
            current,
            calls,
            activity,
            are_seen,
            has_update: false,
            has_rename: false,
        }
    }

    pub fn new_code(&mut self) -> SharedCode {
        self.present.push([false; 3]);
        SharedCode(self.present.len() - 1)
    }

    /// Grows with each effect, and with each call of shared code, which may have one.
    pub fn activity(&self) -> usize {
        self.activity
    }

    pub fn call_count(&self) -> usize {
        self.calls.len()
    }

    /// Lets the calls since `mark` depend on `frame` too.
    pub fn enclose_calls(&mut self, mark: usize, frame: &Frame) {
        let own = self.calls[mark..].iter_mut().filter(|call| call.caller == self.current);
        own.for_each(|call| call.frames.push(frame.clone()));
    }
}

impl Lowering<'_, '_> {
    pub(in crate::lower) fn emit(&mut self, channel: Channel, effect: Expr) {
        if !self.is_empty(effect) {
            self.effects.activity += 1;
            self.nest.effects.push((channel, effect));
        }
    }

    /// All that the whole text does in `channel`, which is complete only when the lowering is.
    pub(in crate::lower) fn all_effects(&mut self, channel: Channel) -> Expr {
        let known = self.effects.gathered[channel as usize];
        let all = known.unwrap_or_else(|| self.receiver(false));
        *self.effects.gathered[channel as usize].insert(all)
    }

    /// The same, or nothing where nothing has asked for them or added to them.
    pub(in crate::lower) fn effects_so_far(&mut self, channel: Channel) -> Expr {
        self.effects.gathered[channel as usize].unwrap_or_else(|| self.empty())
    }

    /// Hands on the effects that no frame is around any more.
    pub(in crate::lower) fn release_effects(&mut self) {
        for (channel, effect) in std::mem::take(&mut self.nest.effects) {
            self.effects.present[self.effects.current.0][channel as usize] = true;
            let all = self.all_effects(channel);
            self.receive(all, effect);
        }
    }

    /// Lowers `code`, and returns with its result the errors that it may raise.
    pub(in crate::lower) fn shared(
        &mut self,
        code: SharedCode,
        work: impl FnOnce(&mut Self) -> Expr,
    ) -> (Expr, Expr) {
        let outer = std::mem::replace(&mut self.effects.current, code);
        let result = self.detached(work);
        self.effects.current = outer;
        result
    }

    /// Notes a call of `callee` here. Whether it is made also depends on `choice`.
    pub(in crate::lower) fn note_call(&mut self, callee: SharedCode, choice: Option<Expr>) {
        self.effects.activity += 1;
        if self.target.outside.has_stores() {
            let choice = choice.map(|choice| Frame::After(vec![(choice, Role::Used)]));
            let frames = self.nest.open_frames().cloned().chain(choice).collect();
            let caller = self.effects.current;
            self.effects.calls.push(Call { frames, caller, callee, marked: [false; 3] });
        }
    }

    /// Makes the updates among `items`, as a function from outside may return them.
    pub(in crate::lower) fn emit_updates_among(&mut self, items: Expr) {
        if self.meaning.is_database {
            let test = self.target.symbols.test(Kind::Pending, Name::ANY);
            let axis = crate::core::Axis::Itself;
            let updates = self.add(Op::Step { context: items, axis, test, counted: false });
            self.emit(Channel::Writes, updates);
        }
    }

    /// Lowers `work`, and returns the updates that it returns or makes.
    pub(in crate::lower) fn updates_of(&mut self, work: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (effects, calls) = (self.nest.effects.len(), self.effects.calls.len());
        let mut updates = vec![work(self)];
        let made = self.nest.effects[effects..].iter().filter(|it| it.0 == Channel::Writes);
        updates.extend(made.map(|&(_, update)| update));
        if self.effects.calls.len() > calls {
            updates.push(self.all_effects(Channel::Writes));
        }
        self.sequence(updates)
    }

    /// Marks the calls of shared code that has effects. Gives whether there was one left to mark.
    pub(in crate::lower) fn mark_calls(&mut self) -> bool {
        let mut has_marked = false;
        for index in 0..self.effects.calls.len() {
            for channel in Channel::ALL {
                let Effects { calls, present, .. } = &mut self.effects;
                let (call, at) = (&mut calls[index], channel as usize);
                if call.marked[at] || !present[call.callee.0][at] {
                    continue;
                }
                (call.marked[at], present[call.caller.0][at], has_marked) = (true, true, true);
                let (frames, mark) = (call.frames.clone(), self.atom(false));
                let mark = frames.iter().rev().fold(mark, |body, frame| self.inside(frame, body));
                let all = self.all_effects(channel);
                self.receive(all, mark);
            }
        }
        has_marked
    }
}
