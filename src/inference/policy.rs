//! The k of an expression, and the bound that a policy is given.

use itertools::Itertools;

use super::session::Session;
use super::settings::Policy;
use super::stages::Stage;
use super::widening::Widening;
use super::{encode, measure};
use crate::core::{Expr, Kind, Op, Tree};
use crate::domain::{Bound, Column, Subject, Type, Universe};
use crate::ruleset::Passed;
use crate::source::{Error, Result};
use crate::storage::Relations;

impl Session {
    /// Adds the facts from which the k of `subject` follows, given the types that it may meet.
    pub(crate) fn add_measure(
        &self,
        subject: Subject,
        widening: &Widening,
        universe: &mut Universe,
        facts: &mut Relations,
    ) -> Result<()> {
        let lowered = &self.member(subject).lowered;
        let is_foreign = |node| [Type::FOREIGN_DOCUMENT, Type::FOREIGN_ELEMENT].contains(&node);
        let meets_foreign = widening.types().any(is_foreign)
            || lowered.exprs.iter().any(|&expr| {
                matches!(self.core.node(expr).op, Op::Root(Tree::Foreign) | Op::Fresh(_))
            });
        let built = lowered
            .exprs
            .iter()
            .filter_map(|&expr| encode::built_type(expr, &self.core, universe))
            .collect_vec();
        let fixed = (0..universe.schema.types.len() as u32).map(Type);
        let types = fixed.filter(|&node| meets_foreign || !is_foreign(node));
        let tags = types.chain(widening.types()).chain(built).unique();
        let tags = tags.filter(|&node| universe.kind(node) == Kind::Element);
        facts.countable.extend(tags.map(|tag| (lowered.body.side(), tag)));
        let Some(forms) = self.forms(subject, widening, universe)? else { return Ok(()) };
        measure::encode(subject, lowered.body, &forms, facts)
    }

    /// The k of Table 3, which a recursive function does not have.
    pub(crate) fn multiplicity(
        &self,
        subject: Subject,
        widening: &Widening,
        universe: &mut Universe,
    ) -> Result<Option<u32>> {
        let mut facts = Relations::default();
        self.add_measure(subject, widening, universe, &mut facts)?;
        facts.known_type = facts.countable.iter().map(|&(_, tag)| (tag,)).collect();
        widening.feed(&mut facts);
        let derived = self.run(facts, &[Stage::Returns, Stage::Conflicts], u64::MAX, universe)?;
        Ok(derived.and_then(|derived| Some(derived.multiplicity.first()?.1)))
    }

    /// The same, as an error where there is none.
    pub(crate) fn required_multiplicity(
        &self,
        subject: Subject,
        widening: &Widening,
        universe: &mut Universe,
    ) -> Result<u32> {
        self.multiplicity(subject, widening, universe)?.ok_or_else(|| {
            Error::new("this may call a function recursively, so it has no bound k")
                .at(self.member(subject).lowered.whole.clone())
                .with_help("use --policy graph, which needs none")
        })
    }

    /// The chains that the policy allows at `k`.
    pub(crate) fn bound(&self, k: u32, widening: &Widening, universe: &Universe) -> Bound {
        let new_types = widening.types().filter(|&node| universe.made(node).is_some()).count();
        match self.settings.policy {
            Policy::Graph => Bound::None,
            _ => Bound::At { k, types: (universe.schema.spread.types + new_types) as u32 },
        }
    }

    /// What Table 3 makes of each form in `subject`, unless finding those uses up the budget.
    fn forms(
        &self,
        subject: Subject,
        widening: &Widening,
        universe: &mut Universe,
    ) -> Result<Option<Passed>> {
        let mut facts = self.facts(&[subject], widening, universe);
        let mark = universe.mark();
        // Other rules may add to the input, and what they add counts too.
        if self.settings.engine.is_some() {
            let bound = std::mem::replace(&mut universe.bound, Bound::None);
            let derived = self.run(facts, Stage::ALL, self.joint_budget(), universe);
            universe.bound = bound;
            let Some(derived) = derived? else {
                universe.forget_since(mark);
                return Ok(None);
            };
            facts = derived;
        }
        let mut more = Vec::new();
        for &expr in &self.member(subject).lowered.exprs {
            let node = self.core.node(expr);
            let with = |operand: Expr| vec![expr.word(), operand.word()];
            more.extend(node.operands().into_iter().map(|operand| ("written_in", with(operand))));
            more.extend(match &node.op {
                Op::Step { counted: false, .. } => Some(("uncounted", vec![expr.word()])),
                Op::Receiver { operands, bounded: true } => {
                    operands.first().map(|&first| ("closure", with(first)))
                }
                _ => None,
            });
        }
        universe.fuel = u64::MAX;
        self.settings.passes.measure.run(&mut facts, &more, universe).map(Some)
    }
}
