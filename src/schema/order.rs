//! The children that a content model allows, and the paper's sibling order `<_r` on them.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::content::{Particle, ParticleId, Particles};
use super::type_id::TypeId;

/// A type of child, with its place among its siblings.
///
/// An `a` can stand before a `b` only if `a.first <= b.last`, so a child that occurs at most once
/// has `first > last`. That must hold on two lines, of which the second has the branches of each
/// choice in reverse: children of different branches then pass on one line only. Ranks may allow
/// too much for a type that a model names twice and within an interleave, and are exact otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Child {
    pub id: TypeId,
    pub first: [u32; 2],
    pub last: [u32; 2],
}

#[cfg(test)]
impl Child {
    pub fn may_precede(self, later: Self) -> bool {
        (0..2).all(|line| self.first[line] <= later.last[line])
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
    /// Whether it is at most one element. Such branches of a choice can share their rank.
    is_single: bool,
    /// Where it starts when its own order counts.
    ordered: Ranks,
    /// The ranks of the repetitions and interleaves around it.
    unordered: Ranks,
}

type Places = FxHashMap<ParticleId, Place>;

pub(super) fn children(particles: &Particles, content: ParticleId) -> Box<[Child]> {
    let parts = parts_with_elements(particles, content);
    let places = unplaced(particles, &parts, content);
    let has_branches = parts
        .iter()
        .any(|&id| matches!(particles.get(id), Particle::Choice(_)) && !places[&id].is_single);
    let mirrored = has_branches.then(|| line(particles, &parts, places.clone(), true));
    let forwards = line(particles, &parts, places, false);
    let both = forwards.iter().zip(mirrored.as_ref().unwrap_or(&forwards));
    let both = both.map(|(a, b)| Child { id: a.0, first: [a.1, b.1], last: [a.2, b.2] });
    both.sorted_unstable_by_key(|child| child.id).collect()
}

/// The width of each part, and the place of `content` alone.
fn unplaced(particles: &Particles, parts: &[ParticleId], content: ParticleId) -> Places {
    let mut places = Places::with_capacity_and_hasher(parts.len(), Default::default());
    for &id in parts {
        let particle = particles.get(id);
        let (mut singles, mut width) = (0, 0u32);
        for place in particle.parts().iter().filter_map(|part| places.get(part)) {
            match place.is_single {
                true => singles += 1,
                false => width = width.saturating_add(place.width),
            }
        }
        let (width, is_single) = match particle {
            Particle::Element(_) => (1, true),
            _ if shuffles(particles, particle) => (1, false),
            Particle::Choice(_) => (width.saturating_add(singles.min(1)), width == 0),
            _ => (width.saturating_add(singles), width == 0 && singles == 1),
        };
        let ordered = if id == content { Ranks { least: 0, greatest: 0 } } else { Ranks::NONE };
        places.insert(id, Place { width, is_single, ordered, unordered: Ranks::NONE });
    }
    places
}

/// Each type with its first and last rank on one line.
fn line(
    particles: &Particles,
    parts: &[ParticleId],
    mut places: Places,
    is_mirrored: bool,
) -> Vec<(TypeId, u32, u32)> {
    let mut children = Vec::new();
    for &id in parts.iter().rev() {
        let particle = particles.get(id);
        let Place { mut ordered, mut unordered, width, .. } = places[&id];
        if let &Particle::Element(id) = particle {
            let first = ordered.least.saturating_add(1).min(unordered.least);
            children.push((id, first, ordered.join(unordered).greatest));
        } else if shuffles(particles, particle) {
            (ordered, unordered) = (Ranks::NONE, ordered.join(unordered));
        }
        let is_choice = matches!(particle, Particle::Choice(_));
        let mut before = 0u32;
        for part in particle.parts() {
            let Some(place) = places.get_mut(part) else { continue };
            // The single branches of a choice come last.
            let shares = is_choice && place.is_single;
            let start = if shares { width - 1 } else { before };
            let end = start.saturating_add(place.width);
            let start = if is_choice && is_mirrored { width.saturating_sub(end) } else { start };
            place.ordered = place.ordered.join(ordered.shift(start));
            place.unordered = place.unordered.join(unordered);
            before = if shares { before } else { end };
        }
    }
    children
}

/// The order itself, against which ranks are tested.
#[cfg(test)]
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
