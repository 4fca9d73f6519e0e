//! The functions that modules declare, and which of them call each other.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::Meaning;
use crate::lower::engines::state::assignment;
use crate::lower::graph::scope::Key;
use crate::syntax::Expression;
use crate::syntax::ast::{self, ExprKind};

pub(in crate::lower) type Signature<'a> = (&'a str, &'a str, usize);
pub(in crate::lower) type Declaration<'a> = (&'a ast::Module, &'a ast::FunctionDecl);

#[derive(Default)]
pub(in crate::lower) struct Functions<'a> {
    /// Under each number of arguments that they can be called with.
    declarations: FxHashMap<Signature<'a>, Declaration<'a>>,
    /// For each recursive function, a number that it shares with all in its cycle.
    cycles: FxHashMap<Signature<'a>, usize>,
    /// The names of the variables that are assigned to.
    assigned: FxHashSet<Key<'a>>,
    has_try: bool,
}

pub(in crate::lower) fn signature(declaration: &ast::FunctionDecl) -> Signature<'_> {
    (&declaration.name.uri, &declaration.name.local, declaration.function.parameters.len())
}

impl<'a> Functions<'a> {
    pub fn new(expression: &'a Expression, meaning: &Meaning) -> Self {
        let mut functions = Self::default();
        let mut roots = Vec::new();
        for module in expression.modules() {
            let prolog = &module.prolog;
            for declared in &prolog.functions {
                let (uri, local, arity) = signature(declared);
                let parameters = declared.function.parameters.iter();
                for arity in parameters.take_while(|it| it.default.is_none()).count()..=arity {
                    functions.declarations.entry((uri, local, arity)).or_insert((module, declared));
                }
            }
            roots.extend(prolog.variables.iter().flat_map(|declared| &declared.value));
            roots.extend(prolog.context_item.iter().flat_map(|declared| &declared.value));
        }
        let mut named = Vec::from_iter(expression.function().map(signature));
        roots.extend(&expression.module().body);
        functions.scan(roots, meaning, &mut named);

        // An entry point reaches little of what its modules declare, so only that is looked at.
        let mut calls = DiGraph::new();
        let mut nodes = FxHashMap::<Signature<'a>, NodeIndex>::default();
        let mut pending: Vec<(Option<NodeIndex>, Signature<'a>)> =
            named.drain(..).map(|callee| (None, callee)).collect();
        while let Some((caller, callee)) = pending.pop() {
            let Some(&(_, declared)) = functions.declarations.get(&callee) else { continue };
            let node = *nodes.entry(signature(declared)).or_insert_with(|| {
                let (node, function) = (calls.add_node(signature(declared)), &declared.function);
                let defaults = function.parameters.iter().flat_map(|it| &it.default);
                functions.scan(defaults.chain(&function.body).collect(), meaning, &mut named);
                pending.extend(named.drain(..).map(|callee| (Some(node), callee)));
                node
            });
            caller.map(|caller| calls.add_edge(caller, node, ()));
        }
        for (number, members) in kosaraju_scc(&calls).into_iter().enumerate() {
            if !matches!(*members, [only] if !calls.contains_edge(only, only)) {
                functions.cycles.extend(members.into_iter().map(|member| (calls[member], number)));
            }
        }
        functions
    }

    /// Notes what is in `pending`, and adds each function that it names to `named`.
    fn scan(
        &mut self,
        mut pending: Vec<&'a ast::Expr>,
        meaning: &Meaning,
        named: &mut Vec<Signature<'a>>,
    ) {
        while let Some(expr) = pending.pop() {
            expr.for_each_child(|child| pending.push(child));
            match &expr.kind {
                ExprKind::Call { name, arguments } => {
                    let assigned = assignment(meaning.assignment, name, arguments);
                    self.assigned.extend(assigned.map(|(variable, _)| variable.key()));
                    named.push((&name.uri, &name.local, arguments.len()));
                }
                ExprKind::FunctionRef { name, arity } => {
                    named.push((&name.uri, &name.local, *arity))
                }
                ExprKind::Try { .. } => self.has_try = true,
                _ => {}
            }
        }
    }

    pub fn get(&self, name: &ast::Name, arity: usize) -> Option<Declaration<'a>> {
        let declarations: &FxHashMap<Signature<'_>, _> = &self.declarations;
        declarations.get(&(&*name.uri, &*name.local, arity)).copied()
    }

    pub fn cycle(&self, function: Signature<'a>) -> Option<usize> {
        self.cycles.get(&function).copied()
    }

    pub fn is_assigned(&self, variable: &ast::Name) -> bool {
        let assigned: &FxHashSet<Key<'_>> = &self.assigned;
        assigned.contains(&variable.key())
    }

    /// Whether there is a `try` in what can be reached by name.
    pub fn catch_errors(&self) -> bool {
        self.has_try
    }

    /// The local names of those in the namespace `uri`.
    pub fn local_names(&self, uri: &str) -> impl Iterator<Item = &'a str> {
        self.declarations.keys().filter(move |key| key.0 == uri).map(|&(_, local, _)| local)
    }

    /// Those whose declarations write their names as `written`.
    pub fn written_as(&self, written: &str) -> impl Iterator<Item = &'a ast::FunctionDecl> {
        let all = self.declarations.values().map(|&(_, declared)| declared);
        all.filter(move |it| written.ends_with(&it.name.local) && it.name.to_string() == written)
    }
}
