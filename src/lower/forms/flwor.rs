//! FLWOR and quantified expressions.

use crate::core::{Expr, Op, Role};
use crate::lower::Lowering;
use crate::lower::graph::frames::Frame;
use crate::lower::graph::scope::Scope;
use crate::syntax::ast::{self, ClauseKind};

/// A FLWOR expression, as far as it has been lowered.
struct Stream<'a> {
    /// How many frames lie outside it.
    depth: usize,
    scope: Scope<'a>,
    names: Vec<&'a ast::Name>,
    /// Whether one of its loops is over nothing.
    is_idle: bool,
}

impl<'a> Stream<'a> {
    fn new(depth: usize, scope: &Scope<'a>) -> Self {
        Self { depth, scope: scope.clone(), names: Vec::new(), is_idle: false }
    }

    fn bind(&mut self, name: &'a ast::Name, value: Expr) {
        self.scope.bind(name, value);
        self.names.push(name);
    }
}

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn flwor(
        &mut self,
        clauses: &'a [ast::Clause],
        body: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let mut stream = Stream::new(self.nest.depth(), scope);
        for clause in clauses {
            self.at(clause.span, |this| this.clause(&clause.kind, &mut stream));
        }
        // A model says "only if" with a loop. What does not apply leaves no address and no warning.
        let is_skipped = stream.is_idle && self.in_model;
        let body = if is_skipped { self.empty() } else { self.tail(body, &stream.scope) };
        self.close(stream.depth, body)
    }

    fn clause(&mut self, clause: &'a ClauseKind, stream: &mut Stream<'a>) {
        match clause {
            ClauseKind::For { binding, allowing_empty, position } => {
                let source = self.bound_value(binding, &stream.scope);
                let counter = self.counter(source);
                // The counter stands in for the empty sequence: no path leads anywhere from it.
                let items = if *allowing_empty { self.sequence([source, counter]) } else { source };
                stream.is_idle |= self.is_empty(items);
                let variable = self.open_loop(items);
                stream.bind(&binding.name, variable);
                position.iter().for_each(|name| stream.bind(name, counter));
            }
            ClauseKind::Let(binding) => {
                let value = self.bound_value(binding, &stream.scope);
                let value = binding.declared.iter().fold(value, |it, of| self.declared_as(it, of));
                let choice = self.choice_of(binding, value, &stream.scope);
                let variable = self.let_variable(value);
                stream.scope.bind_chosen(binding.name.key(), variable, choice);
                stream.names.push(&binding.name);
            }
            ClauseKind::Where(condition) => {
                let condition = self.lower_condition(condition, &stream.scope);
                self.open(Frame::Guard(condition));
            }
            ClauseKind::OrderBy(keys) => {
                let reads = self.operands(keys, Role::Value, &stream.scope);
                self.may_fail_on(reads.clone());
                self.open(Frame::After(reads));
            }
            ClauseKind::Count(name) => {
                let one = self.atom(false);
                let tuples = self.gathered(stream.depth, one);
                let counter = self.counter(tuples);
                stream.bind(name, counter);
            }
            ClauseKind::GroupBy(keys) => self.group_by(keys, stream),
            ClauseKind::Window(window) => self.window(window, stream),
        }
    }

    /// A variable for `value`. A path or a plain item needs no expression of its own.
    pub(super) fn let_variable(&mut self, value: Expr) -> Expr {
        match self.op(value) {
            Op::For { .. } | Op::Sequence(..) => self.add(Op::Alias(value)),
            _ => value,
        }
    }

    fn bound_value(&mut self, binding: &'a ast::Binding, scope: &Scope<'a>) -> Expr {
        let value = self.value(&binding.value, scope);
        binding.declared.iter().for_each(|declared| self.check_type(value, declared));
        self.bound_as(value, binding.declared.as_ref())
    }

    /// A number that depends on how many items `sequence` has, and in which order.
    pub(in crate::lower) fn counter(&mut self, sequence: Expr) -> Expr {
        let literal = crate::core::Name::ANY;
        self.add_reading(Op::Atom { number: true, literal }, vec![(sequence, Role::Used)])
    }

    /// Grouping uses every binding, and leaves each other variable holding a sequence.
    fn group_by(&mut self, keys: &'a [ast::Name], stream: &mut Stream<'a>) {
        let values = keys.iter().filter_map(|key| stream.scope.get(key.key()));
        let reads = values.map(|value| (value, Role::Value)).collect();
        let key = self.computed(true, reads);
        let mut gathered = Vec::new();
        for name in &stream.names {
            if let Some(value) = stream.scope.get(name.key()) {
                let value = self.narrow(value);
                gathered.push((*name, self.gathered(stream.depth, value)));
            }
        }
        let all_keys = self.close(stream.depth, key);
        self.open_loop(all_keys);
        gathered.into_iter().for_each(|(name, all)| stream.scope.bind(name, all));
        let key = self.counter(all_keys);
        keys.iter().for_each(|name| stream.scope.bind(name, key));
    }

    /// Each variable of a window holds some of the sequence, and all of that decides which.
    fn window(&mut self, window: &'a ast::Window, stream: &mut Stream<'a>) {
        let source = self.bound_value(&window.binding, &stream.scope);
        let all = self.add(Op::Receiver { operands: vec![source], bounded: true });
        let counter = self.counter(all);
        let mut reads = vec![(all, Role::Used)];
        for condition in [&window.start].into_iter().chain(&window.end) {
            let items = [&condition.current, &condition.previous, &condition.next];
            items.into_iter().flatten().for_each(|name| stream.bind(name, all));
            condition.position.iter().for_each(|name| stream.bind(name, counter));
            reads.push((self.lower_condition(&condition.when, &stream.scope), Role::Used));
        }
        // A window is made even if its `end` never holds, so no condition guards it.
        let boundaries = self.computed(false, reads);
        let boundaries = self.guarded(all, boundaries);
        self.open_loop(boundaries);
        stream.bind(&window.binding.name, all);
    }

    pub(in crate::lower) fn quantified(
        &mut self,
        every: bool,
        bindings: &'a [ast::Binding],
        condition: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let depth = self.nest.depth();
        let mut scope = scope.clone();
        for binding in bindings {
            let source = self.bound_value(binding, &scope);
            let variable = self.open_loop(source);
            scope.bind(&binding.name, variable);
        }
        let holds = self.lower_condition(condition, &scope);
        if every {
            // `every` looks for a binding where the condition fails, which any may be.
            let fails = self.computed(false, vec![(holds, Role::Used)]);
            let failures = self.close(depth, fails);
            return self.computed(false, vec![(failures, Role::Used)]);
        }
        let witnesses = self.close(depth, holds);
        self.truth(witnesses)
    }
}
