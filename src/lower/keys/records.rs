//! The values that constructors and replacements write.

use crate::core::{Expr, Kind, Op};
use crate::keys::{Values, is_tidy};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, Constructor, Content, ExprKind};

/// A piece of a value: some characters, or an enclosed expression.
type Piece<'a> = Result<&'a str, &'a ast::Expr>;

fn pieces(content: &[Content]) -> Vec<Piece<'_>> {
    let each = content.iter().map(|part| match part {
        Content::Text(text) => Ok(text.as_str()),
        Content::Expr(expr) => Err(expr),
    });
    each.collect()
}

impl<'a> Lowering<'a, '_> {
    /// Notes what `expr`, which has been lowered to `made`, writes.
    pub(super) fn note_written(&mut self, expr: &'a ast::Expr, made: Expr, scope: &Scope<'a>) {
        // In a database's XQuery, an update is an effect and returns nothing.
        let is_here = |effect: &Expr| {
            self.places
                .get(effect)
                .is_some_and(|it| it.1 == expr.span && std::sync::Arc::ptr_eq(&it.0, self.here.0))
        };
        let effect =
            self.nest.effects.last().map(|it| it.1).filter(|it| self.is_empty(made) && is_here(it));
        let made = effect.unwrap_or(made);
        match (&expr.kind, self.op(made)) {
            (
                ExprKind::Insert { .. } | ExprKind::Replace { .. } | ExprKind::Rename { .. },
                Op::Update { .. },
            ) => {
                self.keys.facts.strict.push(made);
            }
            (ExprKind::ReplaceValue { value, .. }, Op::Update { .. }) => {
                self.note_value(made, &[Err(value)], scope);
            }
            (ExprKind::Constructor(constructor), Op::Construct { content, .. }) => {
                match &**constructor {
                    Constructor::Attribute { value, .. }
                    | Constructor::Element { content: value, .. } => {
                        self.note_value(made, &[Err(value)], scope);
                    }
                    Constructor::DirectElement(element) => {
                        self.note_attributes(&element.attributes, content.clone(), scope);
                        self.note_value(made, &pieces(&element.content), scope);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// The content of a direct constructor starts with its attributes, in their order.
    fn note_attributes(
        &mut self,
        attributes: &'a [ast::DirectAttribute],
        content: Vec<Expr>,
        scope: &Scope<'a>,
    ) {
        for (attribute, part) in attributes.iter().zip(content) {
            let written = self.name(&attribute.name);
            if matches!(*self.op(part), Op::Construct { kind: Kind::Attribute, name, .. } if name == written)
            {
                self.note_value(part, &pieces(&attribute.value), scope);
            }
        }
    }

    fn note_value(&mut self, made: Expr, pieces: &[Piece<'a>], scope: &Scope<'a>) {
        if let Some(values) = self.written_text(pieces, scope) {
            let value = self.target.keys.value(values);
            self.keys.facts.values.push((made, value));
        }
    }

    /// The value that `pieces` make together, if the text shows it.
    fn written_text(&mut self, pieces: &[Piece<'a>], scope: &Scope<'a>) -> Option<Values> {
        let mut text = String::new();
        for &piece in pieces {
            let items = match piece {
                Ok(characters) => {
                    text += characters;
                    continue;
                }
                Err(enclosed) => self.constant(enclosed, scope)?,
            };
            match &*items.strings {
                _ if !shortcut("ONE-SPELLED", items.len() <= 1 && !items.may_lack) => return None,
                [only, ..] => text += only,
                [] if items.len() == 0 => {}
                [] => return items.values().filter(|_| pieces.len() == 1),
            }
        }
        // An engine may trim or collapse whitespace as it stores a node.
        is_tidy(&text).then(|| Values::text(&text))
    }
}
