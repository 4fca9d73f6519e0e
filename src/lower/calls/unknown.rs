//! What is not understood, and so may be any item, read anything and change anything.

use crate::core::{Axis, Expr, Kind, Kinds, Name, Op, Reads, Role, Tree};
use crate::lower::{Lowering, UnknownCall};
use crate::source::{Diagnostic, nearest};
use crate::syntax::ast;

impl Lowering<'_, '_> {
    /// Every node of the trees that have these `roots`.
    pub(in crate::lower) fn nodes_of(&mut self, roots: Expr) -> Expr {
        let nodes = self.descendants_or_self(roots);
        let attributes = self.step(nodes, Axis::Attribute, Kind::Attribute.into(), Name::ANY, true);
        self.sequence([nodes, attributes])
    }

    /// The roots of all the trees that there are outside the text.
    fn trees(&self) -> &'static [Tree] {
        match self.meaning.is_database {
            true => &[Tree::Files],
            false => &[Tree::Document, Tree::Foreign, Tree::Files],
        }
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
        let mut items = Vec::new();
        for &tree in self.trees() {
            let roots = match tree {
                Tree::Files if self.meaning.is_database => self.all_documents(),
                Tree::Files => self.declared_stores(),
                _ => self.add(Op::Root(tree)),
            };
            items.push(self.nodes_of(roots));
        }
        let new = if self.meaning.is_database { Kinds::NODE } else { Kind::Namespace.into() };
        items.extend([self.fresh(new), self.atom(true)]);
        items.push(self.add(Op::Container(vec![(Name::ANY, outcomes)])));
        items.into_iter().for_each(|item| self.receive(anything, item));
        anything
    }

    pub(super) fn everything(&mut self) -> Reads {
        self.trees().iter().map(|&tree| (self.add(Op::Root(tree)), Role::Subtree)).collect()
    }

    /// Any item at all, computed from everything.
    pub(in crate::lower) fn anything_read(&mut self) -> Expr {
        let (reads, anything) = (self.everything(), self.anything());
        self.after(reads, anything)
    }

    /// Any item that the text may have had in its hands.
    pub(in crate::lower) fn touched(&mut self) -> Expr {
        if !self.meaning.is_database {
            return self.anything_read();
        }
        let opened = self.opened();
        let items = self.input_or_nodes_of(opened);
        let items = self.untraced(items);
        self.after(vec![(opened, Role::Subtree)], items)
    }

    /// What an error carries besides its `code`: an engine may put any item into its message.
    pub(in crate::lower) fn error_details(&mut self, code: Expr) -> Expr {
        let touched = self.touched();
        let details = self.after(vec![(code, Role::Used)], touched);
        self.outside.error_details.insert(details);
        details
    }

    pub(in crate::lower) fn unknown_call(
        &mut self,
        name: &ast::Name,
        arguments: Vec<Expr>,
    ) -> Expr {
        let arity = arguments.len();
        let message = format!(
            "nothing is known of {name}#{arity}, so it may read anything, and in an update change anything"
        );
        let parameters = vec!["subtree"; arity.min(64)].join(", ");
        let line = format!("Q{{{}}}{}({parameters}) = x:input()", name.uri, name.local);
        let hint = self.outside.expression.missing_module(&name.uri).or_else(|| {
            let functions = self.declared.functions();
            let names = functions.local_names(&name.uri);
            match nearest(&name.local, names.chain(self.catalogue.local_names(&name.uri))) {
                _ if functions.get(name, arity).is_some() => None,
                Some(other) if other != name.local => Some(format!("did you mean {other}?")),
                other => other.map(|_| "check the number of its arguments".to_owned()),
            }
        });
        let hint = hint.as_deref().unwrap_or(OWN_RULES);
        let help = format!(
            "{hint}\nif it only reads its arguments, this line for --functions says so: {line}"
        );
        let call = self.opaque(name, arguments, Diagnostic::new(message).with_help(help));
        self.unknown_calls.entry(call).and_modify(|call| call.line = Some(line));
        call
    }

    /// A call that only the user's own rules may understand.
    pub(in crate::lower) fn opaque(
        &mut self,
        name: &ast::Name,
        arguments: Vec<Expr>,
        warning: Diagnostic,
    ) -> Expr {
        let function = format!("{name}#{}", arguments.len());
        let (name, anything) = (self.name(name), self.anything_read());
        // Whatever rules say that it is, it may fail on any part of its arguments.
        let whole = |&argument| [(argument, Role::Subtree), (argument, Role::Namespaces)];
        self.may_fail_on(arguments.iter().flat_map(whole).collect());
        let call = self.add(Op::UnknownCall { name, arguments, anything });
        let warning = warning.at(self.location());
        self.unknown_calls.insert(call, UnknownCall { function, warning, line: None });
        self.may_fail(call);
        call
    }
}

const OWN_RULES: &str = "declare it with a body, or give it rules of its own with --rules";
