//! Static calls, and the functions that modules declare.
//!
//! A function is copied into each place that calls it. A recursive one is copied once for each
//! call from outside its cycle. Past a budget, each call site gets one copy, however it is reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::core::{Core, Expr};
use super::scope::Scope;
use super::{Expression, Lowering};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, ExprKind};

/// How many calls one expression may have copied in, and how large it may grow by that.
const MOST_COPIES: usize = 256;
const MOST_COPIED_EXPRESSIONS: usize = 20_000;

type Signature<'a> = (&'a str, &'a str, usize);
pub(super) type Declaration<'a> = (&'a ast::Module, &'a ast::FunctionDecl);

/// A copy of a function that several calls share.
#[derive(Clone)]
struct Instance {
    parameters: Vec<Expr>,
    result: Expr,
    errors: Expr,
}

pub(super) struct Declared<'a> {
    functions: FxHashMap<Signature<'a>, Declaration<'a>>,
    recursive: FxHashMap<Signature<'a>, bool>,
    /// The copies of the recursive functions that are being lowered.
    cycle: FxHashMap<Signature<'a>, Instance>,
    by_site: FxHashMap<(Signature<'a>, &'a str, Span), Instance>,
    copies: usize,
    first_expression: usize,
}

fn signature(declaration: &ast::FunctionDecl) -> Signature<'_> {
    (&declaration.name.uri, &declaration.name.local, declaration.function.parameters.len())
}

impl<'a> Declared<'a> {
    pub fn new(expression: &'a Expression, first_expression: usize) -> Self {
        let mut functions = FxHashMap::default();
        for module in expression.modules() {
            for declaration in &module.prolog.functions {
                functions.entry(signature(declaration)).or_insert((module, declaration));
            }
        }
        Self {
            functions,
            recursive: FxHashMap::default(),
            cycle: FxHashMap::default(),
            by_site: FxHashMap::default(),
            copies: 0,
            first_expression,
        }
    }

    /// How many core expressions have been made for this text.
    pub fn made(&self, core: &Core) -> usize {
        core.len() - self.first_expression
    }

    pub fn local_names(&self) -> impl Iterator<Item = &'a str> {
        self.functions.keys().map(|&(_, local, _)| local)
    }

    fn is_recursive(&mut self, function: Signature<'a>) -> bool {
        *self.recursive.entry(function).or_insert_with(|| {
            let body = |callee| self.functions.get(&callee)?.1.function.body.as_ref();
            let mut seen = FxHashSet::default();
            let mut pending = Vec::from_iter(body(function));
            while let Some(expr) = pending.pop() {
                expr.for_each_child(|child| pending.push(child));
                let callee = match &expr.kind {
                    ExprKind::Call { name, arguments } => {
                        (&*name.uri, &*name.local, arguments.len())
                    }
                    ExprKind::FunctionRef { name, arity } => (&*name.uri, &*name.local, *arity),
                    _ => continue,
                };
                if seen.insert(callee) {
                    pending.extend(body(callee));
                }
            }
            seen.contains(&function)
        })
    }
}

impl<'a> Lowering<'a, '_> {
    /// Takes one copy of a function from the budget, if there is one left.
    pub(super) fn may_copy(&mut self) -> bool {
        self.declared.copies += 1;
        self.declared.copies <= MOST_COPIES && self.places.len() <= MOST_COPIED_EXPRESSIONS
    }

    pub(super) fn static_call(
        &mut self,
        name: &'a ast::Name,
        arguments: &'a [Argument],
        scope: &Scope<'a>,
    ) -> Expr {
        let given = self.arguments(arguments, scope);
        match given.iter().copied().collect::<Option<Vec<Expr>>>() {
            Some(all) => self.call_named(name, all, scope),
            None => {
                let function = self.function_reference(name, given.len(), scope);
                self.partial_application(function, given)
            }
        }
    }

    pub(super) fn arguments(
        &mut self,
        arguments: &'a [Argument],
        scope: &Scope<'a>,
    ) -> Vec<Option<Expr>> {
        arguments
            .iter()
            .map(|argument| argument.expr().map(|expr| self.value(expr, scope)))
            .collect()
    }

    pub(super) fn call_named(
        &mut self,
        name: &'a ast::Name,
        arguments: Vec<Expr>,
        scope: &Scope<'a>,
    ) -> Expr {
        if self.in_model && *name.uri == *super::builtins::MODEL_NAMESPACE {
            return self.primitive(&name.local, arguments, scope);
        }
        let declared = self.declared.functions.get(&(&*name.uri, &*name.local, arguments.len()));
        if let Some(&declaration) = declared {
            return self.call_declared(declaration, arguments);
        }
        self.call_builtin(name, &arguments, scope)
            .unwrap_or_else(|| self.unknown_call(name, arguments))
    }

    pub(super) fn call_declared(
        &mut self,
        (module, declaration): Declaration<'a>,
        arguments: Vec<Expr>,
    ) -> Expr {
        let function = &declaration.function;
        if function.body.is_none() {
            return self.unknown_call(&declaration.name, arguments);
        }
        let key = signature(declaration);
        let recursive = self.declared.is_recursive(key);
        let site = (key, self.here.0.name(), self.here.1);
        let instance = match self.declared.cycle.get(&key).cloned() {
            Some(instance) => instance,
            None if self.may_copy() => {
                if !recursive {
                    return self.run_function(
                        &module.source,
                        function,
                        arguments,
                        &Scope::default(),
                    );
                }
                self.instantiate((module, declaration), None)
            }
            None => match self.declared.by_site.get(&site) {
                Some(instance) => instance.clone(),
                None => self.instantiate((module, declaration), Some(site)),
            },
        };
        for (&parameter, argument) in instance.parameters.iter().zip(arguments) {
            self.receive(parameter, argument);
        }
        self.may_fail(instance.errors);
        instance.result
    }

    fn instantiate(
        &mut self,
        (module, declaration): Declaration<'a>,
        site: Option<(Signature<'a>, &'a str, Span)>,
    ) -> Instance {
        let (key, function) = (signature(declaration), &declaration.function);
        let instance = Instance {
            parameters: function.parameters.iter().map(|_| self.receiver(false)).collect(),
            result: self.receiver(false),
            errors: self.receiver(false),
        };
        let starts_cycle = self.declared.cycle.is_empty();
        if self.declared.is_recursive(key) {
            self.declared.cycle.insert(key, instance.clone());
        }
        if let Some(site) = site {
            self.declared.by_site.insert(site, instance.clone());
        }
        let parameters = instance.parameters.clone();
        let (body, errors) = self.detached(|this| {
            this.run_function(&module.source, function, parameters, &Scope::default())
        });
        self.receive(instance.result, body);
        self.receive(instance.errors, errors);
        self.target.core.node_mut(instance.result).traits.updating = self.traits(body).updating;
        if starts_cycle {
            self.declared.cycle.clear();
        }
        instance
    }

    /// The body of `function`, which stands in `source`, for these arguments.
    pub(super) fn run_function(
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
            scope.bind(&parameter.name, self.coerced(argument, parameter.declared.as_ref()));
        }
        self.in_source(source, body.span, |this| {
            let result = this.tail(body, &scope);
            this.coerced(result, function.result.as_ref())
        })
    }

    /// Runs `work` on code that stands at `span` in `source`.
    pub(super) fn in_source<T>(
        &mut self,
        source: &'a std::sync::Arc<crate::source::Source>,
        span: Span,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.here, self.in_model);
        self.in_model = super::builtins::is_model(source);
        if !self.in_model {
            self.here = (source, span);
        }
        let result = work(self);
        (self.here, self.in_model) = outer;
        result
    }
}
