//! What is not understood, and so may be any item, read anything and change anything.

use crate::core::{Axis, Expr, Kind, Name, Op, Role, Tree};
use crate::lower::Lowering;
use crate::source::{Diagnostic, nearest};
use crate::syntax::ast;

impl Lowering<'_, '_> {
    pub(in crate::lower) fn nodes_in(&mut self, tree: Tree) -> Expr {
        let root = self.add(Op::Root(tree));
        let nodes = self.descendants_or_self(root);
        let attributes = self.step(nodes, Axis::Attribute, Kind::Attribute.into(), Name::ANY, true);
        self.sequence([nodes, attributes])
    }

    /// Any item at all. A function among them may read, return and update anything.
    pub(in crate::lower) fn anything(&mut self) -> Expr {
        if let Some(anything) = self.outside.anything {
            return anything;
        }
        let anything = self.receiver(true);
        self.outside.anything = Some(anything);
        let outcomes = [self.anything_read(), self.add(Op::UnknownUpdate)];
        let outcomes = self.sequence(outcomes);
        let items = [
            self.nodes_in(Tree::Document),
            self.nodes_in(Tree::Foreign),
            self.fresh(Kind::Namespace.into()),
            self.atom(true),
            self.add(Op::Container(vec![(Name::ANY, outcomes)])),
        ];
        items.into_iter().for_each(|item| self.receive(anything, item));
        anything
    }

    /// Any item at all, computed from everything.
    pub(in crate::lower) fn anything_read(&mut self) -> Expr {
        let roots = [Tree::Document, Tree::Foreign, Tree::Files];
        let reads = roots.map(|tree| (self.add(Op::Root(tree)), Role::Subtree));
        let anything = self.anything();
        self.after(reads.into(), anything)
    }

    /// What an error carries besides its `code`: an engine may put any item into its message.
    pub(in crate::lower) fn error_details(&mut self, code: Expr) -> Expr {
        let anything = self.anything_read();
        let details = self.after(vec![(code, Role::Used)], anything);
        self.outside.error_details.insert(details);
        details
    }

    pub(in crate::lower) fn unknown_call(
        &mut self,
        name: &ast::Name,
        arguments: Vec<Expr>,
    ) -> Expr {
        let message = format!(
            "nothing is known of {name}#{}, so it may read anything, and in an update change anything",
            arguments.len()
        );
        let help = self.outside.expression.missing_module(&name.uri).unwrap_or_else(|| {
            let functions = self.declared.functions();
            let names = functions.local_names(&name.uri);
            match nearest(&name.local, names.chain(crate::models::local_names(&name.uri))) {
                _ if functions.get(name, arguments.len()).is_some() => OWN_RULES.to_owned(),
                Some(other) if other != name.local => format!("did you mean {other}?"),
                Some(_) => "check the number of its arguments".to_owned(),
                None => OWN_RULES.to_owned(),
            }
        });
        self.opaque(name, arguments, Diagnostic::new(message).with_help(help))
    }

    /// A call that only the user's own rules may understand.
    pub(in crate::lower) fn opaque(
        &mut self,
        name: &ast::Name,
        arguments: Vec<Expr>,
        warning: Diagnostic,
    ) -> Expr {
        let (name, anything) = (self.name(name), self.anything_read());
        let call = self.add(Op::UnknownCall { name, arguments, anything });
        self.unknown_calls.insert(call, warning.at(self.location()));
        self.may_fail(call);
        call
    }
}

const OWN_RULES: &str = "declare it with a body, or give it rules of its own with --rules";
