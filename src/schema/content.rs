//! Content models: regular expressions over element types and text, which share their parts.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::type_id::TypeId;
use super::value_type::ValueType;

/// A [`Particle`]. Its parts have smaller ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ParticleId(u32);

impl ParticleId {
    pub const EMPTY: Self = Self(0);
    pub const NEVER: Self = Self(1);
    pub const TEXT: Self = Self(2);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A part of a content model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Particle {
    /// No content.
    Empty,
    /// No valid element can use this, but what stands beside it is still allowed to fit.
    Never,
    /// Any text, or none.
    Text,
    /// Text that is one value of this type, and the element's whole content.
    Value(Arc<ValueType>),
    Element(TypeId),
    Sequence(Box<[ParticleId]>),
    Choice(Box<[ParticleId]>),
    /// All the parts, shuffled together in any way.
    Interleave(Box<[ParticleId]>),
    /// `max` is at least 1, and `None` for no limit.
    Repeat {
        item: ParticleId,
        min: u32,
        max: Option<u32>,
    },
}

impl Particle {
    pub fn parts(&self) -> &[ParticleId] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) | Self::Interleave(parts) => parts,
            Self::Repeat { item, .. } => std::slice::from_ref(item),
            _ => &[],
        }
    }
}

/// All the particles of a schema, each once.
pub(super) struct Particles {
    entries: Vec<Entry>,
    ids: FxHashMap<Particle, ParticleId>,
}

struct Entry {
    particle: Particle,
    has_text: bool,
    has_elements: bool,
}

impl Default for Particles {
    fn default() -> Self {
        let mut particles = Self { entries: Vec::new(), ids: FxHashMap::default() };
        for constant in [Particle::Empty, Particle::Never, Particle::Text] {
            particles.intern(constant);
        }
        particles
    }
}

impl Particles {
    pub fn get(&self, id: ParticleId) -> &Particle {
        &self.entries[id.index()].particle
    }

    pub fn has_text(&self, id: ParticleId) -> bool {
        self.entries[id.index()].has_text
    }

    pub fn has_elements(&self, id: ParticleId) -> bool {
        self.entries[id.index()].has_elements
    }

    pub fn element(&mut self, id: TypeId) -> ParticleId {
        self.intern(Particle::Element(id))
    }

    pub fn value(&mut self, value: Arc<ValueType>) -> ParticleId {
        self.intern(Particle::Value(value))
    }

    pub fn sequence(&mut self, parts: Vec<ParticleId>) -> ParticleId {
        self.combine(parts, ParticleId::EMPTY, Particle::Sequence)
    }

    pub fn choice(&mut self, parts: Vec<ParticleId>) -> ParticleId {
        self.combine(parts, ParticleId::NEVER, Particle::Choice)
    }

    pub fn interleave(&mut self, parts: Vec<ParticleId>) -> ParticleId {
        self.combine(parts, ParticleId::EMPTY, Particle::Interleave)
    }

    pub fn repeat(&mut self, item: ParticleId, min: u32, max: Option<u32>) -> ParticleId {
        match (item, min, max) {
            (_, _, Some(0)) | (ParticleId::NEVER, 0, _) => ParticleId::EMPTY,
            (_, 1, Some(1)) | (ParticleId::EMPTY | ParticleId::NEVER | ParticleId::TEXT, ..) => {
                item
            }
            _ => self.intern(match *self.get(item) {
                Particle::Repeat { item, min: 0 | 1, max: None } if min == 0 => {
                    Particle::Repeat { item, min, max: None }
                }
                _ => Particle::Repeat { item, min, max },
            }),
        }
    }

    /// Adds the same particles over other types to `renamed`, and gives the new id of each.
    pub fn copy_into(&self, renamed: &mut Self, types: &[TypeId]) -> Vec<ParticleId> {
        let mut ids = Vec::<ParticleId>::new();
        for Entry { particle, .. } in &self.entries {
            let parts = particle.parts().iter().map(|part| ids[part.index()]);
            let id = match *particle {
                Particle::Element(id) => renamed.element(types[id.index()]),
                Particle::Sequence(_) => renamed.sequence(parts.collect()),
                Particle::Choice(_) => renamed.choice(parts.unique().collect()),
                Particle::Interleave(_) => renamed.interleave(parts.collect()),
                Particle::Repeat { item, min, max } => renamed.repeat(ids[item.index()], min, max),
                _ => renamed.intern(particle.clone()),
            };
            ids.push(id);
        }
        ids
    }

    fn combine(
        &mut self,
        mut parts: Vec<ParticleId>,
        unit: ParticleId,
        make: fn(Box<[ParticleId]>) -> Particle,
    ) -> ParticleId {
        parts.retain(|&part| part != unit);
        match parts[..] {
            [] => unit,
            [only] => only,
            _ => self.intern(make(parts.into())),
        }
    }

    fn intern(&mut self, particle: Particle) -> ParticleId {
        if let Some(&id) = self.ids.get(&particle) {
            return id;
        }
        let id = ParticleId(self.entries.len() as u32);
        let has_text = matches!(particle, Particle::Text | Particle::Value(_))
            || particle.parts().iter().any(|&part| self.has_text(part));
        let has_elements = matches!(particle, Particle::Element(_))
            || particle.parts().iter().any(|&part| self.has_elements(part));
        self.ids.insert(particle.clone(), id);
        self.entries.push(Entry { particle, has_text, has_elements });
        id
    }
}
