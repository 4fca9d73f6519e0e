//! Static calls.
//!
//! A function is copied into each place that calls it. A recursive one is copied once for each
//! call from outside its cycle. Past a budget, each call site gets one copy, however it is reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::call_graph::{Declaration, Functions, Signature, signature};
use crate::core::{Core, Expr};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::source::Span;
use crate::syntax::Expression;
use crate::syntax::ast::{self, Argument, Occurrence, SequenceType};

/// How many calls one expression may have copied in, and how large it may grow by that.
const MOST_COPIES: usize = 256;
const MOST_COPIED_EXPRESSIONS: usize = 20_000;

/// A copy of a function that several calls share.
#[derive(Clone)]
struct Instance {
    parameters: Vec<Expr>,
    result: Expr,
    errors: Expr,
}

pub(in crate::lower) struct Declared<'a> {
    functions: Functions<'a>,
    /// For each cycle of functions that is being lowered, the copies of its members.
    cycles: FxHashMap<usize, FxHashMap<Signature<'a>, Instance>>,
    by_site: FxHashMap<Site<'a>, Instance>,
    /// The parameters of those copies whose types allow exactly one item.
    single: FxHashSet<Expr>,
    copies: usize,
    first_expression: usize,
}

/// A function, and the text and the place that call it.
type Site<'a> = (Signature<'a>, &'a str, Span);

impl<'a> Declared<'a> {
    pub fn new(expression: &'a Expression, first_expression: usize) -> Self {
        Self {
            functions: Functions::new(expression),
            cycles: FxHashMap::default(),
            by_site: FxHashMap::default(),
            single: FxHashSet::default(),
            copies: 0,
            first_expression,
        }
    }

    /// How many core expressions have been made for this text.
    pub fn made(&self, core: &Core) -> usize {
        core.len() - self.first_expression
    }

    pub fn functions(&self) -> &Functions<'a> {
        &self.functions
    }

    pub fn holds_one_item(&self, value: Expr) -> bool {
        self.single.contains(&value)
    }
}

impl<'a> Lowering<'a, '_> {
    /// Takes one copy of a function from the budget, if there is one left.
    pub(in crate::lower) fn may_copy(&mut self) -> bool {
        self.declared.copies += 1;
        self.declared.copies <= MOST_COPIES && self.places.len() <= MOST_COPIED_EXPRESSIONS
    }

    pub(in crate::lower) fn static_call(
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
        if self.in_model && *name.uri == *crate::models::MODEL_NAMESPACE {
            return self.primitive(&name.local, arguments, scope);
        }
        let declared = self.declared.functions.get(name, arguments.len());
        if let Some(declaration) = declared.filter(|_| !self.in_model) {
            return self.call_declared(declaration, arguments);
        }
        self.call_builtin(name, &arguments, scope)
            .unwrap_or_else(|| self.unknown_call(name, arguments))
    }

    pub(in crate::lower) fn call_declared(
        &mut self,
        (module, declaration): Declaration<'a>,
        arguments: Vec<Expr>,
    ) -> Expr {
        let function = &declaration.function;
        if function.body.is_none() {
            let call = self.unknown_call(&declaration.name, arguments);
            return if function.is_updating() { self.marked_updating(call) } else { call };
        }
        let key = signature(declaration);
        let cycle = self.declared.functions.cycle(key);
        let site = (key, self.here.0.name(), self.here.1);
        let open = cycle.and_then(|cycle| self.declared.cycles.get(&cycle)?.get(&key));
        let instance = match open.cloned() {
            Some(instance) => instance,
            None if self.may_copy() => {
                if cycle.is_none() {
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
        site: Option<Site<'a>>,
    ) -> Instance {
        let (key, function) = (signature(declaration), &declaration.function);
        let instance = Instance {
            parameters: function.parameters.iter().map(|_| self.receiver(false)).collect(),
            result: self.receiver(false),
            errors: self.receiver(false),
        };
        for (declared, &parameter) in function.parameters.iter().zip(&instance.parameters) {
            if let Some(SequenceType::Of(_, Occurrence::One)) = declared.declared {
                self.declared.single.insert(parameter);
            }
        }
        self.target.core.node_mut(instance.result).shape.updating = function.is_updating();
        let cycle = self.declared.functions.cycle(key);
        let started = cycle.filter(|cycle| !self.declared.cycles.contains_key(cycle));
        if let Some(cycle) = cycle {
            self.declared.cycles.entry(cycle).or_default().insert(key, instance.clone());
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
        self.target.core.node_mut(instance.result).shape.updating = self.shape(body).updating;
        if let Some(cycle) = started {
            self.declared.cycles.remove(&cycle);
        }
        instance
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
            scope.bind(&parameter.name, self.coerced(argument, parameter.declared.as_ref()));
        }
        self.in_source(source, body.span, |this| {
            let result = this.tail(body, &scope);
            let result = this.coerced(result, function.result.as_ref());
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
        if !self.in_model {
            self.here = (source, span);
        }
        let result = work(self);
        (self.here, self.in_model) = outer;
        result
    }
}
