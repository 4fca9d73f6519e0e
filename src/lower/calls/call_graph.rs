//! The functions that modules declare, and which of them call each other.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::syntax::Expression;
use crate::syntax::ast::{self, ExprKind};

pub(in crate::lower) type Signature<'a> = (&'a str, &'a str, usize);
pub(in crate::lower) type Declaration<'a> = (&'a ast::Module, &'a ast::FunctionDecl);

pub(in crate::lower) struct Functions<'a> {
    declarations: FxHashMap<Signature<'a>, Declaration<'a>>,
    /// For each recursive function, a number that it shares with all in its cycle.
    cycles: FxHashMap<Signature<'a>, usize>,
}

pub(in crate::lower) fn signature(declaration: &ast::FunctionDecl) -> Signature<'_> {
    (&declaration.name.uri, &declaration.name.local, declaration.function.parameters.len())
}

/// The functions that the body of `declaration` names.
fn callees(declaration: &ast::FunctionDecl) -> Vec<Signature<'_>> {
    let mut callees = Vec::new();
    let mut pending = Vec::from_iter(&declaration.function.body);
    while let Some(expr) = pending.pop() {
        expr.for_each_child(|child| pending.push(child));
        callees.push(match &expr.kind {
            ExprKind::Call { name, arguments } => (&*name.uri, &*name.local, arguments.len()),
            ExprKind::FunctionRef { name, arity } => (&*name.uri, &*name.local, *arity),
            _ => continue,
        });
    }
    callees
}

impl<'a> Functions<'a> {
    pub fn new(expression: &'a Expression) -> Self {
        let all = expression.modules().flat_map(|module| {
            module
                .prolog
                .functions
                .iter()
                .map(move |declared| (signature(declared), (module, declared)))
        });
        let all = all.unique_by(|&(key, _)| key).collect_vec();
        let mut calls = DiGraph::new();
        let nodes: FxHashMap<Signature<'a>, NodeIndex> =
            all.iter().map(|&(key, _)| (key, calls.add_node(key))).collect();
        for (key, (_, declared)) in &all {
            for &callee in callees(declared).iter().filter_map(|callee| nodes.get(callee)) {
                calls.add_edge(nodes[key], callee, ());
            }
        }
        let mut cycles = FxHashMap::default();
        for (number, members) in kosaraju_scc(&calls).into_iter().enumerate() {
            if !matches!(*members, [only] if !calls.contains_edge(only, only)) {
                cycles.extend(members.into_iter().map(|member| (calls[member], number)));
            }
        }
        Self { declarations: all.into_iter().collect(), cycles }
    }

    pub fn get(&self, name: &ast::Name, arity: usize) -> Option<Declaration<'a>> {
        let declarations: &FxHashMap<Signature<'_>, _> = &self.declarations;
        declarations.get(&(&*name.uri, &*name.local, arity)).copied()
    }

    pub fn cycle(&self, function: Signature<'a>) -> Option<usize> {
        self.cycles.get(&function).copied()
    }

    /// The local names of those in the namespace `uri`.
    pub fn local_names(&self, uri: &str) -> impl Iterator<Item = &'a str> {
        self.declarations.keys().filter(move |key| key.0 == uri).map(|&(_, local, _)| local)
    }
}
