//! The places at which a schema lets in elements that it does not list, kept for messages.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use super::content::{Particle, ParticleId, Particles};
use super::type_id::TypeId;
use crate::source::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpeningKind {
    /// XML Schema's `any`, where what it matches may hold anything.
    Skip,
    /// XML Schema's `any`, where what has a global declaration follows it.
    Lax,
    /// An element of `anyType`.
    Untyped,
    /// An abstract element or type, for which the schema has nothing concrete.
    Abstract,
    /// A DTD's `ANY`.
    AnyContent,
    /// RELAX NG's `anyName` or `nsName`. This one is kept by the type that has such names.
    AnyName,
}

#[derive(Clone, Debug)]
pub(crate) struct Opening {
    pub kind: OpeningKind,
    pub place: Location,
    /// The part of a content model that it stands for.
    pub particle: ParticleId,
}

/// All are equal, since where a type was written does not keep it apart from another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Openings(Vec<Opening>);

impl PartialEq for Openings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Openings {}

impl Hash for Openings {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Openings {
    /// Of two for one particle, the first is kept.
    pub(super) fn add(&mut self, kind: OpeningKind, place: &Location, particle: ParticleId) {
        if self.0.iter().all(|known| known.particle != particle) {
            self.0.push(Opening { kind, place: place.clone(), particle });
        }
    }

    pub(super) fn add_all(&mut self, others: &Self) {
        others.0.iter().for_each(|it| self.add(it.kind, &it.place, it.particle));
    }

    pub(super) fn renumber(&mut self, particles: &[ParticleId]) {
        self.0.iter_mut().for_each(|it| it.particle = particles[it.particle.index()]);
    }

    /// For a type that is open as a whole, once its content is known.
    pub(super) fn cover(&mut self, content: ParticleId) {
        self.0.iter_mut().for_each(|it| it.particle = content);
    }

    pub(super) fn of_name(&self) -> Option<&Opening> {
        self.0.iter().find(|opening| opening.kind == OpeningKind::AnyName)
    }

    /// The one that lets `child` into `content`, unless the rest of `content` does so too.
    pub(super) fn admitting(
        &self,
        particles: &Particles,
        content: ParticleId,
        child: TypeId,
    ) -> Option<&Opening> {
        let holds = |top, mut seen: FxHashSet<ParticleId>| {
            let mut pending = vec![top];
            while let Some(id) = pending.pop() {
                match particles.get(id) {
                    _ if !seen.insert(id) => {}
                    Particle::Element(found) if *found == child => return true,
                    particle => pending.extend(particle.parts()),
                }
            }
            false
        };
        let opening = self.0.iter().find(|it| holds(it.particle, FxHashSet::default()))?;
        (!holds(content, self.0.iter().map(|it| it.particle).collect())).then_some(opening)
    }
}
