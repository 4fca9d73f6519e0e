//! Static calls.

use super::call_graph::Declaration;
use crate::core::{Expr, Name, Role};
use crate::lower::Lowering;
use crate::lower::engines::state::assignment;
use crate::lower::graph::frames::Frame;
use crate::lower::graph::scope::Scope;
use crate::models::MODEL_NAMESPACE;
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Occurrence, SequenceType};

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn static_call(
        &mut self,
        name: &'a ast::Name,
        arguments: &'a [Argument],
        scope: &Scope<'a>,
    ) -> Expr {
        if let Some((variable, value)) = assignment(self.meaning.assignment, name, arguments) {
            return self.assign(variable, value, scope);
        }
        let given = self.arguments(arguments, scope);
        if arguments.iter().any(|argument| matches!(argument, Argument::Keyword(..))) {
            return self.call_with_keywords(name, arguments, given, scope);
        }
        match given.iter().copied().collect::<Option<Vec<Expr>>>() {
            Some(all) => self.call_named(name, all, scope),
            None => {
                let function = self.function_reference(name, given.len(), scope);
                self.partial_application(function, given)
            }
        }
    }

    pub(in crate::lower) fn arguments(
        &mut self,
        arguments: &'a [Argument],
        scope: &Scope<'a>,
    ) -> Vec<Option<Expr>> {
        arguments
            .iter()
            .map(|argument| argument.expr().map(|expr| self.value(expr, scope)))
            .collect()
    }

    pub(in crate::lower) fn call_named(
        &mut self,
        name: &'a ast::Name,
        arguments: Vec<Expr>,
        scope: &Scope<'a>,
    ) -> Expr {
        if self.in_model && name.uri.starts_with(MODEL_NAMESPACE) {
            return self.primitive(name, &arguments, scope);
        }
        // A user's table says what a function does even where it has a body.
        if let Some(result) = self.call_in(self.catalogue.own(), name, &arguments, scope) {
            return result;
        }
        let declared = self.declared.functions().get(name, arguments.len());
        if let Some(declaration) = declared.filter(|_| !self.in_model) {
            let all = self.with_defaults(declaration, arguments.iter().copied().map(Some), scope);
            return self.call_declared(declaration, all.unwrap_or(arguments));
        }
        self.call_builtin(name, &arguments, scope)
            .unwrap_or_else(|| self.unknown_call(name, arguments))
    }

    pub(in crate::lower) fn call_declared(
        &mut self,
        declaration: Declaration<'a>,
        arguments: Vec<Expr>,
    ) -> Expr {
        if !self.meaning.maps_functions {
            return self.call_once(declaration, arguments);
        }
        // It is called once for each item of an argument where it wants one.
        let mapped = declaration.1.function.parameters.iter().zip(&arguments).filter(|(it, _)| {
            matches!(it.declared, Some(SequenceType::Of(_, Occurrence::One | Occurrence::Optional)))
        });
        let counted = mapped.filter(|&(_, &argument)| self.key(argument) == Name::ANY);
        let reads = counted.map(|(_, &argument)| (argument, Role::Used)).collect();
        self.within(Frame::After(reads), |this| this.call_once(declaration, arguments))
    }

    /// The body of `function`, which stands in `source`, for these arguments.
    pub(in crate::lower) fn run_function(
        &mut self,
        source: &'a std::sync::Arc<crate::source::Source>,
        function: &'a ast::Function,
        arguments: Vec<Expr>,
        captured: &Scope<'a>,
    ) -> Expr {
        let Some(body) = &function.body else { return self.empty() };
        let mut scope = captured.clone();
        scope.focus = None;
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let value = self.coerced(argument, parameter.declared.as_ref());
            scope.bind(
                &parameter.name,
                self.converted(value, argument, parameter.declared.as_ref()),
            );
        }
        self.in_source(source, body.span, |this| {
            let given = this.tail(body, &scope);
            let result = this.coerced(given, function.result.as_ref());
            let result = this.converted(result, given, function.result.as_ref());
            if function.is_updating() { this.marked_updating(result) } else { result }
        })
    }

    /// Runs `work` on code that stands at `span` in `source`.
    pub(in crate::lower) fn in_source<T>(
        &mut self,
        source: &'a std::sync::Arc<crate::source::Source>,
        span: Span,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.here, self.in_model);
        self.in_model = crate::models::is_model(source);
        let modelling = (!self.in_model).then(|| {
            self.here = (source, span);
            std::mem::take(&mut self.modelling)
        });
        let result = work(self);
        (self.here, self.in_model) = outer;
        self.modelling.extend(modelling.into_iter().flatten());
        result
    }
}
