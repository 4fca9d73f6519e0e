//! A proof that follows one node from the schema to the claim, and leaves the bookkeeping out.
//!
//! It has the relations that the paper has, and every step by a rule of the user's own.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::proof::{Claim, Ground, Proof};
use crate::inference::sources::FILES;
use crate::sorting::Order;

const RETURNS: &str = "returns";
/// A step may be in a proof only by this other head of its rule.
const FLOWS: &str = "flows";
/// A chain in common needs no more proof than the chain above it.
const OVERLAP: &str = "overlap";
/// The relations that are shown, in the order in which they stand below a step.
const SHOWN: [&str; 8] =
    ["conflict", "chain", "depends", "observes", "affects", "changes", RETURNS, OVERLAP];
/// Input that is the same in every proof.
const OBVIOUS: [&str; 3] = ["pair", "listed", "known_type"];

impl Claim<'_> {
    fn is_by_own_rule(&self) -> bool {
        matches!(self.ground, Ground::Rule(rule)
            if !FILES.iter().any(|(_, text)| text.contains(rule.location.text())))
    }

    fn is_bookkeeping(&self) -> bool {
        match self.ground {
            Ground::Rule(_) => !SHOWN.contains(&self.relation) && !self.is_by_own_rule(),
            Ground::Absent | Ground::Aggregate(_) => true,
            Ground::Source(_) | Ground::Schema | Ground::Given => OBVIOUS.contains(&self.relation),
        }
    }
}

impl<'a> Proof<'a> {
    /// The same claims, with fewer premises for those that the first still leads to.
    pub(super) fn abridged(&self) -> Self {
        let mut claims = self.0.clone();
        let mut done = FxHashSet::default();
        let mut pending = vec![0];
        while let Some(place) = pending.pop() {
            if done.insert(place) {
                let step = &mut claims[place];
                *step = self.folded(place);
                self.skip_handing_on(step);
                pending.extend(&step.premises);
            }
        }
        Self(claims)
    }

    fn folded(&self, place: usize) -> Claim<'a> {
        let mut step = self.0[place].clone();
        if step.is_by_own_rule() || place == 0 && step.is_bookkeeping() {
            return step;
        }
        let hidden: Vec<usize>;
        (hidden, step.premises) =
            step.premises.iter().partition(|&&at| self.0[at].is_bookkeeping());
        if step.relation != OVERLAP {
            self.bring_up(&mut step, &hidden);
        }
        let rank = |claim: &Claim| SHOWN.iter().position(|&shown| shown == claim.relation);
        step.premises.order_by_key(|&at| (!self.0[at].premises.is_empty(), rank(&self.0[at])));
        step
    }

    /// Gives `step` what matters of all that stands behind its `hidden` premises.
    fn bring_up(&self, step: &mut Claim<'a>, hidden: &[usize]) {
        // For an effect that is the way from the target, and otherwise what the expression is.
        let is_named = |claim: &Claim| {
            claim.expr == step.expr && claim.state.is_some() == (step.relation == "changes")
        };
        for (_, claim) in self.behind(hidden, is_named) {
            if let Ground::Rule(rule) = claim.ground
                && claim.is_bookkeeping()
                && is_named(claim)
            {
                step.folded.push(rule);
            }
        }
        let schema = self.behind(hidden, |claim| claim.state.is_none() && claim.expr.is_none());
        let schema = schema.filter(|(_, claim)| matches!(claim.ground, Ground::Schema));
        let own = self.behind(hidden, |_| true).filter(|(_, claim)| claim.is_by_own_rule());
        let mut found: Vec<_> =
            schema.filter(|(_, claim)| !claim.is_bookkeeping()).chain(own).collect();

        if !step.premises.iter().any(|&at| SHOWN.contains(&self.0[at].relation)) {
            let itself = self.behind(hidden, |_| true).find(|(_, claim)| {
                (claim.relation, claim.expr, claim.state) == (RETURNS, step.expr, step.state)
            });
            let mut nearest = self.behind(hidden, |claim| claim.state.is_some());
            found.extend(
                itself.or_else(|| nearest.find(|at| [RETURNS, FLOWS].contains(&at.1.relation))),
            );
        }
        for (place, _) in found {
            if !step.premises.contains(&place) {
                step.premises.push(place);
            }
        }
    }

    /// The claims at `starts`, and those behind the bookkeeping that passes `through`, nearest first.
    fn behind(
        &self,
        starts: &[usize],
        through: impl Fn(&Claim) -> bool,
    ) -> impl Iterator<Item = (usize, &Claim<'a>)> {
        let mut pending: VecDeque<usize> = starts.iter().copied().collect();
        let mut seen: FxHashSet<usize> = starts.iter().copied().collect();
        std::iter::from_fn(move || {
            let place = pending.pop_front()?;
            let claim = &self.0[place];
            if claim.is_bookkeeping() && through(claim) {
                pending.extend(claim.premises.iter().filter(|&&premise| seen.insert(premise)));
            }
            Some((place, claim))
        })
    }

    /// Makes one step of a run of steps that only hand an item on.
    fn skip_handing_on(&self, step: &mut Claim<'a>) {
        let handed = |claim: &Claim| match claim.premises[..] {
            [only] if [claim, &self.0[only]].iter().all(|at| at.relation == RETURNS) => {
                (self.0[only].state == claim.state && !claim.is_by_own_rule()).then_some(only)
            }
            _ => None,
        };
        while let Some(next) = handed(step).map(|place| self.folded(place))
            && handed(&next).is_some()
        {
            step.folded.extend(next.rules());
            step.premises = next.premises;
        }
    }
}
