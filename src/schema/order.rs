//! The children that a content model allows, and the paper's sibling order `<_r` on them.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::content::{Particle, ParticleId, Particles};
use super::model::TypeId;

/// A type of child, with its place among its siblings.
///
/// An `a` can stand before a `b` only if `a.first <= b.last`. So a child that occurs at most once
/// has `first > last`. Ranks may allow too much between the branches of a choice and within an
/// interleave, and are exact otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Child {
    pub id: TypeId,
    pub first: u32,
    pub last: u32,
}

impl Child {
    pub fn may_precede(self, later: Self) -> bool {
        self.first <= later.last
    }
}

/// The least and the greatest of some ranks.
#[derive(Clone, Copy)]
struct Ranks {
    least: u32,
    greatest: u32,
}

impl Ranks {
    const NONE: Self = Self { least: u32::MAX, greatest: 0 };

    fn join(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// Saturating keeps every `<=` between ranks true, so it only allows more orders.
    fn shift(self, by: u32) -> Self {
        if self.least > self.greatest {
            return self;
        }
        Self { least: self.least.saturating_add(by), greatest: self.greatest.saturating_add(by) }
    }
}

/// Where a shared particle stands, over all its uses.
#[derive(Clone, Copy)]
struct Place {
    /// How many ranks it takes.
    width: u32,
    /// Where it starts when its own order counts.
    ordered: Ranks,
    /// The ranks of the repetitions and interleaves around it.
    unordered: Ranks,
}

pub(super) fn children(particles: &Particles, content: ParticleId) -> Box<[Child]> {
    let parts = parts_with_elements(particles, content);
    let mut places = FxHashMap::<ParticleId, Place>::default();
    places.reserve(parts.len());
    for &id in &parts {
        let particle = particles.get(id);
        let widths = particle.parts().iter().filter_map(|part| Some(places.get(part)?.width));
        let width = match particle {
            Particle::Element(_) => 1,
            _ if shuffles(particles, particle) => 1,
            Particle::Sequence(_) => widths.fold(0, u32::saturating_add),
            _ => widths.max().unwrap_or(0),
        };
        let ordered = if id == content { Ranks { least: 0, greatest: 0 } } else { Ranks::NONE };
        places.insert(id, Place { width, ordered, unordered: Ranks::NONE });
    }

    let mut children = Vec::new();
    for id in parts.into_iter().rev() {
        let particle = particles.get(id);
        let Place { mut ordered, mut unordered, .. } = places[&id];
        if let &Particle::Element(id) = particle {
            let first = ordered.least.saturating_add(1).min(unordered.least);
            children.push(Child { id, first, last: ordered.join(unordered).greatest });
        } else if shuffles(particles, particle) {
            (ordered, unordered) = (Ranks::NONE, ordered.join(unordered));
        }
        for part in particle.parts() {
            let Some(place) = places.get_mut(part) else { continue };
            place.ordered = place.ordered.join(ordered);
            place.unordered = place.unordered.join(unordered);
            if matches!(particle, Particle::Sequence(_)) {
                ordered = ordered.shift(place.width);
            }
        }
    }
    children.sort_unstable_by_key(|child| child.id);
    children.into()
}

pub(super) fn may_precede(
    particles: &Particles,
    content: ParticleId,
    earlier: TypeId,
    later: TypeId,
) -> bool {
    // Every particle can be used, so the pair is allowed as soon as one particle allows it.
    let mut holds = FxHashMap::<ParticleId, (bool, bool)>::default();
    parts_with_elements(particles, content).into_iter().any(|id| {
        let particle = particles.get(id);
        let (mut has_earlier, mut has_later) = match *particle {
            Particle::Element(child) => (child == earlier, child == later),
            _ => (false, false),
        };
        let (mut forwards, mut backwards) = (false, false);
        for &(part_earlier, part_later) in particle.parts().iter().filter_map(|id| holds.get(id)) {
            forwards |= has_earlier && part_later;
            backwards |= has_later && part_earlier;
            has_earlier |= part_earlier;
            has_later |= part_later;
        }
        holds.insert(id, (has_earlier, has_later));
        match particle {
            Particle::Sequence(_) => forwards,
            Particle::Interleave(_) => forwards || backwards,
            Particle::Repeat { max, .. } => *max != Some(1) && has_earlier && has_later,
            _ => false,
        }
    })
}

/// Whether the elements below `particle` are given one rank, as they come in no fixed order.
fn shuffles(particles: &Particles, particle: &Particle) -> bool {
    match particle {
        Particle::Repeat { max, .. } => *max != Some(1),
        Particle::Interleave(parts) => {
            parts.iter().filter(|&&part| particles.has_elements(part)).nth(1).is_some()
        }
        _ => false,
    }
}

/// The particles at or below `content` that hold elements, each once and after its own parts.
fn parts_with_elements(particles: &Particles, content: ParticleId) -> Vec<ParticleId> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![content];
    while let Some(id) = pending.pop() {
        if particles.has_elements(id) && seen.insert(id) {
            pending.extend(particles.get(id).parts());
        }
    }
    seen.into_iter().sorted_unstable().collect()
}
