//! Where real XQuery differs from the paper's data model, said in the paper's own terms.
//!
//! The tables stay as they are, and get another DTD and another update. A proof that does not
//! survive this is no proof about real documents.

use super::dtd::{DOCUMENT, Label, S, Shape};
use super::grammar::{Expr, Position};

/// Comments and processing instructions, which only `node()` selects.
pub const COMMENT: Label = 'C';

/// Comments may stand anywhere, and whitespace in any element that is not `EMPTY`.
pub fn shape(paper: &Shape) -> Shape {
    let mut real = paper.clone();
    for (&parent, children) in &mut real.children {
        let has_space = parent != DOCUMENT && !children.is_empty();
        let order = real.order.entry(parent).or_default();
        for filler in [COMMENT].into_iter().chain(has_space.then_some(S)) {
            children.insert(filler);
            order.extend(children.iter().flat_map(|&other| [(filler, other), (other, filler)]));
        }
    }
    real
}

/// Taking a node out merges the text on its two sides, as if new text were inserted there.
pub fn update(paper: &Expr) -> Expr {
    let mut real = paper.clone();
    match paper {
        Expr::Replace(_, source) if matches!(**source, Expr::Element(..)) => {}
        Expr::Delete(target) | Expr::Replace(target, _) => {
            let merge = Expr::Insert(Expr::Text.into(), Position::Before, target.clone());
            real = Expr::Sequence(real.into(), merge.into());
        }
        _ => real.parts_mut().for_each(|part| *part = update(part)),
    }
    real
}
