//! Whether an update keeps to the schema, as the paper assumes of all (§2, §4).
//!
//! Each node that it brings must be a child that the DTD allows, in an order that <_r has. This
//! does not ask xindep, whose needless widening would otherwise hide the pairs that it costs.

use itertools::{Itertools, iproduct};

use super::dtd::{Chains, Label, Labels, S, is_tag, last, split};
use super::grammar::{Expr, Position};
use super::steps::Universe;
use super::tables::Gamma;

/// A place among the children of `parent`, with the labels that may stand on each side of it.
struct Place {
    parent: Label,
    earlier: Labels,
    later: Labels,
}

impl Universe {
    pub fn keeps_to_schema(&self, gamma: &Gamma, u: &Expr) -> bool {
        let targets = |q0: &Expr| self.query(gamma, q0).r;
        match u {
            Expr::Sequence(u1, u2) | Expr::If(_, u1, u2) => {
                self.keeps_to_schema(gamma, u1) && self.keeps_to_schema(gamma, u2)
            }
            Expr::For(x, q, u) => {
                self.query(gamma, q).bindings().all(|c| self.keeps_to_schema(&gamma.with(*x, c), u))
            }
            Expr::Let(x, q, u) => self.keeps_to_schema(&gamma.with(*x, targets(q)), u),
            Expr::Insert(q, position, q0) => {
                // A loop may insert into one place again and again.
                let repeated = Expr::Sequence(q.clone(), q.clone());
                self.brings(gamma, &repeated, &targets(q0), Some(*position))
            }
            Expr::Replace(q0, q) => self.brings(gamma, q, &targets(q0), None),
            Expr::Rename(q0, b) => {
                let mut targets = targets(q0);
                targets.retain(|c| is_tag(last(c)));
                let keeps_content = |a: Label| {
                    self.shape.children[&a].is_subset(&self.shape.children[b])
                        && self.shape.order[&a].is_subset(&self.shape.order[b])
                };
                targets.iter().map(|c| last(c)).all(keeps_content)
                    && self.brings(gamma, &Expr::Element(*b, Expr::Empty.into()), &targets, None)
            }
            _ => true,
        }
    }

    /// Whether the items of `q` fit at `position` from each target, or else in its stead.
    fn brings(
        &self,
        gamma: &Gamma,
        q: &Expr,
        targets: &Chains,
        position: Option<Position>,
    ) -> bool {
        // A place depends only on the target's label and its parent's.
        let ends = targets.iter().map(|c| &c[c.len().saturating_sub(2)..]).unique();
        let new = self.tops(gamma, q);
        ends.filter_map(|end| self.place(end, position)).all(|place| {
            self.are_ordered(place.parent, &place.earlier, &new)
                && self.are_ordered(place.parent, &new, &place.later)
                && self.is_content_of(place.parent, gamma, q)
        })
    }

    /// There is none beside the document node.
    fn place(&self, target: &str, position: Option<Position>) -> Option<Place> {
        if let Some(Position::Into | Position::First | Position::Last) = position {
            let parent = last(target);
            let all: Labels = self.shape.children(parent).collect();
            let unless = |end| if position == Some(end) { Labels::new() } else { all.clone() };
            let (earlier, later) = (unless(Position::First), unless(Position::Last));
            return Some(Place { parent, earlier, later });
        }
        let (parent, alpha) = split(target).map(|(c, alpha)| (last(c), alpha))?;
        let siblings = || self.shape.children(parent);
        let itself = |side| (position == Some(side)).then_some(alpha);
        let earlier = siblings().filter(|&other| self.shape.precedes(parent, other, alpha));
        let later = siblings().filter(|&other| self.shape.precedes(parent, alpha, other));
        Some(Place {
            parent,
            earlier: earlier.chain(itself(Position::After)).collect(),
            later: later.chain(itself(Position::Before)).collect(),
        })
    }

    /// The labels of the items that `q` returns.
    fn tops(&self, gamma: &Gamma, q: &Expr) -> Labels {
        let inferred = self.query(gamma, q);
        let built = inferred.e.iter().filter_map(|c| c.chars().next());
        inferred.r.iter().map(|c| last(c)).chain(built).collect()
    }

    fn are_ordered(&self, parent: Label, earlier: &Labels, later: &Labels) -> bool {
        iproduct!(earlier, later).all(|(&a, &b)| self.shape.precedes(parent, a, b))
    }

    /// Whether the items of `q`, on their own, are children that `parent` may have.
    fn is_content_of(&self, parent: Label, gamma: &Gamma, q: &Expr) -> bool {
        match q {
            Expr::Text => self.shape.allows(parent, S),
            Expr::Element(a, content) => {
                self.shape.allows(parent, *a) && self.is_content_of(*a, gamma, content)
            }
            Expr::Sequence(q1, q2) => {
                self.are_ordered(parent, &self.tops(gamma, q1), &self.tops(gamma, q2))
                    && [q1, q2].iter().all(|q| self.is_content_of(parent, gamma, q))
            }
            _ => {
                let tops = self.tops(gamma, q);
                !q.has(&|part| matches!(part, Expr::Element(..)))
                    && self.are_ordered(parent, &tops, &tops)
            }
        }
    }
}
