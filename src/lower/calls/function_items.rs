//! Function items, and dynamic calls.
//!
//! Where the text shows which function is called, it is copied in like a declared one. Otherwise
//! the rules find out which items reach the call.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::core::{Expr, Kind, Op, Role};
use crate::lower::Lowering;
use crate::lower::engines::effects::SharedCode;
use crate::lower::engines::evaluation::Program;
use crate::lower::graph::scope::Scope;
use crate::models::{is_model, model_source};
use crate::source::{Source, Span};
use crate::syntax::ast::{self, Argument, SequenceType};
use crate::syntax::with_stack;

/// The most parameters that a reference such as `concat#9` may have.
const MOST_PARAMETERS: usize = 1_000;

#[derive(Clone)]
enum Callable<'a> {
    Inline(&'a Arc<Source>, &'a ast::Function, Scope<'a>),
    Named(&'a ast::Name, Scope<'a>),
    /// A function with some of its arguments.
    Partial(Expr, Vec<Option<Expr>>),
    /// A function whose arguments and result are converted to these types.
    Coerced(Expr, &'a [SequenceType], &'a SequenceType),
}

/// What each function item does, and where it was made.
type Made<'a> = (Callable<'a>, (&'a Arc<Source>, Span), Program);

#[derive(Default)]
pub(in crate::lower) struct FunctionItems<'a> {
    made: FxHashMap<Expr, Made<'a>>,
    /// The inline functions whose bodies are being copied in.
    running: Vec<&'a ast::Function>,
}

impl FunctionItems<'_> {
    /// Whether `item` is called from inside itself, so that copying it in would never end.
    fn is_running(&self, item: Expr) -> bool {
        let Some((Callable::Inline(source, function, _), ..)) = self.made.get(&item) else {
            return false;
        };
        !is_model(source) && self.running.iter().any(|open| std::ptr::eq(*open, *function))
    }
}

impl<'a> Lowering<'a, '_> {
    fn function_item(&mut self, arity: usize, callable: Callable<'a>) -> Expr {
        let reads = match callable {
            Callable::Partial(inner, _) | Callable::Coerced(inner, ..) => vec![(inner, Role::Used)],
            Callable::Inline(..) | Callable::Named(..) => Vec::new(),
        };
        let parameters = (0..arity).map(|_| self.receiver(false)).collect();
        let item = self.add_reading(Op::Function { parameters, body: None }, reads);
        self.items.made.insert(item, (callable, self.here, self.programs.current));
        item
    }

    pub(in crate::lower) fn inline_function(
        &mut self,
        function: &'a ast::Function,
        scope: &Scope<'a>,
    ) -> Expr {
        let source = if self.in_model { model_source() } else { self.here.0 };
        self.function_item(
            function.parameters.len(),
            Callable::Inline(source, function, scope.clone()),
        )
    }

    pub(in crate::lower) fn function_reference(
        &mut self,
        name: &'a ast::Name,
        arity: usize,
        scope: &Scope<'a>,
    ) -> Expr {
        if arity > MOST_PARAMETERS {
            return self.unknown_call(name, Vec::new());
        }
        self.function_item(arity, Callable::Named(name, scope.clone()))
    }

    pub(in crate::lower) fn partial_application(
        &mut self,
        function: Expr,
        given: Vec<Option<Expr>>,
    ) -> Expr {
        let missing = given.iter().filter(|argument| argument.is_none()).count();
        // An engine may convert the given arguments at once.
        self.may_fail_on(
            given.iter().flatten().map(|&argument| (argument, Role::Subtree)).collect(),
        );
        self.function_item(missing, Callable::Partial(function, given))
    }

    pub(in crate::lower) fn coerced_function(
        &mut self,
        function: Expr,
        parameters: &'a [SequenceType],
        result: &'a SequenceType,
    ) -> Expr {
        let coerced =
            self.function_item(parameters.len(), Callable::Coerced(function, parameters, result));
        // In BaseX, a map stays a map.
        if self.arity(function).is_some() { coerced } else { self.sequence([coerced, function]) }
    }

    /// BaseX converts no argument for a function that would take it as it is.
    fn maybe_coerced(&mut self, value: Expr, wanted: &'a SequenceType) -> Expr {
        let coerced = self.coerced(value, Some(wanted));
        let is_atomic = |expr| self.shape(expr).kinds == Kind::Atomic.into();
        if is_atomic(coerced) && !is_atomic(value) {
            self.sequence([value, coerced])
        } else {
            coerced
        }
    }

    pub(in crate::lower) fn dynamic_call(
        &mut self,
        function: &'a ast::Expr,
        arguments: &'a [Argument],
        updating: bool,
        scope: &Scope<'a>,
    ) -> Expr {
        let callee = self.value(function, scope);
        let given = self.arguments(arguments, scope);
        let Some(all) = given.iter().copied().collect() else {
            return self.partial_application(callee, given);
        };
        let result = self.apply(callee, all);
        if updating { self.marked_updating(result) } else { result }
    }

    /// How many arguments `callee` takes, if the text shows which function it is.
    pub(in crate::lower) fn arity(&self, callee: Expr) -> Option<usize> {
        match self.op(callee) {
            Op::Function { parameters, .. } => Some(parameters.len()),
            _ => None,
        }
    }

    /// `callee(arguments…)`
    pub(in crate::lower) fn apply(&mut self, callee: Expr, arguments: Vec<Expr>) -> Expr {
        if self.arity(callee) == Some(arguments.len())
            && !self.items.is_running(callee)
            && self.may_copy()
        {
            return self.run_item(callee, arguments);
        }
        self.may_fail_on(vec![(callee, Role::Used)]);
        // A model tries each number of arguments that its function may pass.
        if self.in_model && self.arity(callee).is_some_and(|arity| arity != arguments.len()) {
            return self.empty();
        }
        // Maps and arrays are functions of their keys, and an unknown function is kept like a map.
        let member = match *arguments {
            _ if self.arity(callee).is_some() => self.empty(),
            [key] => self.lookup(callee, Some(key)),
            _ => self.lookup(callee, None),
        };
        if matches!(self.op(callee), Op::Container(_)) {
            return member;
        }
        let result = self.add(Op::Call { callee, arguments });
        self.may_fail(result);
        self.note_call(SharedCode::FUNCTION_ITEMS, Some(callee));
        self.emit_updates_among(member);
        self.sequence([result, member])
    }

    fn run_item(&mut self, item: Expr, arguments: Vec<Expr>) -> Expr {
        let Some((callable, place, program)) = self.items.made.get(&item).cloned() else {
            return self.empty();
        };
        with_stack(|| {
            self.in_program(program, |this| this.run_callable(callable, place, arguments))
        })
    }

    fn run_callable(
        &mut self,
        callable: Callable<'a>,
        (source, span): (&'a Arc<Source>, Span),
        arguments: Vec<Expr>,
    ) -> Expr {
        match callable {
            Callable::Inline(source, function, scope) => {
                self.items.running.push(function);
                let result = self.run_function(source, function, arguments, &scope);
                self.items.running.pop();
                result
            }
            Callable::Named(name, scope) => {
                self.in_source(source, span, |this| this.call_named(name, arguments, &scope))
            }
            Callable::Partial(inner, given) => {
                let mut rest = arguments.into_iter();
                let all = given
                    .into_iter()
                    .filter_map(|argument| argument.or_else(|| rest.next()))
                    .collect();
                self.apply(inner, all)
            }
            Callable::Coerced(inner, parameters, result) => {
                let arguments = arguments.into_iter().zip(parameters);
                let arguments = arguments.map(|(value, wanted)| self.maybe_coerced(value, wanted));
                let arguments = arguments.collect();
                let value = self.apply(inner, arguments);
                self.coerced(value, Some(result))
            }
        }
    }

    /// Gives a body to each function item that `roots` use as a value, and says if there was one.
    pub(in crate::lower) fn finish_function_items(
        &mut self,
        roots: impl IntoIterator<Item = Expr>,
    ) -> bool {
        if self.items.made.is_empty() || self.error.is_some() {
            return false;
        }
        let mut items = self.target.core.reachable(roots);
        items.retain(|&item| matches!(self.op(item), Op::Function { body: None, .. }));
        items.iter().for_each(|&item| self.finish_function_item(item));
        !items.is_empty()
    }

    fn finish_function_item(&mut self, item: Expr) {
        let Op::Function { parameters, .. } = self.op(item).clone() else { return };
        if let Some(&(_, place, _)) = self.items.made.get(&item) {
            self.here = place;
        }
        // A built-in function may call it with atomic values, as `parse-json` does its fallback.
        let atom = self.atom(false);
        parameters.iter().for_each(|&parameter| self.receive(parameter, atom));
        let (result, errors) =
            self.shared(SharedCode::FUNCTION_ITEMS, |this| this.run_item(item, parameters.clone()));
        // An error is one more item that the call may give.
        let failure = if self.is_empty(errors) { errors } else { self.counter(errors) };
        let body = Some(self.sequence([result, failure]));
        self.target.core.node_mut(item).op = Op::Function { parameters, body };
    }
}
