//! A whole text: its entry, and what it reads or changes whatever it returns.

use crate::core::{Expr, Op};
use crate::lower::graph::frames::Channel;
use crate::lower::graph::scope::Scope;
use crate::lower::{Category, Lowering, Purpose};
use crate::sorting::Order;
use crate::source::Diagnostic;
use crate::syntax::Expression;
use crate::syntax::ast::Revalidation;

/// A text, once all its parts are lowered.
#[derive(Clone, Copy)]
pub(super) struct Whole {
    pub value: Expr,
    /// What it can stand as.
    pub category: Category,
    /// Whether its result is wanted, and not its writes.
    pub is_query: bool,
}

impl<'a> Lowering<'a, '_> {
    /// The expression that stands for all of `expression`.
    pub(super) fn whole(&mut self, expression: &'a Expression) -> (Expr, Whole) {
        let upset = self.upsetting_options(expression);
        let values = [self.entry(expression), self.later_statements(expression, None), upset];
        let value = self.sequence(values);
        self.finish(value);
        self.unused_globals();
        self.finish(value);

        let has_effects = self.meaning.is_database || self.effects.has_update;
        let category = match self.category(value) {
            Category::Update => Category::Update,
            _ if self.target.purpose == Purpose::Alone && self.effects.has_update => {
                Category::Update
            }
            _ if has_effects => Category::Either,
            category => category,
        };
        let is_query = match self.target.purpose {
            Purpose::Alone => category != Category::Update,
            purpose => purpose == Purpose::Result,
        };
        let whole = Whole { value, category, is_query };
        let body = self.put_together(expression, whole);
        self.finish(body);
        (body, whole)
    }

    /// The result or the writes of `expression`, with what it reads and does in any case.
    pub(super) fn put_together(&mut self, expression: &'a Expression, whole: Whole) -> Expr {
        let Whole { value, category, is_query } = whole;
        let [writes, mutations, outputs] = Channel::ALL.map(|channel| self.effects_so_far(channel));
        let mut parts = match (is_query, self.meaning.is_database) {
            (true, _) if self.effects.are_seen => vec![value, outputs, self.counter(writes)],
            (true, _) => vec![value, outputs],
            (false, true) => vec![writes, mutations],
            (false, false) => vec![value, writes, mutations],
        };
        // `fn:put` may leave a document in which a path matches that the schema rules out.
        parts.extend(self.outside.files);
        if !is_query || category == Category::Update {
            parts.push(self.revalidation(expression, category));
        }
        parts.push(self.unknown_effects());
        self.sequence(parts)
    }

    /// The warning for a text of so many expressions, if only its stores are to be told apart.
    pub(super) fn too_large(&self, expressions: usize) -> Option<Diagnostic> {
        // Little can be proved of a text with an unknown call, however closely it is followed.
        let most = self.target.most_expressions / if self.unknown_calls.is_empty() { 1 } else { 4 };
        (self.meaning.is_database && expressions > most).then(|| {
            let message = format!("this has over {most} operations, so it is only told which documents it reads and writes");
            Diagnostic::new(message).with_help("--budget raises that, by 1 for each 1000")
        })
    }

    /// The body of a main module, or a call of one function with its parameters as externals.
    fn entry(&mut self, expression: &'a Expression) -> Expr {
        let Some(declaration) = expression.function() else {
            return self.body_of(expression, &Scope::default());
        };
        let parameters = declaration.function.parameters.iter().enumerate();
        let arguments = parameters.map(|(index, parameter)| {
            let (name, declared) = (&parameter.name, parameter.declared.as_ref());
            let may_be_stored = index < expression.stored_parameters();
            self.at(name.span, |this| this.external(name, declared, may_be_stored))
        });
        let arguments = arguments.collect();
        self.call_declared((expression.module(), declaration), arguments)
    }

    /// Lowers what was put off, until nothing that `value` or an effect refers to is left.
    fn finish(&mut self, value: Expr) {
        self.release_effects();
        loop {
            let effects = Channel::ALL.map(|channel| self.effects_so_far(channel));
            let has_finished = self.finish_function_items([value].into_iter().chain(effects));
            if !self.mark_calls() && !has_finished {
                return;
            }
        }
    }

    fn revalidation(&mut self, expression: &'a Expression, category: Category) -> Expr {
        let mode = expression.module().prolog.revalidation;
        let updates = category == Category::Update || self.effects.has_update;
        if !updates || mode.is_none_or(|mode| mode == Revalidation::Skip) {
            return self.empty();
        }
        self.here = (expression.source(), expression.location().span());
        let message = "revalidation adds defaults and types, so this may change anything";
        self.warn(Diagnostic::new(message).with_help("declare revalidation skip"));
        self.add(Op::UnknownUpdate)
    }

    /// A call that is never needed is still made. In a database, the rest may see what it does.
    fn unknown_effects(&mut self) -> Expr {
        let mut calls: Vec<Expr> = self.unknown_calls.keys().copied().collect();
        calls.order();
        let (never, calls) = (self.empty(), self.sequence(calls));
        if self.meaning.is_database { calls } else { self.guarded(never, calls) }
    }
}
