//! Expands every name of a parsed module, checks its variables and bounds its depth.

mod exprs;
mod focus;
mod names;
mod own_names;
mod scope;
mod types;

use std::sync::Arc;

use scope::Scope;

use super::ast::{
    Annotation, Expr, ExprKind, Function, MAX_DEPTH, Module, Name, Naming, Prolog, ns,
};
use super::desugar::{At, take};
use super::errors::too_deep;
use super::with_stack;
use crate::dialect::{Feature, Syntax};
use crate::source::{Error, Location, Result, Source, Span, nearest};
use focus::Focus;
use names::Unprefixed;
use types::Fit;

struct Resolver {
    source: Arc<Source>,
    syntax: &'static Syntax,
    naming: Naming,
    focus: Focus,
    /// How many constructors around this place declare namespaces.
    declaring_constructors: usize,
    /// The empty prefix stands for the default element namespace.
    prefixes: Scope,
    function_namespace: Arc<str>,
    variables: Scope,
    /// The namespaces in which other files may declare variables.
    shared_namespaces: Vec<String>,
    foreign_variables: Vec<Name>,
    /// Whether variables may come from the place that evaluates the text.
    is_open: bool,
    /// Whether neither a caller nor a call can declare a variable for this module.
    is_closed_library: bool,
    /// Whether a variable that is not declared is no static error here.
    late_errors: bool,
    depth: usize,
}

/// The finished module, and the variables that it leaves to other modules to declare.
pub(super) fn resolve(mut module: Module, is_open: bool) -> Result<(Module, Vec<Name>)> {
    own_names::collect(&mut module);
    let (syntax, naming) = (module.dialect.syntax(), &module.prolog.naming);
    let function_namespace =
        syntax.unaliased(naming.function_namespace.as_deref().unwrap_or(ns::FN));
    let imported = module.prolog.module_imports.iter().map(|import| &import.namespace);
    let mut resolver = Resolver {
        source: Arc::clone(&module.source),
        syntax,
        naming: naming.clone(),
        focus: Focus::Item,
        declaring_constructors: 0,
        prefixes: Scope::default(),
        function_namespace: function_namespace.into(),
        variables: Scope::default(),
        shared_namespaces: imported.chain(&module.namespace).cloned().collect(),
        foreign_variables: Vec::new(),
        is_open,
        is_closed_library: module.namespace.is_some()
            && !module.source.text().contains("declare-variable"),
        late_errors: false,
        depth: 0,
    };
    syntax
        .prefixes()
        .for_each(|(prefix, uri)| resolver.prefixes.bind(prefix, syntax.unaliased(&uri).into()));
    resolver.declare_prefixes(&naming.namespaces);
    resolver.check_default_namespace()?;
    resolver.prolog(&mut module.prolog)?;
    resolver.exprs(&mut module.body)?;
    module.prolog.naming = resolver.naming;
    Ok((module, resolver.foreign_variables))
}

/// The error for a use of `name`, where the variables with the local names `declared` are in scope.
pub(super) fn undeclared_variable<'a>(
    source: &Arc<Source>,
    name: &Name,
    declared: impl IntoIterator<Item = &'a str>,
) -> Error {
    let help = match nearest(&name.local, declared) {
        Some(local) if local == name.local => format!("there is a `${local}` in another namespace"),
        Some(local) => format!("did you mean `${}`?", Name { local: local.into(), ..name.clone() }),
        None => format!("if the caller gives its value, add `declare variable ${name} external;`"),
    };
    Error::new(format!("the variable `${name}` is not declared"))
        .at(Location::new(source, name.span))
        .with_code("XPST0008")
        .with_help(help)
}

impl Resolver {
    fn prolog(&mut self, prolog: &mut Prolog) -> Result<()> {
        for variable in &mut prolog.variables {
            self.name(&mut variable.name, Unprefixed::Nothing)?;
            self.own_variable(&mut variable.name);
            self.variables.bind(&variable.name.local, Arc::clone(&variable.name.uri));
        }
        for variable in &mut prolog.variables {
            self.annotations(&mut variable.annotations)?;
            self.declared(variable.declared.as_mut(), variable.value.as_mut(), variable.span)?;
            if variable.external && self.syntax.inputs.contains(variable.name.key()) {
                let at = At(variable.span);
                let given = at.call(ns::SYNTAX, "input", Vec::new());
                variable.external = false;
                variable.value = Some(match variable.value.take() {
                    Some(default) => at.sequence(vec![given, default]),
                    None => given,
                });
            }
        }
        if let Some(item) = &mut prolog.context_item {
            self.declared(item.declared.as_mut(), item.value.as_mut(), item.span)?;
        }
        self.late_errors = self.syntax.has(Feature::LateVariableErrors);
        for declaration in &mut prolog.functions {
            self.function_name(&mut declaration.name, declaration.function.parameters.len())?;
            self.function(&mut declaration.function, declaration.span)?;
        }
        self.late_errors = false;
        prolog.options.iter_mut().try_for_each(|(name, _)| self.name(name, Unprefixed::XQuery))
    }

    fn function(&mut self, function: &mut Function, span: Span) -> Result<()> {
        self.annotations(&mut function.annotations)?;
        self.exprs(function.parameters.iter_mut().flat_map(|parameter| &mut parameter.default))?;
        self.scoped(|this| {
            let mut coerced = Vec::new();
            for parameter in &mut function.parameters {
                let fit = this.types(&mut parameter.declared, span)?;
                this.bind([&mut parameter.name])?;
                coerced.extend((fit == Fit::Unknown).then(|| parameter.name.clone()));
            }
            this.declared(function.result.as_mut(), function.body.as_mut(), span)?;
            let Some(body) = &mut function.body else { return Ok(()) };
            for name in coerced {
                let at = At(body.span);
                let mut value = at.expr(ExprKind::Variable(name.clone()));
                at.coerce(&mut value);
                *body = at.expr(at.let_in(name, value, take(body)));
            }
            Ok(())
        })
    }

    fn annotations(&self, annotations: &mut [Annotation]) -> Result<()> {
        annotations.iter_mut().try_for_each(|each| self.name(&mut each.name, Unprefixed::XQuery))
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a mut Expr>) -> Result<()> {
        exprs.into_iter().try_for_each(|expr| self.expr(expr))
    }

    /// Brings variables into scope.
    fn bind<'a>(&mut self, names: impl IntoIterator<Item = &'a mut Name>) -> Result<()> {
        for name in names {
            self.name(name, Unprefixed::Nothing)?;
            self.variables.bind(&name.local, Arc::clone(&name.uri));
        }
        Ok(())
    }

    fn is_bound(&self, (uri, local): (&str, &str)) -> bool {
        self.variables.get(local).iter().rev().any(|bound| **bound == *uri)
    }

    /// Gives what stands for the variable, if it is one that the engine binds.
    fn variable(&mut self, name: &mut Name) -> Result<Option<ExprKind>> {
        self.name(name, Unprefixed::Nothing)?;
        if !self.is_bound(name.key()) {
            self.own_variable(name);
        }
        if self.is_bound(name.key()) {
            return Ok(None);
        }
        if self.syntax.inputs.contains(name.key()) {
            return Ok(Some(At(name.span).syntax_call("input", Vec::new())));
        }
        if self.syntax.error_variables.contains(name.key()) && self.is_bound((ns::ERR, "code")) {
            return Ok(Some(At(name.span).error_details(name.local == "map")));
        }
        // The lowering takes a variable that it cannot find to hold anything.
        if self.is_open || self.syntax.bound_by_calls.contains(name.key()) {
            return Ok(None);
        }
        // Engines let a module see what its imports import.
        let is_shared = (!self.syntax.is_standard() && !name.uri.is_empty())
            || self.shared_namespaces.iter().any(|uri| **uri == *name.uri);
        if self.late_errors {
            let has_no_value = !is_shared && self.is_closed_library;
            return Ok(has_no_value.then(|| At(name.span).syntax_call("input", Vec::new())));
        }
        if !is_shared {
            return Err(undeclared_variable(&self.source, name, self.variables.words()));
        }
        self.foreign_variables.push(name.clone());
        Ok(None)
    }

    /// Runs `inside`, and forgets the variables and prefixes that it binds.
    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (variables, prefixes) = (self.variables.mark(), self.prefixes.mark());
        inside(self)?;
        self.variables.unwind(variables);
        self.prefixes.unwind(prefixes);
        Ok(())
    }

    /// Runs `inside` one level further down the tree.
    fn nested(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(too_deep(&self.source, span));
        }
        self.depth += 1;
        with_stack(|| inside(self))?;
        self.depth -= 1;
        Ok(())
    }
}
