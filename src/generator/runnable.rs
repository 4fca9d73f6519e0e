//! A query or an update, as a main module with its libraries.

use crate::syntax::ast::{Expr, FunctionDecl, Module, Name};
use crate::syntax::{Program, with_stack};

/// A main module, with what it needs to run.
#[derive(Clone, Debug)]
pub(crate) struct Runnable<'a> {
    pub main: &'a Module,
    /// The modules that it imports, directly or not.
    pub libraries: Vec<&'a Module>,
    /// The URIs for which `doc` and `collection` give the document itself; `*` for all.
    pub documents: &'a [String],
}

impl<'a> Runnable<'a> {
    pub fn new(program: &'a Program) -> Self {
        let libraries = program.imported.iter().map(|library| &**library).collect();
        Self { main: &program.root, libraries, documents: &[] }
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = &'a Module> {
        self.libraries.iter().copied().chain([self.main])
    }

    pub(crate) fn function(&self, name: &Name, arity: usize) -> Option<&'a FunctionDecl> {
        self.modules().flat_map(|module| &module.prolog.functions).find(|declared| {
            declared.name.key() == name.key() && declared.function.parameters.len() == arity
        })
    }
}

/// Visits every expression of a module, outer ones first.
pub(crate) fn for_each_expr<'a>(module: &'a Module, visit: &mut impl FnMut(&'a Expr)) {
    let prolog = &module.prolog;
    let variables = prolog.variables.iter().flat_map(|variable| &variable.value);
    let functions = prolog.functions.iter().flat_map(|declared| &declared.function.body);
    let context = prolog.context_item.iter().flat_map(|item| &item.value);
    variables
        .chain(context)
        .chain(functions)
        .chain(&module.body)
        .for_each(|expr| descend(expr, visit));
}

pub(super) fn descend<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
    visit(expr);
    with_stack(|| expr.for_each_child(|child| descend(child, visit)));
}
