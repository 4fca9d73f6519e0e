//! Expands every name of a parsed module, checks its variables and bounds its depth.

mod exprs;
mod names;
mod prefixes;
mod scope;
mod types;

use std::sync::Arc;

use scope::Scope;

use super::ast::{Annotation, Expr, Function, MAX_DEPTH, Module, Name, Naming, Prolog, ns};
use super::errors::too_deep;
use super::with_stack;
use crate::source::{Error, Location, Result, Source, Span, nearest};
use names::Unprefixed;

struct Resolver {
    source: Arc<Source>,
    /// The empty prefix stands for the default element namespace.
    prefixes: Scope,
    function_namespace: Arc<str>,
    variables: Scope,
    /// The namespaces in which other files may declare variables.
    shared_namespaces: Vec<String>,
    foreign_variables: Vec<Name>,
    /// Whether variables may come from the place that evaluates the text.
    is_open: bool,
    depth: usize,
}

/// The finished module, and the variables that it leaves to other modules to declare.
pub(super) fn resolve(mut module: Module, is_open: bool) -> Result<(Module, Vec<Name>)> {
    let Naming { namespaces, function_namespace, .. } = &module.prolog.naming;
    let imported = module.prolog.module_imports.iter().map(|import| &import.namespace);
    let mut resolver = Resolver {
        source: Arc::clone(&module.source),
        prefixes: Scope::default(),
        function_namespace: function_namespace.as_deref().unwrap_or(ns::FN).into(),
        variables: Scope::default(),
        shared_namespaces: imported.chain(&module.namespace).cloned().collect(),
        foreign_variables: Vec::new(),
        is_open,
        depth: 0,
    };
    resolver.declare_prefixes(namespaces);
    resolver.prolog(&mut module.prolog)?;
    resolver.exprs(&mut module.body)?;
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
            self.bind([&mut variable.name])?;
        }
        for variable in &mut prolog.variables {
            self.annotations(&mut variable.annotations)?;
            self.types(&mut variable.declared, variable.span)?;
            self.exprs(&mut variable.value)?;
        }
        if let Some(item) = &mut prolog.context_item {
            self.types(&mut item.declared, item.span)?;
            self.exprs(&mut item.value)?;
        }
        for declaration in &mut prolog.functions {
            self.name(&mut declaration.name, Unprefixed::Function)?;
            self.function(&mut declaration.function, declaration.span)?;
        }
        prolog.options.iter_mut().try_for_each(|(name, _)| self.name(name, Unprefixed::XQuery))
    }

    fn function(&mut self, function: &mut Function, span: Span) -> Result<()> {
        self.annotations(&mut function.annotations)?;
        self.exprs(function.parameters.iter_mut().flat_map(|parameter| &mut parameter.default))?;
        self.scoped(|this| {
            for parameter in &mut function.parameters {
                this.types(&mut parameter.declared, span)?;
                this.bind([&mut parameter.name])?;
            }
            this.types(&mut function.result, span)?;
            this.exprs(&mut function.body)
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

    fn variable(&mut self, name: &mut Name) -> Result<()> {
        self.name(name, Unprefixed::Nothing)?;
        if self.is_open || self.variables.get(&name.local).iter().rev().any(|uri| *uri == name.uri)
        {
            return Ok(());
        }
        if !self.shared_namespaces.iter().any(|uri| **uri == *name.uri) {
            return Err(undeclared_variable(&self.source, name, self.variables.words()));
        }
        self.foreign_variables.push(name.clone());
        Ok(())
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
