//! A text that is too large to follow node by node, as the stores that it reads and writes.
//!
//! Its result may depend on all of each document that it opens. Each of its updates is made, and may
//! do anything to the documents that its target comes from.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::core::{Action, Axis, Expr, Kind, Kinds, Name, Op, Pattern, Position, Role, Tree};
use crate::lower::{Lowering, UnknownCall};
use crate::sorting::Ordered;
use crate::source::{Source, Span};

type Place = (Arc<Source>, Span);

pub(in crate::lower) struct Sketch {
    /// `None` stands for all there is.
    reads: Vec<(Option<Pattern>, Place)>,
    writes: Vec<(Write, Place)>,
    unknown: Vec<(UnknownCall, Place)>,
}

enum Write {
    Adds(Pattern),
    Removes(Pattern),
    Changes(Pattern),
    Anything,
}

impl Lowering<'_, '_> {
    fn place(&self, expr: Expr) -> Place {
        self.places.get(&expr).cloned().unwrap_or((Arc::clone(self.here.0), self.here.1))
    }

    /// The name of what `expr` opens, if it is a step into the stores.
    fn opens(&self, expr: Expr) -> Option<&Pattern> {
        let Op::Step { context, test, .. } = *self.op(expr) else { return None };
        let name = self.target.symbols.pattern(self.target.symbols.test_parts(test).1);
        (*self.op(context) == Op::Root(Tree::Files) && name.stored().is_some()).then_some(name)
    }

    /// The sketch of the text that is made of `exprs`.
    pub(in crate::lower) fn sketch(&self, exprs: &[Expr], is_query: bool) -> Sketch {
        let mut reads = Vec::new();
        let mut arguments = Vec::new();
        for &expr in exprs {
            let node = self.target.core.node(expr);
            let is_root = |operand: &Expr| *self.op(*operand) == Op::Root(Tree::Files);
            if let Some(name) = self.opens(expr) {
                reads.push((Some(name.clone()), self.place(expr)));
            } else if !matches!(node.op, Op::Update { .. }) && node.operands().iter().any(is_root) {
                reads.push((None, self.place(expr)));
            }
            if let Op::Call { arguments: given, .. } = &node.op {
                arguments.extend(given);
            }
        }
        let updates = exprs.iter().filter(|_| !is_query).flat_map(|&expr| {
            self.writes_of(expr, &arguments)
                .into_iter()
                .map(|write| (write, self.place(expr)))
                .collect_vec()
        });
        let writes = updates.collect();
        let unknown = self.unknown_calls.iter().ordered_by_key(|it| *it.0);
        Sketch {
            reads: reads.into_iter().unique_by(|(name, _)| name.clone()).collect(),
            writes,
            unknown: unknown.map(|(&expr, call)| (call.clone(), self.place(expr))).collect(),
        }
    }

    fn writes_of(&self, expr: Expr, arguments: &[Expr]) -> Vec<Write> {
        let (target, action) = match self.op(expr) {
            Op::Update { target, action } => (*target, action),
            Op::UnknownUpdate => return vec![Write::Anything],
            _ => return Vec::new(),
        };
        if let (Op::Root(Tree::Files), Action::Insert(_, documents)) = (self.op(target), action) {
            let added = documents.iter().map(|&document| match *self.op(document) {
                Op::Construct { name, .. } => {
                    Write::Adds(self.target.symbols.pattern(name).clone())
                }
                _ => Write::Anything,
            });
            return added.collect();
        }
        let write = if *action == Action::Put { Write::Removes } else { Write::Changes };
        self.stores_behind(target, arguments).into_iter().map(write).collect()
    }

    /// The stores that the items of `nodes` may come from. Any of `arguments` may reach a parameter.
    fn stores_behind(&self, nodes: Expr, mut arguments: &[Expr]) -> Vec<Pattern> {
        let (mut stores, mut pending, mut seen) = (Vec::new(), vec![nodes], FxHashSet::default());
        while let Some(expr) = pending.pop() {
            let node = self.target.core.node(expr);
            match node.op {
                _ if !seen.insert(expr) => {}
                _ if self.opens(expr).is_some() => stores.extend(self.opens(expr).cloned()),
                Op::Atom { .. } | Op::Construct { .. } | Op::Snapshot { .. } => {}
                Op::For { body, .. } | Op::Guarded { body, .. } => pending.push(body),
                Op::Narrowed { wider, .. } => pending.push(wider),
                _ => {
                    let operands = node.operands();
                    pending.extend(&operands[..operands.len() - node.reads.len()]);
                    if matches!(node.op, Op::Receiver { .. }) {
                        pending.extend(std::mem::take(&mut arguments));
                    }
                }
            }
        }
        stores
    }

    /// The expression that stands for the text of which `sketch` was made.
    pub(in crate::lower) fn sketched(&mut self, sketch: Sketch) -> Expr {
        let mut reads = Vec::new();
        for (name, place) in sketch.reads {
            let read = match name {
                Some(name) => self.stored(name),
                None => self.add(Op::Root(Tree::Files)),
            };
            // A step may be shared with other texts, so an alias has its place.
            let read = self.add_unshared(Op::Alias(read));
            self.places.insert(read, place);
            reads.push((read, Role::Subtree));
        }
        let mut parts =
            vec![self.add_reading(Op::Atom { number: false, literal: Name::ANY }, reads)];
        for (write, place) in sketch.writes {
            for update in self.sketched_write(write) {
                self.places.insert(update, place.clone());
                parts.push(update);
            }
        }
        for (call, place) in sketch.unknown {
            // Without its arguments, no rule may take it for a call that it understands.
            let (name, anything) =
                (self.target.symbols.name(Pattern::exact("", "")), self.anything_read());
            let expr = self.add(Op::UnknownCall { name, arguments: Vec::new(), anything });
            self.places.insert(expr, place);
            self.unknown_calls.insert(expr, call);
            parts.push(expr);
        }
        self.sequence(parts)
    }

    fn sketched_write(&mut self, write: Write) -> Vec<Expr> {
        let insert = |content| Action::Insert(Position::Into, vec![content]);
        let updates = match write {
            Write::Anything => return vec![self.add(Op::UnknownUpdate)],
            Write::Adds(name) => {
                let (name, content) =
                    (self.target.symbols.name(name), vec![self.fresh(Kind::Element.into())]);
                let document = self.add(Op::Construct { kind: Kind::Document, name, content });
                vec![(self.add(Op::Root(Tree::Files)), insert(document))]
            }
            Write::Changes(name) if self.target.outside.has_schemas() => {
                // A path that the schema rules out may match afterwards.
                let documents = self.stored(name);
                let elements =
                    self.step(documents, Axis::Descendant, Kind::Element.into(), Name::ANY, true);
                let (root, inner) = (
                    self.fresh(Kind::Element.into()),
                    self.fresh(Kinds::CHILD.union(Kind::Attribute.into())),
                );
                vec![(documents, Action::Put), (documents, insert(root)), (elements, insert(inner))]
            }
            Write::Changes(name) | Write::Removes(name) => vec![(self.stored(name), Action::Put)],
        };
        updates
            .into_iter()
            .map(|(target, action)| self.add(Op::Update { target, action }))
            .collect()
    }
}
