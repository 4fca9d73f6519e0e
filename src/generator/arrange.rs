//! Finds valid content that holds the children that we wish for.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use super::grammar::{Grammar, Symbol};
use crate::schema::{Particle, ParticleId, TypeId, ValueType};
use crate::syntax::with_stack;

/// A child in the content, and the number of the wish that it grants, if any.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub filling: Filling,
    pub wish: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) enum Filling {
    Element(TypeId),
    Value(Arc<ValueType>),
}

/// Greedy: each wish goes to the first place that can take it, and is left out if there is none.
pub(super) struct Arranger<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    /// The chance of taking an option that no wish needs.
    richness: f32,
    pending: Vec<(usize, Symbol)>,
}

impl<'a> Arranger<'a> {
    pub fn new(grammar: &'a Grammar, rng: &'a mut Rng, richness: f32, wishes: &[Symbol]) -> Self {
        Self { grammar, rng, richness, pending: wishes.iter().copied().enumerate().collect() }
    }

    pub fn content(mut self, parent: TypeId) -> Vec<Slot> {
        self.fill(self.grammar.schema.element(parent).content)
    }

    pub fn grants_all(mut self, parent: TypeId) -> bool {
        self.fill(self.grammar.schema.element(parent).content);
        self.pending.is_empty()
    }

    fn fill(&mut self, id: ParticleId) -> Vec<Slot> {
        with_stack(|| match self.grammar.schema.particle(id) {
            Particle::Empty | Particle::Never | Particle::Text => Vec::new(),
            Particle::Value(value) => self.grant(Symbol::Value, Filling::Value(Arc::clone(value))),
            Particle::Element(id) => self.grant(Symbol::Element(*id), Filling::Element(*id)),
            Particle::Sequence(parts) => parts.iter().flat_map(|&part| self.fill(part)).collect(),
            Particle::Interleave(parts) => {
                let mut parts = parts.iter().map(|&part| self.fill(part)).collect_vec();
                self.rng.shuffle(&mut parts);
                parts.into_iter().kmerge_by(|left, right| left.wish < right.wish).collect()
            }
            Particle::Choice(parts) => {
                self.choose(parts).map_or(Vec::new(), |part| self.fill(part))
            }
            Particle::Repeat { item, min, max } => self.repeat(*item, *min, *max),
        })
    }

    fn grant(&mut self, symbol: Symbol, filling: Filling) -> Vec<Slot> {
        let position = self.pending.iter().position(|&(_, wished)| wished == symbol);
        vec![Slot { filling, wish: position.map(|position| self.pending.remove(position).0) }]
    }

    fn choose(&mut self, parts: &[ParticleId]) -> Option<ParticleId> {
        let grammar = self.grammar;
        let mut parts = parts.iter().copied().filter(|&part| grammar.can_fill(part)).collect_vec();
        self.rng.shuffle(&mut parts);
        for &(_, first) in &self.pending {
            let granted = |part: &ParticleId| {
                self.pending.iter().filter(|&&(_, wished)| grammar.holds(*part, wished)).count()
            };
            let holders = parts.iter().copied().filter(|&part| grammar.holds(part, first));
            if let Some(part) = holders.max_by_key(granted) {
                return Some(part);
            }
        }
        if self.richness > 0.0 && self.rng.f32() < 0.5 + self.richness {
            return parts.pop();
        }
        parts.into_iter().min_by_key(|&part| grammar.cost(part))
    }

    fn repeat(&mut self, item: ParticleId, min: u32, max: Option<u32>) -> Vec<Slot> {
        /// An item that can be empty need not be repeated as often as `min` says.
        const ENOUGH: u32 = 2000;
        let (mut slots, mut count, mut is_stuck) = (Vec::new(), 0, false);
        while self.grammar.can_fill(item) && count < max.unwrap_or(ENOUGH).min(ENOUGH) {
            let waiting = self.pending.len();
            let is_wanted = !is_stuck
                && self.pending.iter().any(|&(_, wished)| self.grammar.holds(item, wished));
            let is_needed = count < min && self.grammar.cost(item) > 0 || count == 0 && min > 0;
            if !is_wanted && !is_needed && self.rng.f32() >= self.richness {
                break;
            }
            slots.extend(self.fill(item));
            is_stuck = self.pending.len() == waiting;
            count += 1;
        }
        slots
    }
}
