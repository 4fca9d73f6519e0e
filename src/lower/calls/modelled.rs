//! Calls of the functions that a table describes.

use crate::core::{Expr, Name, Op, Reads, Role};
use crate::lower::Lowering;
use crate::lower::forms::sequence_types::may_be_number;
use crate::lower::graph::scope::Scope;
use crate::models::{self, Absent, Catalogue, Entry, Outcome, PARAMETER_NAMES, Parameter};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, ns};

/// A call whose model is being lowered.
#[derive(Clone)]
pub(in crate::lower) struct Modelled<'a> {
    pub name: &'a ast::Name,
    pub arguments: Vec<Expr>,
    pub scope: Scope<'a>,
    line: &'a Entry,
}

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn call_builtin(
        &mut self,
        name: &'a ast::Name,
        given: &[Expr],
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        let result = if let (ns::XS, &[value]) = (&*name.uri, given) {
            self.computed_from_all(may_be_number(name), vec![(value, Role::Value)])
        } else if let Some(warning) = self.opaque_builtin(name, given) {
            self.opaque(name, given.to_vec(), warning)
        } else {
            self.call_in(self.catalogue, name, given, scope)?
        };
        Some(self.spelled_by_call(result, name, given))
    }

    /// The call, by the first line of `tables` that fits it. A model that calls its own function
    /// gets the next such line.
    pub(super) fn call_in(
        &mut self,
        tables: Catalogue<'a>,
        name: &'a ast::Name,
        given: &[Expr],
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        let is_open = |line| self.modelling.iter().any(|call| std::ptr::eq(call.line, line));
        let (line, parameters) = tables.lines_for(name, given.len()).find(|it| !is_open(it.0))?;
        let outcome = line.outcome().ok()?;
        let (inner, reads, required) = self.bind_arguments(&parameters, given, scope);
        // An argument may be of the wrong type or number, whatever is then done with it.
        if !name.uri.starts_with(models::MODEL_NAMESPACE) {
            let used = given.iter().map(|&value| (value, Role::Used));
            self.may_fail_on(reads.iter().copied().chain(used).collect());
        }
        let result = match outcome {
            Outcome::Atomic { number } => self.computed(number, reads),
            Outcome::Model(model) => {
                let (arguments, scope) = (given.to_vec(), scope.clone());
                self.modelling.push(Modelled { name, arguments, scope, line });
                let source = models::model_source();
                let mut result =
                    self.in_source(source, model.span, |this| this.tail(model, &inner));
                self.modelling.pop();
                // A model gives the items, but not their order.
                if self.target.outside.has_stores() && matches!(self.op(result), Op::Sequence(..)) {
                    result = self.add(Op::Alias(result));
                }
                self.after(reads, result)
            }
        };
        Some(required.into_iter().fold(result, |result, argument| self.guarded(argument, result)))
    }

    /// The scope of a model, what the call reads, and the arguments without which it gives nothing.
    fn bind_arguments(
        &mut self,
        parameters: &[Parameter],
        given: &[Expr],
        scope: &Scope<'a>,
    ) -> (Scope<'a>, Reads, Vec<Expr>) {
        let (mut reads, mut required) = (Reads::new(), Vec::new());
        let mut values = [const { Vec::new() }; PARAMETER_NAMES.len()];
        for (index, parameter) in parameters.iter().enumerate() {
            let argument = match given.get(index) {
                Some(&argument) => argument,
                None if parameter.absent == Absent::ContextItem => self.context_item(scope),
                None => self.empty(),
            };
            reads.extend(parameter.roles.iter().map(|&role| (argument, role)));
            required.extend(parameter.required.then_some(argument));
            values.get_mut(parameter.variable).into_iter().for_each(|all| all.push(argument));
        }
        let mut inner = Scope::default();
        inner.focus = scope.focus;
        // A parameter that stands for any number of arguments may have got none.
        let count = parameters.last().map_or(1, |last| last.variable + 2);
        for (local, arguments) in PARAMETER_NAMES.into_iter().zip(values).take(count) {
            inner.bind_key(("", local), self.sequence(arguments));
        }
        (inner, reads, required)
    }

    /// The warning for a built-in function that runs code which the text does not show.
    fn opaque_builtin(&self, name: &ast::Name, given: &[Expr]) -> Option<Diagnostic> {
        let help = match (name.key(), given) {
            ((ns::FN, "apply"), &[callee, array])
                if self.applied_arity(callee, array).is_none() =>
            {
                "write its arguments as [a, b]"
            }
            _ if self.catalogue.lines_for(name, given.len()).next().is_some() => return None,
            ((ns::FN, "function-lookup"), [_, _]) => "write the function as name#arity",
            ((ns::FN, "load-xquery-module"), [_] | [_, _]) => "use `import module`",
            ((ns::FN, "transform"), [_]) => "give it rules of its own with --rules",
            _ => return None,
        };
        Some(runs_unknown_code(name, given.len()).with_help(help))
    }

    /// How many arguments `apply(callee, array)` passes, if the text shows that.
    pub(super) fn applied_arity(&self, callee: Expr, array: Expr) -> Option<usize> {
        self.arity(callee).or_else(|| match self.op(array) {
            Op::Container(members) if members.iter().all(|&(key, _)| key != Name::ANY) => {
                let symbols = &self.target.symbols;
                Some(members.iter().filter(|&&(key, _)| symbols.pattern(key).is_exact()).count())
            }
            _ => None,
        })
    }
}

pub(super) fn runs_unknown_code(name: &ast::Name, arity: usize) -> Diagnostic {
    Diagnostic::new(format!(
        "{name}#{arity} runs unknown code, so it may read anything, and in an update change anything"
    ))
}
