//! The primitives that models are written in. `docs/functions.md` says what each does.

use super::modelled::{Modelled, runs_unknown_code};
use crate::core::{Action, Expr, Kind, Kinds, Name, Op, Role, Tree};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::models::{self, MODEL_NAMESPACE};
use crate::syntax::ast;

impl<'a> Lowering<'a, '_> {
    pub(super) fn primitive(
        &mut self,
        name: &'a ast::Name,
        arguments: &[Expr],
        scope: &Scope<'a>,
    ) -> Expr {
        let local = &*name.local;
        (self.call_in(self.catalogue, name, arguments, scope))
            .or_else(|| self.value_primitive(local, arguments, scope))
            .or_else(|| self.address_primitive(local, arguments))
            .or_else(|| self.state_primitive(local, arguments))
            .or_else(|| self.code_primitive(local, arguments))
            .or_else(|| self.store_primitive(local, arguments))
            .unwrap_or_else(|| {
                let call = self.modelled_call();
                let (name, arguments) =
                    call.map_or((name, Vec::new()), |it| (it.name, it.arguments));
                let help = "only a text that is made of literals can be analysed";
                let mut warning = runs_unknown_code(name, arguments.len());
                warning.help = local.starts_with("eval").then(|| help.to_owned());
                self.opaque(name, arguments, warning)
            })
    }

    /// The call in the user's text whose model is being lowered.
    fn modelled_call(&self) -> Option<Modelled<'a>> {
        self.modelling.iter().find(|call| !call.name.uri.starts_with(MODEL_NAMESPACE)).cloned()
    }

    fn code_primitive(&mut self, name: &str, arguments: &[Expr]) -> Option<Expr> {
        match (name, arguments) {
            ("eval", &[text, ref bindings @ ..]) => {
                self.evaluate(text, bindings.first().copied(), None)
            }
            ("eval-here", &[text]) => self.evaluate(text, None, Some(&self.modelled_call()?.scope)),
            ("invoke", &[location, ref bindings @ ..]) => {
                self.invoke(location, bindings.first().copied())
            }
            ("function", &[name, ref location @ ..]) => {
                self.functions_named(name, location.first().copied())
            }
            ("later", &[value]) => {
                self.effects.are_seen = true;
                Some(value)
            }
            _ => None,
        }
    }

    fn value_primitive(
        &mut self,
        name: &str,
        arguments: &[Expr],
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        if let Some(roles) = models::roles_named(name) {
            let reads =
                arguments.iter().flat_map(|&value| roles.iter().map(move |&role| (value, role)));
            return Some(self.computed(false, reads.collect()));
        }
        Some(match (name, arguments) {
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
            ("contains", &[text, part]) => self.contains(text, part),
            ("root", &[nodes]) => self.root_of(nodes),
            ("nodes-among", &[items]) => self.only(items, Kinds::NODE, Name::ANY),
            ("values-among", &[items]) => {
                self.only(items, Kinds::of(&[Kind::Atomic, Kind::Function]), Name::ANY)
            }
            ("flatten", &[items]) => self.with_members(items),
            ("new", []) => self.fresh(Kinds::of(&[Kind::Document, Kind::Element])),
            ("copy", &[nodes]) => self.snapshot(nodes, Vec::new()),
            ("input", []) => self.input(),
            ("touched", []) => self.touched(),
            ("everything", []) => {
                let documents = self.all_documents();
                let items = self.input_or_nodes_of(documents);
                let items = self.untraced(items);
                let reads = self.everything();
                self.after(reads, items)
            }
            ("documents", &[uri]) => self.documents(uri),
            ("collection", &[uri]) => self.collection(uri),
            ("files", []) => self.files(),
            ("put", &[node]) if self.meaning.is_database => {
                let files = self.files();
                self.update(files, Action::Put, vec![(node, Role::Subtree)])
            }
            ("put", &[node]) => {
                let files = self.add(Op::Root(Tree::Files));
                self.pending_update(files, Action::Put, vec![(node, Role::Subtree)])
            }
            ("apply", &[callee, array]) => {
                let indices = 1..=self.applied_arity(callee, array)?;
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
            _ => return None,
        })
    }

    fn contains(&mut self, text: Expr, part: Expr) -> Expr {
        let found = self.computed(false, vec![(text, Role::Value), (part, Role::Value)]);
        // A collation may ignore characters, and so find them in nothing.
        let is_given = self.string_literal(part).is_some_and(|part| !part.is_empty());
        if !shortcut("PART-GIVEN", is_given && self.outside.compares_codepoints()) {
            return found;
        }
        let holds = self.guarded(text, found);
        self.truth(holds)
    }
}
