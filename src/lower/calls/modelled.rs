//! Calls of built-in functions, and the primitives that their models are written in.

use crate::core::{Action, Expr, Kind, Kinds, Name, Op, Reads, Role, Tree};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::models::{self, Absent, Outcome, PARAMETER_NAMES};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, ns};

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn call_builtin(
        &mut self,
        name: &'a ast::Name,
        given: &[Expr],
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        if let (ns::XS, &[value]) = (&*name.uri, given) {
            return Some(self.computed_from_all(
                crate::lower::forms::sequence_types::may_be_number(name),
                vec![(value, Role::Value)],
            ));
        }
        if let Some(warning) = self.opaque_builtin(name, given) {
            return Some(self.opaque(name, given.to_vec(), warning));
        }
        let (parameters, outcome) = models::find(name, given.len())?;
        let mut inner = Scope::default();
        inner.focus = scope.focus;
        let (mut reads, mut required) = (Reads::new(), Vec::new());
        for (index, parameter) in parameters.iter().enumerate() {
            let argument = match given.get(index) {
                Some(&argument) => argument,
                None if parameter.absent == Absent::ContextItem => self.context_item(scope),
                None => self.empty(),
            };
            reads.extend(parameter.roles.iter().map(|&role| (argument, role)));
            required.extend(parameter.required.then_some(argument));
            PARAMETER_NAMES.get(index).inspect(|local| inner.bind_key(("", local), argument));
        }
        // An argument may be of the wrong type or number, whatever is then done with it.
        self.may_fail_on(
            reads.iter().copied().chain(given.iter().map(|&value| (value, Role::Used))).collect(),
        );
        let result = match outcome {
            Outcome::Atomic { number } => self.computed(number, reads),
            Outcome::Model(model) => {
                let result = self
                    .in_source(models::model_source(), model.span, |this| this.tail(model, &inner));
                self.after(reads, result)
            }
        };
        Some(required.into_iter().fold(result, |result, argument| self.guarded(argument, result)))
    }

    /// The warning for a built-in function that runs code which the text does not show.
    fn opaque_builtin(&self, name: &ast::Name, given: &[Expr]) -> Option<Diagnostic> {
        let help = match (name.key(), given) {
            ((ns::FN, "function-lookup"), [_, _]) => "write the function as name#arity",
            ((ns::FN, "load-xquery-module"), [_] | [_, _]) => "use `import module`",
            ((ns::FN, "transform"), [_]) => "give it rules of its own with --rules",
            ((ns::FN, "apply"), &[callee, array])
                if self.applied_arity(callee, array).is_none() =>
            {
                "write its arguments as [a, b]"
            }
            _ => return None,
        };
        let message = format!(
            "{name}#{} runs unknown code, so it may read anything, and in an update change anything",
            given.len()
        );
        Some(Diagnostic::new(message).with_help(help))
    }

    /// How many arguments `apply(callee, array)` passes, if the text shows that.
    fn applied_arity(&self, callee: Expr, array: Expr) -> Option<usize> {
        self.arity(callee).or_else(|| match self.op(array) {
            Op::Container(members) if members.iter().all(|&(key, _)| key != Name::ANY) => {
                let symbols = &self.target.symbols;
                Some(members.iter().filter(|&&(key, _)| symbols.pattern(key).is_exact()).count())
            }
            _ => None,
        })
    }

    /// A function in the namespace of the models. The head of the table says what each does.
    pub(in crate::lower) fn primitive(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        scope: &Scope<'a>,
    ) -> Expr {
        if let Some(roles) = models::roles_named(name) {
            let reads =
                arguments.iter().flat_map(|&value| roles.iter().map(move |&role| (value, role)));
            return self.computed(false, reads.collect());
        }
        match (name, &*arguments) {
            ("number", []) => self.atom(true),
            ("position", []) => {
                let sequence = self.focus(scope).sequence;
                self.counter(sequence)
            }
            ("after", &[reads, result]) => self.after(vec![(reads, Role::Used)], result),
            ("some", &[items]) => self.with_stand_in(items),
            ("any", &[items]) => self.truth(items),
            ("holds", &[value]) => {
                let condition = self.condition(value);
                self.truth(condition)
            }
            ("true", &[value]) if self.truths.contains_key(&value) => value,
            ("true", &[value]) => self.computed(false, vec![(value, Role::Value)]),
            ("contains", &[text, part]) => {
                let found = self.computed(false, vec![(text, Role::Value), (part, Role::Value)]);
                // A collation may ignore characters, and so find them in nothing.
                if self.string_literal(part).is_none_or(str::is_empty)
                    || !self.outside.compares_codepoints()
                {
                    return found;
                }
                let holds = self.guarded(text, found);
                self.truth(holds)
            }
            ("root", &[nodes]) => self.root_of(nodes),
            ("flatten", &[items]) => self.with_members(items),
            ("new", []) => self.fresh(Kinds::of(&[Kind::Document, Kind::Element])),
            ("documents", &[uri]) => self.documents(uri),
            ("collection", &[uri]) => self.collection(uri),
            ("files", []) => self.add(Op::Root(Tree::Files)),
            ("put", &[node]) => {
                let files = self.add(Op::Root(Tree::Files));
                self.update(files, Action::Put, vec![(node, Role::Subtree)])
            }
            ("apply", &[callee, array]) => {
                let indices = 1..=self.applied_arity(callee, array).unwrap_or(0);
                let members = indices.map(|index| {
                    let key = self.index_key(index);
                    self.add(Op::Lookup { source: array, key })
                });
                let members = members.collect();
                self.apply(callee, members)
            }
            ("repeat", &[start, step]) => {
                let all = self.receiver(false);
                let next = self.apply(step, vec![all]);
                self.receive(all, start);
                self.receive(all, next);
                self.target.core.node_mut(all).shape.updating = self.shape(next).updating;
                all
            }
            _ => self.anything(),
        }
    }
}
